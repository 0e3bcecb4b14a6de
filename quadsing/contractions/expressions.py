"""Sums and products of four-index tensors, written with index letters.

An index stands for a node k of the mesh and a component. The letters I to L have the components of
a first range, and all others those of a second. An index that occurs twice in a product is summed
over both, subject to the conservation of momentum in each tensor.
"""

from abc import ABC, abstractmethod
from collections import defaultdict
from dataclasses import dataclass
from typing import TypeAlias

FIRST_RANGE = "IJKL"

#: A sum of products, as the coefficient of each product.
Monomials: TypeAlias = dict[tuple["Tensor", ...], float]


class Expression(ABC):
    @property
    @abstractmethod
    def signs(self) -> dict[str, int]:
        """The free indices: +1 for a momentum that leaves, −1 for one that enters."""

    @abstractmethod
    def expand(self) -> Monomials:
        """Multiply out and collect. Of 𝒫(x), only x is listed."""

    def __add__(self, other: "Expression") -> "Sum":
        return Sum(_terms(self) + _terms(other))

    def __sub__(self, other: "Expression") -> "Sum":
        return self + -1 * other

    def __rmul__(self, number: float) -> "Sum":
        return Sum(tuple((number * weight, term) for weight, term in _terms(self)))

    def __matmul__(self, other: "Expression") -> "Product":
        return Product(self, other)


@dataclass(frozen=True)
class Tensor(Expression):
    """A coefficient ⟨PQ|RS⟩, or the unknown t_RS^PQ. One line runs from R to P, one from S to Q."""

    unknown: bool
    indices: str  # "PQRS"

    @property
    def signs(self) -> dict[str, int]:
        return dict(zip(self.indices, (1, 1, -1, -1), strict=True))

    @property
    def vertices(self) -> tuple[str, str]:
        """The pairs "PR" and "SQ", which have the same momentum transfer."""
        p, q, r, s = self.indices
        return p + r, s + q

    @property
    def canonical(self) -> "Tensor":
        """One of the two spellings that differ by the order of the lines."""
        p, q, r, s = self.indices
        return Tensor(self.unknown, min(self.indices, q + p + s + r))

    def expand(self) -> Monomials:
        return {(self,): 1.0}

    def __str__(self) -> str:
        leaving, entering = self.indices[:2], self.indices[2:]
        return f"t_{entering}^{leaving}" if self.unknown else f"<{leaving}|{entering}>"


@dataclass(frozen=True)
class Product(Expression):
    left: Expression
    right: Expression

    @property
    def signs(self) -> dict[str, int]:
        left, right = self.left.signs, self.right.signs
        return {x: sign for x, sign in (left | right).items() if (x in left) != (x in right)}

    def expand(self) -> Monomials:
        return {
            tuple(sorted(left + right, key=lambda tensor: tensor.unknown)): a * b
            for left, a in self.left.expand().items()
            for right, b in self.right.expand().items()
        }


@dataclass(frozen=True)
class Sum(Expression):
    terms: tuple[tuple[float, Expression], ...]

    @property
    def signs(self) -> dict[str, int]:
        return self.terms[0][1].signs

    def expand(self) -> Monomials:
        total: Monomials = defaultdict(float)
        for weight, term in self.terms:
            for product, coefficient in term.expand().items():
                total[product] += weight * coefficient
        return {product: coefficient for product, coefficient in total.items() if coefficient}


@dataclass(frozen=True)
class Permuted(Expression):
    """𝒫(x) = x_IJ^AB + x_JI^BA."""

    inner: Expression

    @property
    def signs(self) -> dict[str, int]:
        return self.inner.signs

    def expand(self) -> Monomials:
        return self.inner.expand()


def _terms(expression: Expression) -> tuple[tuple[float, Expression], ...]:
    return expression.terms if isinstance(expression, Sum) else ((1.0, expression),)
