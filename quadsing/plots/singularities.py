"""Views of an integrand near a singular point."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize, SymLogNorm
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
    # A singular set may run through these points.
    values, ax = np.ma.masked_invalid(_real(f(points))).reshape(offsets.shape), axes(ax)
    grid = [points[:, n].reshape(offsets.shape) for n in varied]
    norm = _norm(values.compressed())
    if len(varied) == 1:
        ax.plot(grid[0], values)
        if isinstance(norm, SymLogNorm):
            ax.set_yscale("symlog", linthresh=norm.linthresh)
        elif norm:
            ax.set_yscale("log")
    else:
        image = ax.pcolormesh(*grid, values, norm=norm, rasterized=True)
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
    """f / r^γ on a great circle of shrinking spheres. For the right order γ, the curves settle.

    One coordinate has only two directions, and each is drawn against r. For γ > 0 the value at
    the centre is taken off; a smooth part that varies faster than r^γ still hides the profile.
    A declared logarithm is divided out too.
    """
    centre, varied = _centre(f, at), _plane(f, plane)
    here = [s for s in f.singularities if abs(wrap(_on(f, s, centre))).max() < 1e-9]
    order, frame, ax = sum(s.order for s in here), np.eye(f.dim)[varied], axes(ax)
    offset: complex = np.nan_to_num(f(centre), posinf=0, neginf=0).item() if order > 0 else 0.0
    names, logarithms = [f"$x_{axis + 1}$" for axis in varied], sum(s.logarithm for s in here)

    def scaled(distances: Reals, directions: Reals) -> Reals:
        points = centre + distances[:, None, None] * (directions @ frame)
        size = distances**order * abs(np.log(distances)) ** logarithms
        return np.asarray(_real(f(points) - offset) / size[:, None])

    if len(varied) == 1:
        distances = np.geomspace(min(radii) / 10, max(radii), 40)
        for n, values in enumerate(scaled(distances, np.array([[1.0], [-1.0]])).T):
            ax.semilogx(distances, values, label=("right", "left")[n], **series(n, marker=""))
        ax.set(xlabel=f"distance $r$ along {names[0]}")
    else:
        angles = np.linspace(0, 2 * np.pi, 120)
        circles = scaled(np.array(radii, dtype=float), np.c_[np.cos(angles), np.sin(angles)])
        for n, (radius, values) in enumerate(zip(radii, circles, strict=True)):
            ax.plot(np.degrees(angles), values, label=f"r = {radius:g}", **series(n, marker=""))
        ax.set(xlabel=f"angle from {names[0]} to {names[1]} (degrees)", xticks=range(0, 361, 90))
    part = "(f - f_0)" if abs(offset) > 1e-12 else "f"
    size = f"r^{{{order:g}}}" + r" / |\log r|" * logarithms
    ax.set(ylabel=f"${part} / {size}$", title=literal(f.name))
    ax.legend()
    return ax


@style()
def plot_derivative_growth(
    f: Integrand,
    at: ArrayLike | None = None,
    level: int = 3,
    ax: Axes | None = None,
    *,
    on: str | Sequence[int] | None = None,
    direction: ArrayLike | None = None,
) -> Axes:
    """The size of the derivatives up to `level` against the distance. Their slopes are γ − k.

    `at` and `on` name a point or a set, as for `measure_order`. With `direction`, a vector in one
    variable, the place is approached along that ray alone.
    """
    growth, ax = derivative_growth(f, at, on, direction), axes(ax)
    for k, (radii, sizes) in enumerate(growth[: level + 1]):
        ax.plot(radii[sizes > 0], sizes[sizes > 0], label=f"derivative {k}", **series(k))
    if any(sizes.any() for _, sizes in growth[: level + 1]):
        ax.set(xscale="log", yscale="log")
    ax.set(xlabel="distance $r$", ylabel="root mean square", title=literal(f.name))
    ax.legend()
    return ax


def _norm(values: Reals) -> Normalize | None:
    """Logarithmic, for either sign, if a peak would leave the rest in one colour."""
    if not values.size:
        raise InputError("The integrand is finite nowhere in this plane. Choose another one.")
    typical = float(np.median(abs(values)))
    if not abs(values).max() > 10 * typical > 0:
        return None
    # A zero would take as many decades as the peak.
    return LogNorm() if values.min() > typical / 30 else SymLogNorm(typical)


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
