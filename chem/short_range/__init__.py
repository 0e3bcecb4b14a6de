"""Screened lattice sums of integrals over the short-range Coulomb potential erfc(ωr)/r.

After Ye and Berkelbach, *Tight distance-dependent estimators*, J. Chem. Phys. 155, 124106 (2021).
Equation numbers in this package are that paper's.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
