"""The explorer's picture.

Making axes and ticks, laying them out and parsing formulas take Matplotlib a second. So the axes
are kept in fixed places, ticks are plain text, and a panel is redrawn only if its settings change.
"""

import io
import textwrap
from collections.abc import Callable, Hashable
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, LogLocator, MaxNLocator, NullLocator
from PIL import Image

from quadsing.errors import InputError
from quadsing.explorer.scene import Scene, View, attempt
from quadsing.plots.singularities import plot_angular_profile, plot_derivative_growth, plot_slice
from quadsing.plots.style import COLOURS, literal, style
from quadsing.rates.wording import measured_in_words

#: Left, bottom, width and height of each panel, as fractions of the figure.
_BOXES = [(left, bottom, 0.375, 0.37) for bottom in (0.575, 0.08) for left in (0.1, 0.605)]
_RAY: dict[str, Any] = {"color": COLOURS[6], "linestyle": "-", "linewidth": 1.5, "gid": "ray"}
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class Sheet:
    """The slice, the angular profile, the growth of derivatives and the convergence."""

    @style()
    def __init__(self) -> None:
        self.figure = Figure(figsize=(8.4, 6.0), dpi=100)
        self.figure.set_layout_engine("none")
        self._canvas = FigureCanvasAgg(self.figure)
        self._axes = [self.figure.add_axes(box) for box in _BOXES]
        self._drawn: dict[int, tuple[Hashable, tuple[str, ...]]] = {}

    @style()
    def draw(self, scene: Scene, view: View) -> list[str]:
        """Bring the panels up to date, and return their warnings."""
        place, plane, direction, shift, sizes = view
        panels: list[tuple[str, Callable[[Scene, View, Axes], str], Hashable]] = [
            ("Slice", _slice, (place, plane, shift, sizes)),
            ("Angular profile", _profile, (place, plane)),
            ("Derivatives", _growth, (place, plane, direction)),
            ("Convergence", _convergence, (shift, sizes)),
        ]
        for n, (ax, (name, panel, settings)) in enumerate(zip(self._axes, panels, strict=True)):
            if n not in self._drawn or self._drawn[n][0] != (scene, settings):
                self._drawn.pop(n, None)
                _wipe(ax, _BOXES[n])
                title, refusal, remarks = attempt(partial(panel, scene, view, ax))
                _finish(ax, title or name, refusal)
                self._drawn[n] = (scene, settings), remarks
        _mark_ray(scene, view, *self._axes[:2])
        return [remark for _, remarks in self._drawn.values() for remark in remarks]

    @style()
    def png(self) -> bytes:
        self._canvas.draw()  # type: ignore[no-untyped-call]
        pixels, stream = np.asarray(self._canvas.buffer_rgba()), io.BytesIO()  # type: ignore[no-untyped-call]
        Image.fromarray(pixels).convert("RGB").save(stream, "png", compress_level=1)
        return stream.getvalue()


def _slice(scene: Scene, view: View, ax: Axes) -> str:
    f, centre, mesh = scene.f, scene.centre(view), scene.coarse_mesh(view)
    plane = [0, 1] if f.dim == 2 else scene.coordinates(view)
    resolution = 400 if f.dim == 1 else 32 if scene.costly and f.has_own_rule else 72
    scene.require_time_for(resolution ** len(plane))
    marked = mesh.shape[0] <= 32
    plot_slice(f, centre, plane, mesh if marked else None, resolution, ax)
    ax.set(xmargin=0, anchor="W")
    return f"Slice of {_name(scene, view)}" + f", nodes of m = {mesh.shape[0]}" * marked


def _profile(scene: Scene, view: View, ax: Axes) -> str:
    scene.require_time_for(500)
    plot_angular_profile(scene.f, scene.centre(view), scene.coordinates(view), ax=ax)
    _legend_above(ax)
    return f"Angular profile of {_name(scene, view)}"


def _growth(scene: Scene, view: View, ax: Axes) -> str:
    scene.require_derivatives()
    place, ray = scene.places[view.place], scene.ray(view)
    plot_derivative_growth(scene.f, place.at, ax=ax, on=place.on, direction=ray)
    _legend_above(ax, [f"k = {k}" for k in range(len(ax.lines))])
    side = (
        f"at {view.direction:g}°" if len(ray) > 1 else f"to the {'right' if ray[0] > 0 else 'left'}"
    )
    return f"{'Derivatives' if scene.f.uses_jax else 'Differences'} of order k on the ray {side}"


