"""The versions that a result was computed with."""

import platform
from contextlib import suppress
from functools import cache

#: The distributions that make the numbers. A package built on this one appends its own.
LIBRARIES = ["quadsing", "numpy", "scipy", "jax"]


def versions() -> dict[str, str]:
    """Python's, this library's, and those of the installed libraries that make its numbers."""
    return dict(_installed(*LIBRARIES))


@cache
def _installed(*names: str) -> dict[str, str]:
    from importlib import metadata  # slower to load than the rest of the package

    found = {"python": platform.python_version()}
    for name in names:
        with suppress(metadata.PackageNotFoundError):
            found[name] = metadata.version(name)
    return found
