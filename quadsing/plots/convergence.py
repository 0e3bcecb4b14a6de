"""Errors against mesh size, beside the prediction."""

import math
from textwrap import shorten
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from quadsing.plots.style import GUIDE, axes, literal, mesh_ticks, series, style
from quadsing.rates.record import Convergence
from quadsing.rates.wording import measured_in_words


@style()
def plot_convergence(record: Convergence, ax: Axes | None = None) -> Axes:
    """Add a record to logarithmic axes. Records drawn on the same axes differ in style."""
    ax = axes(ax)
    earlier = [line for line in ax.lines if line.get_gid() == "errors"]
    look = series(len(earlier), linestyle="none" if record.series else "-")
    sizes, errors = np.array(record.sizes), abs(record.errors)
    # An error of exactly zero has no place on a logarithmic axis.
    sizes, errors = sizes[errors > 0], errors[errors > 0]
    name = f"{literal(shorten(record.label, 50, placeholder=' …'))}\n" if record.label else ""
    (line,) = ax.plot(sizes, errors, gid="errors", **look)
    rate, guide = record.predicted_rate, dict[str, Any](GUIDE, color=look["color"])
    label = f"{name}rate {measured_in_words(record)}"
    if record.predicted_errors is not None:
        ax.plot(record.sizes, abs(record.predicted_errors), **guide)
        label += "; dashed: predicted"
    elif math.isfinite(rate) and len(sizes):
        ax.plot(sizes, 0.6 * errors[-1] * (sizes / sizes[-1]) ** -rate, **guide)
        label += f"; dashed: $m^{{{-rate:g}}}$"
    line.set_label(label)
    ax.set_xscale("log")
    if len(sizes) or earlier:
        ax.set_yscale("log")
    mesh_ticks(ax, [*record.sizes, *(m for line in earlier for m in np.ravel(line.get_xdata()))])
    ax.set_xlabel("points per axis $m$")
    ax.set_ylabel("|value − limit|" if record.exact is None else "|error|")
    ax.legend()
    return ax
