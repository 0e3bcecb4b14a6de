"""`integrate` beside SciPy's adaptive cubature, and the cost of a zeta value.

`python -m benchmarks.integration` draws the error against the evaluations, for the manual.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import jax.numpy as jnp
import numpy as np
from scipy.integrate import cubature

import quadsing as qs
from benchmarks._classics import WATSON
from benchmarks._integrands import random_integrand
from benchmarks.harness import Row, Target, agree, measure
from quadsing.lattices.mesh import wrap
from quadsing.plots import style

PEER = "`scipy.integrate.cubature`"
SUBDIVISIONS = 64  # for the family; cubature then takes ten million values

#: A method's evaluations and its error, at one setting.
Point = tuple[int, float]


def watson(xp: Any) -> qs.Integrand:
    """With sines, since 3 − Σ cos rounds to 0 at cubature's innermost nodes and gives it inf."""
    return qs.Integrand(
        lambda x: 0.5 / (xp.sin(xp.pi * x) ** 2).sum(-1), 3, [qs.Singularity(0, -2)], exact=WATSON
    )


def family() -> list[qs.Integrand]:
    """Orders from −2.8 to −0.1 at one to three points, anisotropic, some in sheared cells."""
    return [random_integrand(np.random.default_rng(n), 3, green_only=True) for n in range(20)]


def by_cubature(f: qs.Integrand, tol: float, subdivisions: int = 10_000) -> tuple[complex, int]:
    """The integral and its cost, over a cell about the first singular point, told of them all."""
    counts, centre = [], np.array(f.singularities[0].at)

    def counted(x: Any) -> Any:
        counts.append(len(x))
        values = f.function(x + centre)
        return np.stack([values.real, values.imag], -1) if np.iscomplexobj(values) else values

    points = [wrap(s.at - centre) for s in f.singularities]
    with np.errstate(all="ignore"):
        result = cubature(
            counted,
            [-0.5] * 3,
            [0.5] * 3,
            rtol=0,
            atol=tol,
            points=points,
            max_subdivisions=subdivisions,
        )
    return complex(*np.atleast_1d(result.estimate)), sum(counts)


def rows() -> Iterator[Row]:
    yield from _watson_rows()
    yield _family_row()
    lattices = np.eye(3) + 0.2 * np.random.default_rng(0).normal(size=(1000, 3, 3))
    timing = measure(lambda: [qs.epstein_zeta(2.5, lattice, 0.3) for lattice in lattices])
    yield Row(
        "an Epstein zeta value in d = 3, on a new lattice",
        replace(timing, seconds=timing.seconds / len(lattices)),
        target=Target(seconds=5e-4),
    )


def _watson_rows() -> Iterator[Row]:
    f, integrate = watson(jnp), qs.integrate
    first = measure(lambda: integrate(f, 1e-12), repeat=1)
    again = measure(lambda: integrate(f, 1e-12), repeat=100)
    theirs = measure(lambda: by_cubature(watson(np), 1e-12), repeat=1)
    agreement = agree([again.value.value, theirs.value[0]], WATSON, 1e-12)
    counts = f"{again.value.evaluations:,} evaluations against {theirs.value[1]:,}."
    work = "Watson's integral to 1e-12"
    note = (
        f"{counts} Every check is repeated. A repeat reuses the compiled function, the nodes and "
        "the weights of the extrapolation."
    )
    yield Row(f"{work}, once compiled", again, PEER, theirs, Target(speedup=1000), agreement, note)
    note = "With compilation and JAX's start, after the imports."
    yield Row(f"{work}, first call", first, PEER, theirs, Target(speedup=5), agreement, note)


def _family_row(tol: float = 1e-8) -> Row:
    members = family()
    exact = np.array([f.exact for f in members])
    ours = measure(lambda: [qs.integrate(f, tol).value for f in members], repeat=1)
    theirs = measure(lambda: [by_cubature(f, tol, SUBDIVISIONS)[0] for f in members], repeat=1)
    reached = np.count_nonzero(abs(theirs.value - exact) <= tol)
    note = f"Cubature, stopped at {SUBDIVISIONS} subdivisions, reaches the tolerance for {reached}."
    work = f"{len(members)} NumPy integrands in d = 3 to {tol:g}"
    return Row(work, ours, PEER, theirs, agreement=agree(ours.value, exact, tol), note=note)


def _ours(f: qs.Integrand, tol: float) -> Point:
    result = qs.integrate(f, tol)
    return result.evaluations, abs(result.value - f.exact)


def _theirs(f: qs.Integrand, subdivisions: int) -> Point:
    value, count = by_cubature(f, 1e-14, subdivisions)
    return count, abs(value - f.exact)


def _rule(offset: float) -> Callable[[qs.Integrand, int], Point]:
    """The uncorrected rule, with the first singular point `offset` steps from a node."""

    def apply(f: qs.Integrand, m: int) -> Point:
        mesh = qs.Mesh((m,) * 3, m * np.array(f.singularities[0].at) + offset)
        return mesh.size, abs(qs.trapezoid(f, mesh) - f.exact)

    return apply


@style.style()
def plot(path: Path) -> None:
    methods = {
        "integrate": (_ours, [1e-4, 1e-6, 1e-8, 1e-10, 1e-12]),
        "SciPy's cubature": (_theirs, [1, 8, SUBDIVISIONS]),
        "punctured rule": (_rule(0.0), [12, 24, 48, 96]),
        "staggered rule": (_rule(0.5), [12, 24, 48, 96]),
    }
    groups = {
        "Watson's integrand": [watson(np)],
        "20 random integrands, and their median": family(),
    }
    figure, axes = style.panels(1, 2, sharex=True, sharey=True)
    for ax, (title, members) in zip(axes, groups.items(), strict=True):
        for index, (label, (method, settings)) in enumerate(methods.items()):
            points = np.array([[method(f, setting) for setting in settings] for f in members])
            look = style.series(index)
            ax.scatter(*points.T, s=5, color=look["color"], alpha=0.25, linewidths=0)
            ax.loglog(*np.median(points, axis=0).T, label=label, **look)
        ax.set(title=title, xlabel="evaluations", ylim=(1e-16, 1e2))
    axes[0].set_ylabel("true error")
    axes[0].legend(loc="lower right")
    style.save(figure, path, dpi=130)


if __name__ == "__main__":
    plot(Path(__file__).parents[1] / "docs" / "images" / "integration.png")
