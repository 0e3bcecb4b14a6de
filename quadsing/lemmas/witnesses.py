"""Test integrands of each lemma's form, with their exact means."""

from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax.tree_util import Partial

from quadsing.arrays import Array
from quadsing.integrands.integrand import Integrand
from quadsing.integrands.singularity import FORMS
from quadsing.lattices.mesh import Mesh
from quadsing.lemmas import means
from quadsing.lemmas.factors import Factor, Ripple
from quadsing.rules.singular_nodes import puncture
from quadsing.rules.tiles import grid_values


@dataclass(frozen=True)
class Smooth:
    """Π_i 1 / (poles_i − cos 2π(x_i − at_i)), for poles_i > 1: the form of Lemma 12."""

    poles: tuple[float, ...]
    at: tuple[float, ...]

    @cached_property
    def factors(self) -> tuple[Integrand, ...]:
        function = Partial(_poles, np.array(self.poles), np.array(self.at))
        return (Integrand(function, len(self.at)),)

    def integrand(self) -> Integrand:
        return replace(self.factors[0], exact=np.prod((np.square(self.poles) - 1) ** -0.5))


@dataclass(frozen=True)
class OnePoint:
    """One singular factor: the form of Lemma 14."""

    f: Factor

    @cached_property
    def factors(self) -> tuple[Integrand, ...]:
        return (self.f.integrand(),)

    def integrand(self) -> Integrand:
        return replace(self.factors[0], exact=means.mean(self.f))


@dataclass(frozen=True)
class TwoPoints:
    """f(x) g(x): the form of Lemma 16."""

    f: Factor
    g: Factor

    @cached_property
    def factors(self) -> tuple[Integrand, ...]:
        return self.f.integrand(), self.g.integrand()

    def integrand(self) -> Integrand:
        first, second = self.factors
        return replace(first * second, exact=means.mean_of_product(self.f, self.g))


@dataclass(frozen=True)
class TwoVariables:
    """f(x1) g(x2) h(x2 + sign x1): the form of Lemma 18 if h is smooth, or else of Lemma 20.

    A singular h is placed where the sets of f and g cross.
    """

    f: Factor
    g: Factor
    h: Factor | Ripple
    sign: int = -1

    @cached_property
    def parts(self) -> dict[str, Integrand]:
        """Each function of one variable, under the name of its argument."""
        h = self.h
        if isinstance(h, Factor):
            h = replace(h, at=tuple(np.add(self.g.at, self.sign * np.array(self.f.at))))
        third = "x2+x1" if self.sign > 0 else "x2-x1"
        return {"x1": self.f.integrand(), "x2": self.g.integrand(), third: h.integrand()}

    @cached_property
    def factors(self) -> tuple[Integrand, ...]:
        f, g, h = (part.of(form) for form, part in self.parts.items())
        return (f, g, h) if h.singularities else (f * h, g)

    def integrand(self) -> Integrand:
        f, g, h = (part.of(form) for form, part in self.parts.items())
        exact = means.mean_of_coupled(self.f, self.g, self.h, self.sign)
        return replace(f * g * h, exact=exact, mesh_sum=partial(_convolved, self.parts))


Witness = Smooth | OnePoint | TwoPoints | TwoVariables


def _poles(poles: jax.Array, at: jax.Array, x: Any) -> Any:
    return 1 / (poles - jnp.cos(2 * np.pi * (x - at))).prod(-1)


def _convolved(parts: dict[str, Integrand], mesh: Mesh) -> float:
    """The rule's double sum as a discrete convolution, in O(m^d log m) steps."""
    f, g, h = (
        np.fft.fftn(_node_values(part, mesh, sum(FORMS[form])), norm="forward")
        for form, part in parts.items()
    )
    return float(((f.conj() if "x2+x1" in parts else f) * g.conj() * h).sum().real)


def _node_values(f: Integrand, mesh: Mesh, shifts: int) -> Array:
    """f at (n + shifts × the mesh's shift) / m, with its singular node replaced."""
    offset = shifts * np.array(mesh.shift) / mesh.shape
    unshifted = Mesh(mesh.shape)
    values = grid_values(f, [np.arange(m) / m + x for m, x in zip(mesh.shape, offset, strict=True)])
    for s in f.singularity_class.shifted(-offset).singularities:
        target, value = puncture(s, unshifted)
        if target.min() >= 0:
            values[tuple(target)] = value
    return values
