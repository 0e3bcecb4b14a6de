"""Energies against the mesh, with the papers' fits of the form C0 + C1 Nk^-s."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from paper_figs.frame import Data
from quadsing.plots.style import GUIDE, series
from quadsing.rates.fits import power_fit


def plot_values(ax: Axes, curve: Data, **look: Any) -> None:
    """A curve of `rows_of`, against Nk on an axis that is linear in m."""
    ax.plot(curve["m"], curve["value"], **series(0, **look))
    ax.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    ax.xaxis.set_major_formatter(lambda m, _: _count(m, curve["dim"][0]))
    ax.set_xlabel(ax.get_xlabel() or "$N_k$")


def _count(m: float, dim: int) -> str:
    return f"{m:g}" + ("", "²", "³")[dim - 1]


def plot_fit(ax: Axes, curve: Data, rate: float, sizes: Sequence[int], **look: Any) -> None:
    """The least-squares fit of C0 + C1 m^-rate at `sizes`, continued over the finer meshes.

    The axis' label says which meshes were fitted.
    """
    used = np.isin(curve["m"], sizes)
    limit, slope = power_fit(curve["m"][used], curve["value"][used], rate)
    m = np.linspace(min(sizes), curve["m"].max(), 60)
    ax.plot(m, limit + slope * m**-rate, **dict(GUIDE, **look))
    note = f"; fitted at {', '.join(_count(m, curve['dim'][0]) for m in curve['m'][used])}"
    ax.set_xlabel(ax.get_xlabel().removesuffix(note) + note)


def plot_limit(ax: Axes, value: float, error: float = 0.0, label: str = "limit") -> None:
    """A level line, in a band of its error."""
    ax.axhline(value, color="0.45", linewidth=0.8, label=label, zorder=1)
    ax.axhspan(value - error, value + error, color="0.45", alpha=0.15, linewidth=0, zorder=0)
