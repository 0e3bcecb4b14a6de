"""The building blocks of test integrands: smooth ones, and ones with a singular point.

All are JAX pytrees, so the members of a family share one compilation.
"""

from dataclasses import dataclass, field, replace
from typing import Any, Self

import jax
import jax.numpy as jnp
import numpy as np
from jax.tree_util import Partial

from quadsing.integrands.integrand import Integrand
from quadsing.integrands.singularity import Singularity


class Block:
    """A periodic function of one variable, centred on the point `at`."""

    at: tuple[float, ...]

    def __call__(self, x: Any) -> Any:
        raise NotImplementedError

    def singularities(self) -> list[Singularity]:
        """@private"""
        return []

    def integrand(self) -> Integrand:
        function = Partial(type(self).__call__, jax.tree.map(float, self))
        return Integrand(function, len(self.at), self.singularities())

    def moved(self, by: Any) -> Self:
        """@private x ↦ f(x − by)."""
        return replace(self, at=tuple(np.add(self.at, by).round(12).tolist()))  # type: ignore[type-var]


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Ripple(Block):
    """The smooth function Π_i (1 + heights_i cos(2π x_i + phases_i)), of mean 1."""

    heights: tuple[float, ...]
    phases: tuple[float, ...]

    @property
    def at(self) -> tuple[float, ...]:  # type: ignore[override]
        return (0.0,) * len(self.heights)

    def __call__(self, x: Any) -> Any:
        angles = 2 * np.pi * x + jnp.array(self.phases)
        return (1 + jnp.array(self.heights) * jnp.cos(angles)).prod(-1)

    def integrand(self) -> Integrand:
        return replace(super().integrand(), exact=1.0)

    def moved(self, by: Any) -> Self:
        return replace(self, phases=tuple(np.subtract(self.phases, 2 * np.pi * by).tolist()))


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Smooth(Block):
    """Π_i 1 / (poles_i − cos 2π(x_i − at_i)), for poles_i > 1: the form of Lemma 12."""

    poles: tuple[float, ...]
    at: tuple[float, ...]

    def __call__(self, x: Any) -> Any:
        return 1 / (jnp.array(self.poles) - jnp.cos(2 * np.pi * (x - jnp.array(self.at)))).prod(-1)

    @property
    def factors(self) -> tuple[Integrand, ...]:
        return (super().integrand(),)

    def integrand(self) -> Integrand:
        return replace(self.factors[0], exact=np.prod((np.square(self.poles) - 1) ** -0.5))


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Vanishing(Block):
    """(Σ_i slopes_i sin 2πy_i + sin² πy_i)^order, with y = x − at: smooth, with a zero there."""

    order: float
    at: tuple[float, ...]
    slopes: tuple[float, ...]

    def __call__(self, x: Any) -> Any:
        y = np.pi * (x - jnp.array(self.at))
        return (jnp.array(self.slopes) * jnp.sin(2 * y) + jnp.sin(y) ** 2).sum(-1) ** self.order


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Cosines(Block):
    """A periodic form of Π_i (y_i / |y|)^powers_i, with y = x − at."""

    powers: tuple[float, ...]
    at: tuple[float, ...]
    order = 0.0

    def __call__(self, x: Any) -> Any:
        y = np.pi * (x - jnp.array(self.at))
        distance = jnp.sqrt((jnp.sin(y) ** 2).sum(-1, keepdims=True))
        return ((jnp.sin(2 * y) / (2 * distance)) ** jnp.array(self.powers)).prod(-1)

    def singularities(self) -> list[Singularity]:
        return [Singularity(self.at, self.order)]


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Factor(Block):
    """constant + s^(order/2) (1 + even c⁴ + odd c cos πy_1) ripple(y), with y = x − at.

    Here s = Σ_i weights_i sin² πy_i is a periodic squared distance, and
    c = √(weights_1 / s) sin πy_1 tends to a direction cosine. An even part makes a rate sharp; an
    odd one cancels on a mesh that is symmetric about the point. With `logarithm` the power has the
    further factor log √s. The singular node takes its true value if it has one, and otherwise 0.
    """

    order: float
    at: tuple[float, ...]
    weights: tuple[float, ...]
    ripple: Ripple
    even: float = 0.0
    odd: float = 0.0
    constant: float = 0.0
    logarithm: bool = field(default=False, metadata={"static": True})

    @classmethod
    def standard(cls, dim: int, order: float, at: Any = 0.0) -> "Factor":
        """A mildly anisotropic factor with no symmetry, singular at a point that it may share."""
        weights = tuple(1 + 0.25 * axis for axis in range(dim))
        ripple = Ripple((0.15,) * dim, tuple(0.7 + axis for axis in range(dim)))
        return cls(order, tuple(np.broadcast_to(at, dim).tolist()), weights, ripple, 0.5, 0.4)

    def __call__(self, x: Any) -> Any:
        y = x - jnp.array(self.at)
        sines = jnp.sqrt(jnp.array(self.weights)) * jnp.sin(np.pi * y)
        s = (sines**2).sum(-1)
        c = sines[..., 0] / jnp.sqrt(s)
        angular = 1 + self.even * c**4 + self.odd * c * jnp.cos(np.pi * y[..., 0])
        radial = s ** (self.order / 2) * (jnp.log(s) / 2 if self.logarithm else 1)
        return self.constant + radial * angular * self.ripple(y)

    def singularities(self) -> list[Singularity]:
        value = self.constant if self.order > 0 else 0.0
        return [Singularity(self.at, self.order, value=value, logarithm=self.logarithm)]
