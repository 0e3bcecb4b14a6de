"""An integrand as lines of Python that assign it to `f`."""

import base64
import pickle
import zlib
from contextlib import suppress

import cloudpickle
import numpy as np

from quadsing.errors import QuadsingError
from quadsing.integrands.integrand import Integrand
from quadsing.integrands.probes import sample_points
from quadsing.lemmas.members import Member, assemble


def code_of(f: Member) -> str:
    """Pieces, witnesses and formulas are spelt out. Any other function has to be pickled."""
    if f.code and (not f.terms or _alike(f, assemble(f.terms, f.code))):
        return f"f = {f.code}"
    with suppress(QuadsingError):
        given = str(f.expression), f.dim, list(f.singularities), None, f.exact
        if f.expression is not None and _alike(f, Integrand.from_expression(*given)):
            imports = "from quadsing import Integrand, Singularity"
            return f"{imports}\n\nf = Integrand.from_expression{given!r}"
    described = " ".join(str(f).split())
    try:
        text = base64.b85encode(zlib.compress(cloudpickle.dumps(f))).decode()
    except (TypeError, pickle.PicklingError):
        return f"f = ...  # {described} cannot be written as code. It is found.simplest.f"
    return (
        f"import base64, pickle, zlib\n\n# {described}\n"
        f"f = pickle.loads(zlib.decompress(base64.b85decode({text!r})))"
    )


def _alike(f: Integrand, g: Integrand) -> bool:
    """A copy may have been changed since its code was written."""
    points = sample_points(f.dim)
    return f.singularities == g.singularities and np.allclose(f(points), g(points), 1e-13, 0)
