"""The controls, the picture and the findings as Jupyter widgets."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from quadsing.display import tagged
from quadsing.errors import QuadsingError, require
from quadsing.explorer.controls import Control, Entry, Menu, Slider


def as_paragraphs(text: list[str]) -> str:
    """Users' text stays text: these classes keep Jupyter's MathJax from reading dollar signs."""
    look = 'class="tex2jax_ignore mathjax_ignore" style="line-height: 1.4"'
    return f"<div {look}>{tagged('p', *text)}</div>"


class Dashboard:
    """`change` is called with the settings that the user has moved, and ends by calling `show`.

    No `Output` widget is used: an error inside one is easily lost, and it stalls without a browser.
    """

    def __init__(self, change: Callable[..., object]) -> None:
        self._ipy = ipy = require("ipywidgets", "explore")
        self._change, self._updating = change, False
        #: Each control's widget, and the value for which the picture was drawn.
        self.inputs: dict[str, Any] = {}
        self._drawn: dict[str, Any] = {}
        self.row = ipy.Box(layout={"flex_flow": "row wrap", "max_width": "860px"})
        self.status, self.findings = ipy.HTML(), ipy.HTML(layout={"max_width": "840px"})
        self.picture = ipy.Image(format="png", layout={"width": "840px", "max_width": "100%"})
        self.top = ipy.VBox([self.row, self.status, self.picture])
        self.whole = ipy.VBox([self.top, self.findings])

    def show(
        self, controls: Sequence[Control], values: Mapping[str, Any], png: bytes, text: list[str]
    ) -> None:
        self._drawn = {c.name: c.shown(values[c.name]) for c in controls}
        self._updating = True
        try:
            for control in controls:
                self._update(control)
        finally:
            self._updating = False
        self.row.children = [self.inputs[control.name] for control in controls]
        self.picture.value, self.picture.layout.visibility = png, "visible"
        self.findings.value = as_paragraphs(text)
        self.status.value = "&nbsp;"

    def _update(self, control: Control) -> None:
        if control.name not in self.inputs:
            self.inputs[control.name] = self._widget(control)
            self.inputs[control.name].observe(self._moved, "value")
        widget = self.inputs[control.name]
        # The places and planes, and the number of directions, depend on the integrand.
        if isinstance(control, Menu):
            if widget.options != tuple(control.options):
                widget.options = tuple(control.options)
            widget.disabled = len(control.options) == 1
        elif isinstance(control, Slider):
            widget.step = control.step
        widget.value = self._drawn[control.name]

    def _widget(self, control: Control) -> Any:
        look = {"description": control.name, "layout": {"width": "280px"}}
        if isinstance(control, Menu):
            return self._ipy.Dropdown(**look)
        if isinstance(control, Entry):
            if isinstance(control.first, str):
                look["layout"] = {"width": "848px", "max_width": "98%"}
            return self._ipy.Text(placeholder=control.hint, continuous_update=False, **look)
        ends = {"min": control.low, "max": control.high, "continuous_update": False}
        if control.whole:
            return self._ipy.IntSlider(**ends, **look)
        digits = max(
            len(f"{x:.12f}".rstrip("0").partition(".")[2]) for x in (control.low, control.step)
        )
        return self._ipy.FloatSlider(readout_format=f".{digits}f", **ends, **look)

    def _moved(self, _: object) -> None:
        if self._updating:
            return
        now = {name: widget.value for name, widget in self.inputs.items()}
        self.status.value = "Computing…"
        try:
            self._change(**{name: now[name] for name in now if now[name] != self._drawn[name]})
        except (Exception, KeyboardInterrupt) as error:  # Jupyter would only log it.
            kind = "" if isinstance(error, QuadsingError) else f"{type(error).__name__}: "
            message = as_paragraphs([f"{kind}{error}"])
            self.status.value = f'<div role="alert" style="color: #c0392b">{message}</div>'
            # What is on show belongs to other settings.
            self.picture.layout.visibility, self.findings.value = "hidden", ""
