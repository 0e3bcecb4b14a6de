"""Quadrature error of singular periodic integrands: predict it, measure it, remove it."""

import lazy_loader

# The exports are listed in __init__.pyi and load on first use, since JAX takes a second to import.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
