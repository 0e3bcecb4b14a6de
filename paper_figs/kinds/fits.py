"""Energies against the mesh, with the papers' fits of the form C0 + C1 Nk^-s."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from paper_figs.frame import Data
from quadsing.plots.style import GUIDE, series
from quadsing.rates.fits import power_fit


def plot_values(ax: Axes, curve: Data, index: int = 0, label: str = "") -> None:
    """A curve of `rows_of`, against the points per axis."""
    ax.plot(curve["m"], curve["value"], label=label, **series(index, linestyle="-"))
    ax.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    dim = curve["dim"][0]
    ax.set_xlabel(f"$m$, with $N_k = m^{dim}$" if dim > 1 else "$N_k$")


def plot_fit(ax: Axes, curve: Data, rate: float, sizes: Sequence[int], **look: Any) -> None:
    """The least-squares fit of C0 + C1 m^-rate at `sizes`, continued over the finer meshes."""
    used = np.isin(curve["m"], sizes)
    limit, slope = power_fit(curve["m"][used], curve["value"][used], rate)
    m = np.linspace(min(sizes), curve["m"].max(), 60)
    ax.plot(m, limit + slope * m**-rate, **dict(GUIDE, **look))
