"""One integrand under the explorer: where to look, on which meshes, and what is found there."""

import itertools
import math
import time
import warnings
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from quadsing.arrays import Reals
from quadsing.derivatives.order import MeasuredOrder, measure_order, point_on
from quadsing.errors import InputError, QuadsingError, QuadsingWarning, TooLargeError
from quadsing.explorer.controls import Control, Entry, Menu, Slider
from quadsing.integrands.integrand import Integrand
from quadsing.integrands.poles.lazy import Interpolated
from quadsing.integrands.singularity import Singularity
from quadsing.lattices.mesh import Mesh
from quadsing.lemmas import meshes
from quadsing.lemmas.lemma import Lemma
from quadsing.lemmas.study import diagnosed, study
from quadsing.rates.record import Convergence, mesh_sizes

T = TypeVar("T")

#: The most nodes of the finest default mesh: for a function that JAX compiles, for any other, and
#: for a rule of the integrand's own in one and in two variables.
_COMPILED, _PLAIN, _OWN_RULE = 2**21, 2**18, {1: 24**3, 2: 6**3}
#: Typed sizes are refused beyond so many nodes, since a control cannot be called back.
_MOST_NODES = 10**9
#: A view is left out if its values would take so many seconds.
_PATIENCE = 60
_PEAK = "A narrow peak looks like a power until the meshes resolve it: try larger sizes."


class View(NamedTuple):
    """The explorer's own settings."""

    place: int
    plane: tuple[int, ...]
    direction: float
    shift: float
    sizes: tuple[int, ...]


class Outcome(NamedTuple, Generic[T]):
    """A result, or why there is none; and the warnings on the way."""

    value: T | None
    refusal: str = ""
    remarks: tuple[str, ...] = ()


def attempt(work: Callable[[], T]) -> Outcome[T]:
    """The library's refusals and warnings become text, so that one view cannot stop the others."""
    with _warnings() as remarks:
        try:
            outcome = Outcome(work())
        except QuadsingError as error:
            outcome = Outcome(None, str(error))
    return outcome._replace(remarks=tuple(remarks))


@contextmanager
def _warnings() -> Iterator[list[str]]:
    """Those of the block, once it has ended. From a widget they would only reach Jupyter's log."""
    messages: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", QuadsingWarning)
        yield messages
    messages += [str(warning.message) for warning in caught]


