"""The versions that a result was computed with."""

import platform
from contextlib import suppress
from importlib import metadata


def versions() -> dict[str, str]:
    """Python's, this library's, and those of the installed libraries that make its numbers."""
    found = {"python": platform.python_version()}
    for name in ("quadsing", "numpy", "scipy", "jax", "pyscf"):
        with suppress(metadata.PackageNotFoundError):
            found[name] = metadata.version(name)
    return found
