"""The convergence of the punctured rule on an integrand."""

from collections.abc import Iterable

from numpy.typing import ArrayLike

from quadsing.integrands.integrand import Integrand, require_integrand
from quadsing.lattices.mesh import Mesh
from quadsing.lemmas.classification import classify
from quadsing.rates.record import Convergence, mesh_sizes
from quadsing.rules.punctured import trapezoid


def convergence(
    f: Integrand,
    sizes: Iterable[int],
    exact: complex | None = None,
    shift: ArrayLike = 0.0,
    predicted_rate: float | None = None,
) -> Convergence:
    """Apply the rule on meshes of m points an axis, and compare its rate with the prediction."""
    require_integrand(f)
    sizes = sorted(mesh_sizes(sizes))
    meshes = [Mesh((m,) * f.d, shift) for m in sizes]
    theory = classify(f, meshes[-1])
    values = [trapezoid(f, mesh) for mesh in meshes]
    rate = theory.rate if predicted_rate is None else predicted_rate
    exact = f.exact if exact is None else exact
    return Convergence.from_values(sizes, values, rate, exact, f.d, theory.powers, f.name)