class Scene:
    """Results are kept, so a control that returns to a value costs only the drawing."""

    def __init__(self, make: Callable[[], Integrand], claim: Lemma | None) -> None:
        with _warnings() as self.remarks:
            self.f = f = make()
            compiled = f.uses_jax  # An interpolant is made here, and warns only once.
        #: Whether single values may be slow.
        self.costly, self.claim = not (f.traceable and compiled), claim
        self.places = list(f.singularities) or [
            Singularity((0,) * f.d, 0, "x1" if f.variables == 2 else None)
        ]
        self._kept: dict[Hashable, Any] = {}

    @property
    def controls(self) -> list[Control]:
        """One for each field of `View`."""
        d = self.f.d
        planes = itertools.combinations(range(d), min(d, 2))
        return [
            Menu("place", {s.place: n for n, s in enumerate(self.places)}),
            Menu("plane", {", ".join(f"x{i + 1}" for i in axes): axes for axes in planes}),
            Slider("direction", 0.0, 360.0, 15.0 if d > 1 else 180.0),
            Slider("shift", 0.0, 1.0, 0.05),
            Entry("sizes", (), _sizes, lambda sizes: " ".join(map(str, sizes)), "automatic"),
        ]

    def telling_plane(self, view: View) -> tuple[int, ...]:
        """The first in which the function clearly depends on direction. Another may look smooth."""
        planes = list(itertools.combinations(range(self.f.d), min(self.f.d, 2)))
        if len(planes) == 1 or not self.f.singularities:
            return planes[0]
        self.require_time_for(8 * len(planes))
        angles = np.linspace(0, 2 * np.pi, 8, endpoint=False) + 0.1
        circle, axes = 0.01 * np.c_[np.cos(angles), np.sin(angles)], np.eye(self.f.dim)
        frames = np.array([axes[self.coordinates(view._replace(plane=p))] for p in planes])
        spread = np.nan_to_num(self.f(self.centre(view) + circle @ frames)).std(axis=1)
        return planes[int(np.argmax(spread >= 0.1 * spread.max()))]

    def centre(self, view: View) -> Reals:
        return point_on(self.f, self.places[view.place])

    def coordinates(self, view: View) -> list[int]:
        """Those of the plane, in the variable that crosses the singular place."""
        first = 0 if self.places[view.place].on in (None, "x1") else self.f.d
        return [first + axis for axis in view.plane]

    def ray(self, view: View) -> Reals:
        """A unit vector in one variable. On a line it points right or left."""
        angle, ray = math.radians(view.direction), np.zeros(self.f.d)
        circle = np.round([math.cos(angle), math.sin(angle)], 15)
        ray[[*view.plane]] = circle if self.f.d > 1 else math.copysign(1, circle[0] + 0.0)
        return ray

    def require_time_for(self, count: int) -> None:
        """Refuse so many values of a function that would keep the user waiting."""
        if self.costly and count * self._keep("seconds", self._seconds_a_value) > _PATIENCE:
            raise TooLargeError(
                f"This needs about {count:,} values, which would take over a minute. Call the "
                "plots, `measure_order` or `convergence` directly to wait for it."
            )

    def require_derivatives(self) -> None:
        if not self.f.uses_jax:
            self.require_time_for(2500)  # for finite differences

    def order(self, view: View) -> Outcome[MeasuredOrder]:
        def measured() -> MeasuredOrder:
            self.require_derivatives()
            return measure_order(self.f, place.at, place.on)

        place = self.places[view.place]
        outcome: Outcome[MeasuredOrder] = self._keep(place, lambda: attempt(measured))
        return outcome

    def record(self, view: View) -> Outcome[Convergence]:
        outcome: Outcome[Convergence] = self._keep(
            (view.shift, view.sizes), lambda: attempt(lambda: self._convergence(view))
        )
        return outcome

    def coarse_mesh(self, view: View) -> Mesh:
        """One that lies as those of the study do, with few enough nodes to be drawn."""
        if view.sizes:
            return Mesh((view.sizes[0],) * self.f.d, view.shift)
        return meshes.through_singularities(self.f, [8], view.shift, self._finest)[0]

    @property
    def caveat(self) -> str:
        """What the views take on trust."""
        if not isinstance(self.f, Interpolated) or not self.f.uses_jax:
            return ""
        what = "Values and derivatives" if self.f.variables == 1 else "Derivatives"
        return (
            f"{what} come from an interpolant, with a relative error of {self.f.accuracy:.0e} at "
            "its probes. Its poles are imposed, so it cannot show a lower order than is declared."
        )

    @property
    def _finest(self) -> int:
        f = self.f
        plain = _PLAIN if self.costly else _COMPILED
        nodes = _OWN_RULE[f.dim // f.d] if f.has_own_rule else plain
        return min(meshes.finest_size(f), round(nodes ** (1 / meshes.looped_axes(f))))

    def _convergence(self, view: View) -> Convergence:
        f, origin = self.f, np.zeros(self.f.d)
        if view.sizes:
            chosen = meshes.cubic_meshes(f, view.sizes, view.shift)
        else:
            chosen = meshes.suitable_meshes(f, view.shift, self._finest)
            origin = meshes.anchor(f, self._finest)
        nodes = sum(mesh.shape[0] ** meshes.looped_axes(f) for mesh in chosen)
        if nodes > _MOST_NODES:
            raise TooLargeError(
                f"These meshes have {nodes:.1e} nodes, too many for a control. Give smaller sizes, "
                "or call `convergence` directly."
            )
        if not f.has_own_rule:
            self.require_time_for(nodes)
        if f.unlisted:  # No lemma predicts its rate.
            record = replace(study(f, chosen, predicted_rate=math.nan), notes=())
        else:
            record = diagnosed(f, study(f, chosen), origin, view.shift)
        if record.verdict == "slower" and not f.singularities:
            record = replace(record, notes=(*record.notes, _PEAK))
        return record if self.claim is None else _against(self.claim, f, record)

    def _seconds_a_value(self) -> float:
        """The least of a few trials, each with more points, since a call has its own cost."""
        least = math.inf
        for count in (2, 16, 128, 1024):
            start = time.process_time()
            self.f(np.random.default_rng(count).random((count, self.f.dim)))
            least = min(least, (seconds := time.process_time() - start) / count)
            if seconds > 0.05:
                break
        return least

    def _keep(self, key: Hashable, work: Callable[[], Any]) -> Any:
        if key not in self._kept:
            self._kept[key] = work()
        return self._kept[key]


def _against(claim: Lemma, f: Integrand, record: Convergence) -> Convergence:
    """The same values, with the claimed rate in place of the library's prediction."""
    notes = ["The prediction is the claim's. One integrand can break a claim, but not prove it."]
    if not claim.covers(f):
        notes = ["This integrand fails a hypothesis of the claim, so it says nothing about it."]
    elif claim.logarithm or claim.has_prefactor:
        notes.append("Only its rate is tested here; `falsify` tests the whole bound.")
    return replace(record, predicted_rate=claim.rate(f), series=(), notes=(*notes, *record.notes))


def _sizes(given: Any) -> tuple[int, ...]:
    if isinstance(given, str):
        words = given.strip("[]() ").replace(",", " ").split()
        if not all(word.isdecimal() for word in words):
            raise InputError(
                f"sizes={given!r} are not whole numbers. Type the points per axis, as 8 12 16 24, "
                "or nothing for the automatic ones."
            )
        given = [int(word) for word in words]
    return tuple(sorted(mesh_sizes(given))) if np.size(given) else ()
