"""The powers for another code's energies, and which of them the papers prove."""

import re

from chem.limits.rates import error_powers
from chem.methods.catalogue import METHODS, method_name
from chem.methods.options import Options
from quadsing.errors import choose

#: Further methods, and one whose singularities each is taken to share. The triples use the orbital
#: energies as they stand, as CCD(n) does, so nothing cancels their Madelung error.
_LIKE = {"ccsd": "ccd", "ccsd(t)": "ccd(2)"}
_CC = "Xing and Lin, Finite-size effects in periodic coupled cluster"
_VOLUME = "Xing and Lin, Inverse volume scaling"


def any_method(name: str) -> str:
    """The standard spelling of one of our methods, or of one that only other codes compute."""
    text = re.sub(r"\s", "", name).lower()
    return method_name(name) if text.startswith("ccd(") else choose("method", text, METHODS | _LIKE)


def options_like(method: str, madelung: str, staggered: bool, correction: str | None) -> Options:
    return Options(_LIKE.get(method, method), madelung, staggered, correction)


def proof(method: str, options: Options, dim: int, punctured: bool) -> str:
    """Where the leading power is proved, if it is. No later power has a proof."""
    if dim < 3 or options.staggered or options.correction:
        return ""
    corrected = error_powers(options, dim, punctured)[0] == dim
    if method in ("exchange", "hf"):
        source = f"{_VOLUME}, Appendix B"
    elif method in ("mp2", "os-mp2") and corrected:
        source = f"{_CC}, Corollary 2"
    elif method == "ccd" and corrected:
        result = "Theorem 4" if options.madelung == "none" else "Corollary 2"
        source = f"{_VOLUME}, {result}, under its assumptions on the iteration"
    elif method in ("mp2", "os-mp2", "mp3") or method.startswith("ccd("):
        if corrected or options.madelung == "none":
            source = f"{_VOLUME}, Theorem {1 if corrected else 3}"
        elif punctured:  # Half a correction is only remarked on.
            return ""
        else:
            source = f"{_CC}, Theorem 1"
    else:
        return ""
    return f"as a bound, for the exact orbitals of an insulator ({source})"
