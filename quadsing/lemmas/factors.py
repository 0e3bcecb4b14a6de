"""The building blocks of test integrands: a smooth ripple and a factor with one singular point.

Both are JAX pytrees, so all members of a family share one compilation.
"""

from dataclasses import dataclass
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax.tree_util import Partial

from quadsing.integrands.integrand import Integrand
from quadsing.integrands.singularity import Singularity


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Ripple:
    """The smooth function Π_i (1 + heights_i cos(2π x_i + phases_i)), of mean 1."""

    heights: tuple[float, ...]
    phases: tuple[float, ...]

    def __call__(self, x: Any) -> Any:
        angles = 2 * np.pi * x + jnp.array(self.phases)
        return (1 + jnp.array(self.heights) * jnp.cos(angles)).prod(-1)

    def integrand(self) -> Integrand:
        return Integrand(Partial(Ripple.__call__, self), len(self.heights), exact=1.0)


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Factor:
    """constant + s^(order/2) (1 + even c⁴ + odd c cos πy_1) ripple(y), with y = x − at.

    Here s = Σ_i weights_i sin² πy_i is a periodic squared distance, and
    c = √(weights_1 / s) sin πy_1 tends to a direction cosine. An even part makes a rate sharp; an
    odd one cancels on a mesh that is symmetric about the point.
    """

    order: float
    at: tuple[float, ...]
    weights: tuple[float, ...]
    ripple: Ripple
    even: float = 0.0
    odd: float = 0.0
    constant: float = 0.0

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
        return self.constant + s ** (self.order / 2) * angular * self.ripple(y)

    def integrand(self) -> Integrand:
        """Its singular node takes its true value if it has one, and otherwise zero."""
        value = self.constant if self.order > 0 else 0.0
        point = Singularity(self.at, self.order, value=value)
        floats = jax.tree.map(float, self)
        return Integrand(Partial(Factor.__call__, floats), len(self.at), [point])
