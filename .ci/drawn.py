"""Runs in a notebook's kernel, and puts what its pictures show into words and numbers."""

import functools

import numpy as np
from matplotlib.figure import Figure


def watch():
    """Return a function that describes the figures drawn since it was last called."""
    figures, draw = {}, Figure.draw

    @functools.wraps(draw)
    def remembering(figure, renderer):
        figures[figure] = None
        return draw(figure, renderer)

    def report():
        for figure in figures:
            for ax in figure.axes:
                # A colour bar repeats its image.
                if ax.get_label() != "<colorbar>":
                    print(*describe(ax), sep="\n")
        figures.clear()

    Figure.draw = remembering
    return report


def describe(ax):
    legend = ax.get_legend()
    texts = [text.get_text() for text in [*ax.texts, *(legend.texts if legend else [])]]
    titles = [ax.get_title(side) for side in ("left", "center", "right")]
    labels = [*titles, ax.get_xlabel(), ax.get_ylabel(), *texts]
    yield " | ".join(" ".join(label.split()) for label in labels if label)
    for line in ax.lines:
        x, y = line.get_xydata().T
        yield f"line: {summary(x, ax.get_xscale())}; {summary(y, ax.get_yscale())}"
    for each in [*ax.collections, *ax.images]:
        values = each.get_array()
        yield f"field: {summary(each.get_offsets() if values is None else values)}"
    for patch in ax.patches:
        yield f"patch: {summary(patch.get_patch_transform().transform(patch.get_path().vertices))}"


def summary(values, scale="linear"):
    """The means of four stretches of the data, to about a hundredth of their range."""
    values = np.ma.masked_invalid(np.ma.asarray(values, dtype=float)).compressed()
    if not values.size:
        return "none"
    parts = np.array_split(values, min(4, values.size))
    if scale == "log":
        return " ".join(f"{np.exp(np.log(abs(part) + 1e-300).mean()):.2e}" for part in parts)
    power = round(np.log10(max(np.ptp(values), 1e-3 * abs(values).max()) or 1))
    return " ".join(f"{part.mean() / 10.0**power:.2f}e{power}" for part in parts)
