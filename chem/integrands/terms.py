"""`term`: one term of the CCD energy or amplitude equation, as an integrand."""

from collections.abc import Mapping, Sequence

from numpy.typing import ArrayLike

from chem.integrands import arguments
from chem.integrands.binding import interpolated, with_iterate
from chem.integrands.diagrams import find_diagram
from chem.integrands.evaluation import BoundDiagram
from chem.systems.base import System
from quadsing.errors import choose
from quadsing.integrands.integrand import Integrand
from quadsing.lattices.axes import axis_numbers


def term(
    system: System,
    name: str,
    ki: ArrayLike = (0, 0, 0),
    kj: ArrayLike = (0, 0, 0),
    ka: ArrayLike = (0, 0, 0.5),
    bands: Sequence[int] | None = None,
    amplitude: str = "ccd(1)",
    normalize: bool = True,
    *,
    inner: Mapping[str, int] | None = None,
    axes: str = "xyz",
    tol: float | None = None,
) -> Integrand:
    """A term of Xing and Lin, *Finite-size effects in periodic coupled cluster*, Eq. 27.

    Its mean over the zone is the term's thermodynamic limit, and the core's rule gives its value
    on a mesh. A linear term is a function of k_K (k_C for ⟨AB|CD⟩). A quadratic term has two
    variables: the first two of k_K, k_L, k_C that conservation leaves free. An energy term is a
    function of k_A, summed over all bands; it ignores `ka`, `bands` and `normalize`.

    Args:
        name: such as "<KL|IJ> t_KL^AB"; `chem.term_names()` lists them.
        ki, kj, ka: the external momenta, fractional.
        bands: (i, j, a, b), counted from 0 with the occupied bands first. By default the highest
            occupied and the lowest virtual band.
        amplitude: the amplitude inside, with its own denominator. The outer denominator and the
            term's coefficient are left off. That of `ccd(1)` is exact. That of `ccd(n)` is solved,
            with the Madelung correction, on each mesh that the term is summed over.
        normalize: whether to divide by ⟨AB|IJ⟩, which removes the orbitals' arbitrary phases.
        inner: bands for some inner indices, as in {"K": 0}. The others are summed.
        axes: the sampled axes: "z" is quasi-1D and "yz" quasi-2D.
        tol: the relative accuracy of the interpolant, as for `eri`; 2e-3 for a quadratic term.
    """
    diagram, fixed = find_diagram(name), arguments.momenta(ki=ki, kj=kj, ka=ka)
    n = arguments.iterations(amplitude)
    system = arguments.with_bands_anywhere(system)
    spaces = {x: arguments.space_of(system, x) for x in diagram.momenta}
    given = dict(inner or {})
    for index in given:
        choose("inner index", index, (x for x in spaces if x not in diagram.open_indices))
    chosen = arguments.single_bands("".join(given), [*given.values()], [spaces[x] for x in given])
    if diagram.open_indices:
        outer = arguments.frontier(system) if bands is None else bands
        chosen |= arguments.single_bands("IJAB", outer, [spaces[x] for x in "IJAB"])
    bound = BoundDiagram.of(diagram, system, fixed, spaces | chosen, axis_numbers(axes))
    bound = bound.normalized() if normalize and diagram.open_indices else bound
    return interpolated(bound, tol) if n == 1 else with_iterate(bound, n)
