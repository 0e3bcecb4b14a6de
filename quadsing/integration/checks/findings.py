"""All that the checks can tell about a function before a rule is chosen for it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from quadsing.arrays import Array, Reals
from quadsing.derivatives.order import measure_order
from quadsing.errors import InputError
from quadsing.integrands.singularity import Singularity, point_in_words
from quadsing.integration.checks import points
from quadsing.integration.features import (
    Feature,
    beside,
    distinct,
    find_features,
    survey_mesh,
    zoom,
)
from quadsing.integration.job import Job, require_finite
from quadsing.lattices.mesh import Mesh, wrap

_MOST_POINTS = {1: 64, 2: 16, 3: 15}
_UNCHECKED = "The budget leaves no room to check the declared orders. Raise max_evaluations."


class NotIntegrableError(InputError):
    """A function that has no mean."""


@dataclass
class Findings:
    """The result of a survey of the cell and of a close look at each rough place.

    Attributes:
        sharp: The places, other than the declared ones, that no step resolves.
        narrow: The smooth features that are narrower than a step of the survey.
        idle: The axes on which the function does not depend.
        bounded: Whether all that is rough are jumps and kinks, with no peak among them.
        points: The isolated singular points, declared or found, with their true orders.
        departure: A bound on the part of the mean near these that does not follow the orders.
        rough: Why no mesh will do, if so.
    """

    survey: Mesh
    mean: Any
    sharp: list[Feature]
    narrow: list[Feature]
    idle: list[int] = field(default_factory=list)
    bounded: bool = False
    points: list[Singularity] = field(default_factory=list)
    departure: float = 0.0
    rough: str = ""

    @property
    def coarsest(self) -> int:
        """The points an axis of a mesh that feels every smooth feature."""
        return max((int(0.1 / feature.step) for feature in self.narrow), default=1)


def search(job: Job) -> Findings:
    """Survey the cell, and follow its rough places."""
    mesh = survey_mesh(job.dim, job.budget.left / 8)
    values = job(mesh.points)
    scalars = job.projected(values)
    if np.count_nonzero(~np.isfinite(scalars)) > mesh.size / 100:
        require_finite(scalars, mesh.points)
    known = [np.array(s.at) for s in job.f.singularities]
    features = find_features(job.periodic, mesh, scalars, known, job.budget.left / 3)
    # What stays below the tolerance at every scale is left to the meshes. It may be noise.
    faint = max(1e-6 * job.size, job.allowed(job.size))
    features = [feature for feature in features if feature.height > faint]
    sharp = distinct([feature for feature in features if not feature.resolved])
    sharp += _at_symmetric_points(job, [*known, *(feature.at for feature in sharp)])
    singular = [*known, *(feature.at for feature in sharp)]
    narrow = [
        x
        for x in distinct([x for x in (*features, *job.features) if x.resolved])
        if _is_narrow(x, mesh)
        and all(abs(wrap(x.at - at)).max() > _slope(x.step) for at in singular)
    ]
    mean = np.where(np.isfinite(values), values, 0.0).mean(axis=0)
    idle = _idle_axes(job, scalars.reshape(mesh.shape), [*sharp, *narrow])
    ceiling = 64 * np.nanmax(abs(scalars))  # the most that a jump adds to a sixth difference
    bounded = bool(sharp) and not (known or narrow) and all(x.height < ceiling for x in sharp)
    return Findings(mesh, mean, sharp, narrow, idle, bounded)


def measure(job: Job, found: Findings, departures: Sequence[float]) -> None:
    """Add the singular points to the findings. `departures` are those of the declared ones."""
    f, declared = job.periodic, job.f.singularities
    if len(departures) < len(declared):
        found.points, found.rough = list(declared), _UNCHECKED
    for singularity, departure in zip(declared, departures, strict=False):
        claim, reach = points.Point(singularity, departure), 2 / found.survey.shape[0]
        if point := points.verified(f, claim, reach) if job.budget.left > points.COST else claim:
            _add(job, found, point)
        else:  # It is smooth there, but the survey has passed over it.
            [peak] = zoom(f, np.array([singularity.at]), reach)
            found.narrow += [peak] * _is_narrow(peak, found.survey)
    if len(found.sharp) > _MOST_POINTS.get(job.dim, 8):
        found.rough = _rough(found.sharp[0].at)
    for at, step, *_ in found.sharp:
        if found.rough:
            return
        affordable = job.budget.left > points.COST
        alone = affordable and not beside(f, at, budget=job.budget.left / 4)
        if alone and (measured := points.measured_point(f, at, 4 * step)):
            _add(job, found, measured)
        else:
            found.rough = _rough(at)


def _add(job: Job, found: Findings, point: points.Point) -> None:
    singularity, departure, doubt = point
    divergent = singularity.order <= 1e-6 - job.dim
    if divergent and not departure:
        raise NotIntegrableError(
            f"The function has a singularity of {singularity}, in units of the period, so it is "
            f"not integrable in {job.dim} dimension(s). The order must be greater than {-job.dim}."
        )
    if divergent or doubt > 1e-6 or departure > job.allowed(job.size) / 4:
        found.rough = _rough(singularity.at)
    if not divergent and not any(map(singularity.coincides, found.points)):
        found.points.append(singularity)
        # The mean of r^γ changes with γ about like this.
        found.departure += (
            departure + doubt * job.size / min(job.dim + singularity.order, 1) ** 2 / 10
        )


def _at_symmetric_points(job: Job, known: Sequence[Reals]) -> list[Feature]:
    """On a coarse survey a smooth part can outweigh a weak point. The likeliest are measured."""
    if job.dim < 3 or job.budget.left < points.COST:
        return []
    likely = [np.full(job.dim, x) for x in (0.0, 0.5)]
    new = [at for at in likely if all(abs(wrap(at - other)).max() > 0.04 for other in known)]
    bare = replace(job.periodic, singularities=())
    singular = [at for at in new if points.is_singular(measure_order(bare, at))]
    return [Feature(at, 0.0, False, math.inf) for at in singular]


def _is_narrow(feature: Feature, survey: Mesh) -> bool:
    return bool(feature.step * survey.shape[0] < 0.2)


def _slope(step: float) -> float:
    """The distance within which a feature that this step resolves is a singular point's slope."""
    return max(60 * step, min(400 * step, 0.05))


def _idle_axes(job: Job, values: Array, features: Sequence[Feature]) -> list[int]:
    idle = [axis for axis in range(job.dim) if (values == values.take([0], axis)).all()]
    if not 0 < len(idle) < job.dim or not features:
        return []
    return idle if keeps(job, features, lambda x: x + 0.37 * np.isin(range(job.dim), idle)) else []


def keeps(job: Job, features: Sequence[Feature], move: Callable[[Reals], Reals]) -> bool:
    """Whether a symmetry holds at the features: a jump may move too little to show elsewhere."""
    steps = np.random.default_rng(0).uniform(-4, 4, (16, job.dim))
    near = np.reshape([x.at + x.step * steps for x in features], (-1, job.dim))
    return np.allclose(job.periodic(near), job.periodic(move(near)), 1e-9, 0.0, equal_nan=True)


def _rough(at: Any) -> str:
    return (
        f"Near {point_in_words(at)} the function is singular or sharply peaked, and not as at an "
        "isolated point of some order. The budget did not resolve that; raise max_evaluations."
    )
