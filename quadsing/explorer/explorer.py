"""`explore`, and the object that holds its settings."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext, suppress
from functools import lru_cache
from types import MappingProxyType
from typing import Any, Self

from matplotlib.figure import Figure

from quadsing.derivatives.order import MeasuredOrder
from quadsing.errors import InputError, choose
from quadsing.explorer.controls import Control
from quadsing.explorer.dashboard import Dashboard, as_paragraphs
from quadsing.explorer.families import Family, family_of
from quadsing.explorer.scene import Scene, View, attempt
from quadsing.explorer.sheet import Sheet
from quadsing.integrands.integrand import Integrand
from quadsing.integrands.poles.lazy import one_of_many
from quadsing.lemmas.lemma import Lemma
from quadsing.rates.record import Convergence
from quadsing.rates.wording import headline

#: So many members of a family are kept, with their interpolants and results.
_KEPT = 256
_WIDGET = "application/vnd.jupyter.widget-view+json"


class Explorer:
    """What `explore` returns. In a notebook it shows itself; elsewhere use `figure` and `print`."""

    def __init__(self, family: Family, claim: Lemma | None, start: Mapping[str, Any]) -> None:
        self._family, self._claim, self._sheet = family, claim, Sheet()
        self._scene_for = lru_cache(_KEPT)(self._new_scene)
        self._dashboard: Dashboard | None = None
        self._values: dict[str, Any] = {"direction": 30.0}
        self._values |= {control.name: control.first for control in family.controls}
        self.set(**family.defaults, **start)

    def set(self, **settings: Any) -> Self:
        """Move controls, and redraw. A bad value is refused, and then nothing moves."""
        for name in settings:
            choose("control", name, [*(c.name for c in self._family.controls), *View._fields])
        values = self._values | _read(self._family.controls, settings)
        scene = self._scene_for(*(c.shown(values[c.name]) for c in self._family.controls))
        # Another member may have fewer places or axes.
        for control in scene.controls:
            kept, values[control.name] = values.get(control.name), control.first
            with suppress(InputError):
                values[control.name] = control.first if kept is None else control.read(kept)
        values |= _read(scene.controls, settings)
        view = View(*(values[name] for name in View._fields))
        if "plane" not in self._values | settings:
            values["plane"] = attempt(lambda: scene.telling_plane(view)).value or view.plane
            view = view._replace(plane=values["plane"])
        text = _findings(scene, view, self._sheet.draw(scene, view))
        self._values, self._scene, self._view, self._text = values, scene, view, text
        self._show()
        return self

    @property
    def settings(self) -> Mapping[str, Any]:
        """The value of each control."""
        return MappingProxyType({c.name: self._values[c.name] for c in self._controls})

    @property
    def integrand(self) -> Integrand:
        """The one on show."""
        return self._scene.f

    @property
    def order(self) -> MeasuredOrder | None:
        """As `measure_order` finds it at the place on show; None if it was refused."""
        return self._scene.order(self._view).value

    @property
    def record(self) -> Convergence | None:
        """The convergence on show; None if it was refused."""
        return self._scene.record(self._view).value

    @property
    def figure(self) -> Figure:
        """The four panels. It is one figure, which each change redraws."""
        return self._sheet.figure

    @property
    def widget(self) -> Any:
        """The controls, the picture and the findings, for a layout of your own."""
        return self._live().whole

    def __repr__(self) -> str:
        return "\n".join(self._text)

    def _ipython_display_(self) -> None:
        """Each part comes live and still, so a reader with no kernel sees it too."""
        from IPython.display import display

        picture: dict[str, Any] = {"image/png": self._sheet.png(), "text/plain": self._caption}
        words = {"text/html": as_paragraphs([self._caption, *self._text]), "text/plain": repr(self)}
        try:
            board = self._live()
            picture[_WIDGET] = board.top._repr_mimebundle_()[_WIDGET]
            words[_WIDGET] = board.findings._repr_mimebundle_()[_WIDGET]
        finally:
            display(picture, words, raw=True)  # type: ignore[no-untyped-call]

    @property
    def _caption(self) -> str:
        shown = {c.name: c.shown(self._values[c.name]) for c in self._controls}
        words = {name: x if isinstance(x, str) else f"{x:g}" for name, x in shown.items()}
        return "; ".join(f"{name}: {word}" for name, word in words.items() if word)

    @property
    def _controls(self) -> list[Control]:
        return [*self._family.controls, *self._scene.controls]

    def _new_scene(self, *shown: Any) -> Scene:
        controls = self._family.controls
        values = {c.name: c.read(x) for c, x in zip(controls, shown, strict=True)}
        with one_of_many() if controls else nullcontext():
            return Scene(lambda: self._family.member(values), self._claim)

    def _live(self) -> Dashboard:
        if self._dashboard is None:
            self._dashboard = Dashboard(self.set)
            self._show()
        return self._dashboard

    def _show(self) -> None:
        if self._dashboard is not None:
            self._dashboard.show(self._controls, self._values, self._sheet.png(), self._text)


def explore(
    f: Integrand | str | Callable[..., Integrand],
    /,
    *,
    claim: Lemma | float | Callable[[Any], float] | None = None,
    **controls: Any,
) -> Explorer:
    """The slice, the angular profile, the growth of derivatives and the convergence, with controls.

    The live controls need the extra `explore`. The verdict is that of `convergence` on the meshes
    shown, and the order is that of `measure_order`.

    Args:
        f: An `Integrand`, a formula, or a function that returns an `Integrand`.
        claim: A `Lemma`, a rate, or a function from an integrand to a rate, to test in place of
            the library's prediction.
        controls: For each parameter of the formula or the function: `(low, high, step)` makes a
            slider, a list or a dict a menu, and a number or a text a box. Each starts from the
            function's default, or else from its first value. A formula also takes the `period` and
            `dim` of `Integrand.from_expression`.

            The explorer's own controls take one value to start from: `place`, the index of a
            singularity; `plane`, two axes of one variable, from 0; `direction`, the angle of a
            ray in that plane, in degrees; `shift`, that of the meshes, in steps; and `sizes`.
    """
    start = {name: controls.pop(name) for name in View._fields if name in controls}
    family = family_of(f, controls, (*View._fields, "claim"))
    if claim is not None and not isinstance(claim, Lemma):
        claim = Lemma("claim", [], [], claim)
    return Explorer(family, claim, start)


def _read(controls: Sequence[Control], settings: Mapping[str, Any]) -> dict[str, Any]:
    return {c.name: c.read(settings[c.name]) for c in controls if c.name in settings}


def _findings(scene: Scene, view: View, remarks: list[str]) -> list[str]:
    """The declaration, the measured order, the verdict, and all that qualifies them."""
    order, study = scene.order(view), scene.record(view)
    text = [f"{scene.f.name or 'The integrand'}, with dim={scene.f.dim}: {scene.f.roughness}."]
    text.append(str(order.value or f"The order was not measured. {order.refusal}"))
    if (record := study.value) is None:
        text.append(f"The convergence was not measured. {study.refusal}")
    else:
        text += [f"{headline(record, 'Convergence')} {record.explanation}", *record.notes]
    text += [scene.caveat, *scene.remarks, *order.remarks, *study.remarks, *remarks]
    return list(dict.fromkeys(filter(None, text)))
