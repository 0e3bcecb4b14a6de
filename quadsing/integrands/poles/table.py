"""f = F Π g: a trigonometric polynomial F, and one `Kernel` g for each pole."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import linalg
from scipy.sparse.linalg import LinearOperator, cg

from quadsing.arrays import Array, Reals
from quadsing.integrands.poles import polynomials
from quadsing.integrands.poles.kernel import Kernel
from quadsing.integrands.singularity import Singularity
from quadsing.lattices.mesh import ROUNDING, Mesh, wrap

#: This near to a zero of F, its terms cancel. Its Taylor polynomial, of so many terms, does not.
_NEAR, _TERMS = 0.01, 10


class Pole(NamedTuple):
    """At `place`, the function is a smooth one over |x|^(2 power)."""

    place: Singularity
    power: int

    @property
    def zeros(self) -> int:
        """The order to which F must vanish there, for the function to have its declared order."""
        return round(self.place.order) + 2 * self.power

    def offset(self, x: Any, xp: Any = np) -> Any:
        """From the nearest image of the point, or across the nearest image of the set."""
        d = len(self.place.at)
        weights = enumerate(self.place.coefficients)
        y = sum(a * x[..., n * d : (n + 1) * d] for n, a in weights if a) - np.array(self.place.at)
        return y - xp.round(y)


@dataclass(frozen=True, eq=False)
class Table:
    """The formula, with F's `coefficients`. `at_poles` holds the values at singular points."""

    coefficients: Array
    kernel: Kernel
    poles: Sequence[Pole]
    at_poles: Sequence[complex] = ()

    def __call__(self, x: Any, xp: Any = np) -> Any:
        """At points [..., axis], by NumPy or by `jax.numpy`. A singular set has no value."""
        offsets = [pole.offset(x, xp) for pole in self.poles]
        distances = [xp.abs(y).max(-1) for y in offsets]
        f = polynomials.value(self.coefficients, x, xp)
        for y, distance, terms in zip(offsets, distances, self._near_zeros, strict=True):
            if terms is not None:
                powers = xp.stack([y**j for j in range(_TERMS)], axis=-1)
                near = polynomials.contracted(terms, [powers[..., i, :] for i in range(terms.ndim)])
                f = xp.where(distance < _NEAR, near, f)
        for y, pole in zip(offsets, self.poles, strict=True):
            f = f * self.kernel(y, xp) ** pole.power
        for distance, value in zip(distances, self.at_poles, strict=False):
            f = xp.where(distance < ROUNDING, value, f)
        return f

    def on_mesh(self, mesh: Mesh) -> Array:
        """In one variable, the values [node]. The polynomials are summed one axis at a time."""
        nodes = polynomials.axis_nodes(mesh)
        f, near = polynomials.on_product(self.coefficients, nodes), np.zeros(mesh.shape, bool)
        with np.errstate(divide="ignore", invalid="ignore"):
            for pole in self.poles:
                offsets = [wrap(x - at) for x, at in zip(nodes, pole.place.at, strict=True)]
                f = f * self.kernel.on_product(offsets) ** pole.power
                near[np.ix_(*(abs(y) < _NEAR for y in offsets))] = True
            if near.any():
                f[near] = self(mesh.points[near.ravel()])
        return f.ravel()

    @cached_property
    def _near_zeros(self) -> list[Array | None]:
        found: list[Array | None] = []
        for pole in self.poles:
            found.append(None)
            if pole.zeros and not pole.place.on:
                terms = polynomials.taylor_terms(self.coefficients, pole.place.at, _TERMS)
                found[-1] = np.where(np.indices(terms.shape).sum(0) < pole.zeros, 0, terms)
        return found


def with_zeros(coefficients: Array, poles: Sequence[Pole], d: int) -> Array:
    """The nearest polynomial that vanishes as the poles' orders demand.

    Interpolation leaves F a value of the size of its error there, which would be a stronger pole.
    """
    variables = coefficients.ndim // d
    order = np.arange(coefficients.ndim).reshape(variables, d).T.ravel()
    by_axis = coefficients.transpose(order)  # [x1_1, x2_1, x1_2, ...]
    shape = np.reshape(by_axis.shape, (d, variables))
    conditions = [term for pole in poles for term in _conditions(pole, shape)]

    def projections(flat: Array) -> Array:
        tensor = flat.reshape(shape.prod(axis=1))
        parts = (polynomials.along_axes(tensor, rows) for rows in conditions)
        pairs = zip(parts, conditions, strict=True)
        return np.ravel(sum(polynomials.along_axes(p, [r.T for r in rows]) for p, rows in pairs))

    if not conditions:
        return coefficients
    # Conjugate gradients stay in the sum of the conditions' spans, and so project onto it.
    operator = LinearOperator((by_axis.size,) * 2, projections, dtype=by_axis.dtype)
    rounding = 1e-16 * np.linalg.norm(by_axis)
    excess, _ = cg(operator, projections(by_axis.ravel()), rtol=0, atol=rounding, maxiter=200)
    return np.asarray((by_axis - excess.reshape(by_axis.shape)).transpose(np.argsort(order)))


def _conditions(pole: Pole, shape: Array) -> list[list[Reals]]:
    """For each derivative that must vanish, orthonormal rows along each axis.

    Their products are orthonormal too, and span the conditions on the coefficients.
    """
    by_axis = []
    for at, counts in zip(pole.place.at, shape.tolist(), strict=True):
        steps: list[Reals] = []
        for j in range(pole.zeros):
            rows = _derivative_on(pole.place, at, counts, j)
            size = np.linalg.norm(rows, 2)
            for earlier in steps * 2:
                rows = rows - rows @ earlier.T @ earlier
            _, values, basis = linalg.svd(rows, full_matrices=False)
            steps.append(basis[values > 1e-9 * size])
        by_axis.append(steps)
    indices = itertools.product(range(pole.zeros), repeat=len(shape))
    return [
        [steps[j] for steps, j in zip(by_axis, alpha, strict=True)]
        for alpha in indices
        if sum(alpha) < pole.zeros
    ]


def _derivative_on(place: Singularity, at: float, counts: list[int], j: int) -> Reals:
    """From one axis's coefficients to a derivative across the place, at enough points along it."""
    if not place.on:
        return np.asarray(polynomials.waves(np.array([at]), counts[0], j))
    (a, b), along = place.coefficients, np.arange(sum(counts)) / sum(counts)
    x1, x2 = (along, at - a * along) if b else (np.full_like(along, at), along)
    first = polynomials.waves(x1, counts[0], 0 if b else j)
    second = polynomials.waves(x2, counts[1], j if b else 0)
    return np.asarray(first[:, :, None] * second[:, None]).reshape(len(along), -1)
