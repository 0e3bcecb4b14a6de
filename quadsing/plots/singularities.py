"""Views of an integrand near a singular point."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from numpy.typing import ArrayLike

from quadsing.arrays import Array, Reals
from quadsing.derivatives.order import derivative_growth
from quadsing.errors import InputError
from quadsing.integrands.integrand import Integrand, require_integrand
from quadsing.lattices.mesh import Mesh, wrap
from quadsing.plots.style import COLOURS, axes, literal, series, style


@style()
def plot_slice(
    f: Integrand,
    at: ArrayLike | None = None,
    plane: Sequence[int] | None = None,
    mesh: Mesh | None = None,
    resolution: int = 100,
    ax: Axes | None = None,
) -> Axes:
    """One period of f round the point `at`, by default its first singular point.

    `plane` names the one or two coordinates that vary. The nodes of `mesh` are marked, projected
    on them. Complex values are shown by their modulus.
    """
    centre, varied = _centre(f, at), _plane(f, plane)
    offsets = Mesh((2 * (resolution // 2),) * len(varied), 0.5)
    points = np.tile(centre, (offsets.size, 1))
    points[:, varied] += offsets.points - 0.5
    values, ax = _real(f(points)).reshape(offsets.shape), axes(ax)
    grid = [points[:, n].reshape(offsets.shape) for n in varied]
    steep = values.min() > 0 and values.max() > 30 * values.min()
    if len(varied) == 1:
        ax.plot(grid[0], values)
        ax.set_yscale("log" if steep else "linear")
    else:
        image = ax.pcolormesh(*grid, values, norm=LogNorm() if steep else None, rasterized=True)
        ax.figure.colorbar(image, ax=ax)
        ax.set(ylabel=f"$x_{varied[1] + 1}$", aspect="equal")
    if mesh is not None:
        nodes = np.tile(mesh.points, f.dim // mesh.dim)
        if len(varied) == 2 and f.dim > mesh.dim:
            nodes = Mesh(mesh.shape * 2, mesh.shift * 2).points
        marks = np.unique((centre + wrap(nodes - centre))[:, varied], axis=0).T
        heights = marks[1] if len(varied) == 2 else np.interp(marks[0], grid[0], values)
        ax.plot(marks[0], heights, "o", color="white", mec=COLOURS[2], ms=3, mew=0.5)
    ax.set(xlabel=f"$x_{varied[0] + 1}$", title=literal(f.name))
    return ax


@style()
def plot_angular_profile(
    f: Integrand,
    at: ArrayLike | None = None,
    plane: Sequence[int] | None = None,
    radii: Sequence[float] = (0.3, 0.1, 0.03, 0.01),
    ax: Axes | None = None,
) -> Axes:
    """f / r^γ on a great circle of shrinking spheres. For the right order γ, the curves settle."""
    centre, varied = _centre(f, at), _plane(f, plane)
    if len(varied) != 2:
        raise InputError(f"A circle needs two coordinates, not {varied}. Use plot_slice for one.")
    here = [s for s in f.singularities if abs(wrap(_on(f, s, centre))).max() < 1e-9]
    order, angles, ax = sum(s.order for s in here), np.linspace(0, 2 * np.pi, 120), axes(ax)
    circle = np.c_[np.cos(angles), np.sin(angles)] @ np.eye(f.dim)[varied]
    for n, radius in enumerate(radii):
        values = _real(f(centre + radius * circle)) / radius**order
        ax.plot(np.degrees(angles), values, label=f"r = {radius:g}", **series(n, marker=""))
    ax.set(xlabel=f"angle from $x_{varied[0] + 1}$ to $x_{varied[1] + 1}$ (degrees)")
    ax.set(ylabel=f"$f / r^{{{order:g}}}$", xticks=range(0, 361, 90), title=literal(f.name))
    ax.legend()
    return ax


@style()
def plot_derivative_growth(
    f: Integrand, at: ArrayLike | None = None, level: int = 3, ax: Axes | None = None
) -> Axes:
    """The size of the derivatives up to `level` against the distance. Their slopes are γ − k."""
    ax = axes(ax)
    for k, (radii, sizes) in enumerate(derivative_growth(f, at)[: level + 1]):
        ax.loglog(radii, sizes, label=f"derivative {k}", **series(k))
    ax.set(xlabel="distance $r$", ylabel="root mean square", title=literal(f.name))
    ax.legend()
    return ax


def _centre(f: Integrand, at: ArrayLike | None) -> Reals:
    require_integrand(f)
    if at is None:
        at = f.singularities[0].at if f.singularities and f.variables == 1 else np.zeros(f.dim)
    centre = np.atleast_1d(np.asarray(at, dtype=float))
    if centre.shape != (f.dim,):
        raise InputError(f"at={at!r} is no point of this integrand. Give {f.dim} coordinate(s).")
    return centre


def _plane(f: Integrand, plane: Sequence[int] | None) -> list[int]:
    default = [0, f.d] if f.variables == 2 else [0, 1][: f.dim]
    varied = default if plane is None else list(plane)
    if not 1 <= len(varied) == len({*varied} & {*range(f.dim)}) <= 2:
        raise InputError(f"plane={plane!r} must name one or two coordinates from 0 to {f.dim - 1}.")
    return varied


def _on(f: Integrand, singularity: Any, point: Reals) -> Reals:
    """How far a point is from meeting the equation of a singular place."""
    return np.asarray(singularity.coefficients @ point.reshape(-1, f.d) - singularity.at)


def _real(values: Array) -> Reals:
    return np.asarray(abs(values) if np.iscomplexobj(values) else values, dtype=float)
