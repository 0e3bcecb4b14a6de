"""The terms of CCD as diagrams: their momenta, and the singularities that follow from them."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np

from chem.methods.ccd.equation import ENERGY, HOLES, eri, right_side, t
from quadsing.arrays import Integers, Reals
from quadsing.contractions.expressions import Tensor
from quadsing.errors import choose
from quadsing.integrands.classes import SingularityClass
from quadsing.integrands.poles.table import Pole
from quadsing.integrands.singularity import Singularity
from quadsing.lattices.mesh import ROUNDING, wrap

#: A momentum is an integer combination of the variables x1, x2 and of three fixed momenta.
X1, X2, KI, KJ, KA = np.eye(5, dtype=np.intp)


@dataclass(frozen=True, eq=False)
class Diagram:
    """A product of ERIs and amplitudes, and the momentum of each of its indices."""

    factors: tuple[Tensor, ...]
    momenta: Mapping[str, Integers]

    @classmethod
    def routed(cls, factors: tuple[Tensor, ...], known: Mapping[str, Integers]) -> "Diagram":
        """Follow conservation from the `known` momenta. Each loop that is left gets a variable."""
        momenta, variables = dict(known), [X1, X2]
        while unknown := {x for factor in factors for x in factor.indices} - momenta.keys():
            factor = next((f for f in factors if len(unknown & f.signs.keys()) == 1), None)
            if factor is None:
                momenta[min(unknown, key=lambda x: (x not in HOLES, x))] = variables.pop(0)
            else:
                (last,) = unknown & factor.signs.keys()
                others = np.sum([s * momenta[x] for x, s in factor.signs.items() if x != last], 0)
                momenta[last] = -factor.signs[last] * others
        return cls(factors, momenta)

    @property
    def variables(self) -> int:
        return 1 + any(k[1] for k in self.momenta.values())

    @property
    def open_indices(self) -> str:
        """The indices that occur once, whose bands are given rather than summed."""
        letters = "".join(factor.indices for factor in self.factors)
        return "".join(x for x in letters if letters.count(x) == 1)

    def transfer(self, factor: Tensor) -> Integers:
        p, r = factor.vertices[0]
        return self.momenta[r] - self.momenta[p]

    def singularity_class(
        self, fixed: Reals, bands: Mapping[str, range], axes: list[int]
    ) -> SingularityClass:
        """Each factor is singular where its transfer vanishes (Xing and Lin, section V.2).

        The order is minus the number of its vertices whose two bands can be the same. `fixed`
        holds the three fixed momenta in rows; the variables run along `axes`.
        """
        d, places = len(axes), self._places(fixed, bands, axes)
        classes = (SingularityClass([place], d, self.variables) for place in places)
        return math.prod(classes, start=SingularityClass([], d, self.variables))

    def poles(self, fixed: Reals, bands: Mapping[str, range], axes: list[int]) -> list[Pole]:
        """Each singularity, with the number of Coulomb kernels that meet there."""
        places = [*self._places(fixed, bands, axes)]
        kind = self.singularity_class(fixed, bands, axes)
        return [Pole(s, sum(map(s.coincides, places))) for s in kind.singularities]

    def _places(
        self, fixed: Reals, bands: Mapping[str, range], axes: list[int]
    ) -> Iterator[Singularity]:
        for factor in self.factors:
            transfer = self.transfer(factor)
            form, offset = transfer[: self.variables], transfer[2:] @ fixed
            if form.any() and np.all(abs(wrap(np.delete(offset, axes))) < ROUNDING):
                order = -sum(bool({*bands[p]} & {*bands[r]}) for p, r in factor.vertices)
                on, sign = (form.tolist(), 1) if len(form) == 2 else (None, form[0])
                # Only q + G = 0 is dropped at the node; the rest of the factor is kept.
                yield Singularity(-sign * offset[axes], order, on, value="keep")

    def __str__(self) -> str:
        return " ".join(map(str, self.factors))


@cache
def diagrams() -> dict[str, Diagram]:
    """The two energy terms, then the linear and the quadratic terms of the amplitude equation."""
    amplitude_terms = sorted((term for term in right_side().expand() if len(term) > 1), key=len)
    routed = [
        *(Diagram.routed(term, {"I": KI, "J": KJ}) for term in ENERGY.expand()),
        *(
            Diagram.routed(term, {"I": KI, "J": KJ, "A": KA, "B": KI + KJ - KA})
            for term in amplitude_terms
        ),
    ]
    return {str(diagram): diagram for diagram in routed}


def term_names() -> list[str]:
    """The names that `term` takes: energy terms, linear terms, then quadratic terms."""
    return list(diagrams())


def find_diagram(name: str) -> Diagram:
    """The term with this name, whatever its spacing and its order of factors and of electrons."""
    text = re.sub(r"[\s{}]", "", str(name)).replace("⟨", "<").replace("⟩", ">")
    pattern = r"<(\w\w\|\w\w)>|t_(\w\w)\^(\w\w)"
    factors = [eri(v) if v else t(holes, up) for v, holes, up in re.findall(pattern, text)]
    if not re.sub(pattern, "", text):
        for diagram in diagrams().values():
            if _signature(diagram.factors) == _signature(tuple(factors)):
                return diagram
    return diagrams()[choose("term", name, diagrams())]


def _signature(factors: tuple[Tensor, ...]) -> list[str]:
    return sorted(str(factor.canonical) for factor in factors)