def _convergence(scene: Scene, view: View, ax: Axes) -> str:
    record, refusal, _ = scene.record(view)
    if record is None:
        raise InputError(refusal)
    if not record.errors.any():
        raise InputError("All meshes give the same value, so there is no error to draw.")
    record.plot(ax)
    if legend := ax.get_legend():  # Its marker would pass for a further point.
        legend.remove()
    whose = "predicted" if scene.claim is None else "claimed"
    ax.set_xlabel(ax.get_xlabel() + f"; dashed: {whose}" * (len(ax.lines) > 1))
    return f"Convergence: {record.verdict}, rate {measured_in_words(record)}"


def _name(scene: Scene, view: View) -> str:
    return "|f|" if np.iscomplexobj(scene.f(scene.centre(view) + 0.123)) else "f"


def _mark_ray(scene: Scene, view: View, picture: Axes, profile: Axes) -> None:
    for line in [*picture.lines, *profile.lines]:
        if line.get_gid() == "ray":
            line.remove()
    if scene.f.d > 1 and picture.axison:
        start = scene.centre(view)[scene.coordinates(view)]
        picture.plot(*np.c_[start, start + 0.45 * scene.ray(view)[[*view.plane]]], **_RAY)
    if scene.f.d > 1 and profile.axison:
        profile.axvline(view.direction, ymax=0.88, **_RAY)


def _wipe(ax: Axes, box: tuple[float, float, float, float]) -> None:
    """Like `ax.clear`, which would also throw the ticks away."""
    for image in ax.collections:
        if image.colorbar:
            image.colorbar.remove()
    for artist in filter(None, [*ax.collections, *ax.lines, *ax.texts, ax.get_legend()]):
        artist.remove()
    ax.set(xscale="linear", yscale="linear", xlabel="", ylabel="", aspect="auto", anchor="C")
    ax.set(position=box, xmargin=0.05, ymargin=0.05)
    ax.set_axis_on()
    ax.set_prop_cycle(None)
    ax.relim()
    ax.autoscale()


def _finish(ax: Axes, title: str, refusal: str) -> None:
    ax.set_title(title, y=1)
    if refusal:
        ax.set_axis_off()
        text = literal(textwrap.fill(textwrap.shorten(refusal, 600), 50))
        ax.text(0, 0.95, text, transform=ax.transAxes, va="top", color=COLOURS[6], size=8.5)
    bars = [image.colorbar.ax.yaxis for image in ax.collections if image.colorbar]
    for axis in (ax.xaxis, ax.yaxis, *bars):
        _few_plain_ticks(axis)
    ax.xaxis.set_label_coords(0.5, -0.11)
    ax.yaxis.set_label_coords(-0.2, 0.5)


def _few_plain_ticks(axis: Axis) -> None:
    axis.set_minor_locator(NullLocator())
    if isinstance(axis.get_major_locator(), FixedLocator):
        return  # Angles or mesh sizes.
    low, high = axis.get_view_interval()
    decades = np.log10(high / low) if axis.get_scale() == "log" else 0
    if decades > 2:
        axis.set_major_locator(LogLocator(numticks=6))
        axis.set_major_formatter(lambda x, _: "10" + str(round(np.log10(x))).translate(_RAISED))
        return
    if axis.get_scale() != "symlog":
        axis.set_major_locator(
            LogLocator(subs=(1, 2, 5)) if decades > 0.7 else MaxNLocator(5, steps=[1, 2, 5, 10])
        )
    axis.set_major_formatter(lambda x, _: _short(x))


def _short(x: float) -> str:
    scientific = np.format_float_scientific(x, 4, trim="-", exp_digits=1).replace("+", "")
    return min(f"{x:.5g}", scientific, key=len).replace("-", "−")


def _legend_above(ax: Axes, labels: list[str] | None = None) -> None:
    """In room of its own, where it hides no curve."""
    scale = ax.yaxis.get_transform()
    low, high = scale.transform(np.array(ax.get_ylim()))
    ax.set_ylim(*scale.inverted().transform(np.array([low, high + 0.13 * (high - low)])))
    labels = labels or [str(line.get_label()) for line in ax.lines]
    look = {"columnspacing": 1.0, "handlelength": 2.0, "handletextpad": 0.4, "borderaxespad": 0}
    ax.legend(ax.lines, labels, loc="upper center", ncols=4, frameon=False, **look)
