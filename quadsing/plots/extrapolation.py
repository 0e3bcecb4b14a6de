"""Values against the leading power of the mesh size, with their limit."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from quadsing.plots.style import GUIDE, literal, panels, series, style
from quadsing.rates.estimate import Estimate


@style()
def plot_extrapolation(
    sizes: Sequence[float], values: Sequence[float], limit: Estimate, label: str
) -> Figure:
    """The data, and the series through the finest meshes that gave `limit`."""
    figure, (ax,) = panels()
    m, powers = np.asarray(sizes, dtype=float), np.array(limit.powers)
    leading = min(limit.powers, default=1.0)
    ax.plot(m**-leading, values, label="data", **series(0, linestyle=""))
    if len(powers):
        used = slice(-len(powers), None)
        terms = (m[-1] / m[used, None]) ** powers
        coefficients = np.linalg.solve(terms, np.subtract(values, limit.value)[used])
        x = np.linspace(0, m[-len(powers) - 1] ** -leading)
        curve = limit.value + (m[-1] * x[:, None] ** (1 / leading)) ** powers @ coefficients
        ax.plot(x, curve, label=f"powers {', '.join(f'{p:g}' for p in powers)}", **GUIDE)
    ax.errorbar(0, limit.value, limit.error, capsize=3, label="limit", **series(1, linestyle=""))
    ax.set(xlabel=f"$m^{{-{leading:g}}}$", ylabel=literal(label))
    ax.legend()
    return figure
