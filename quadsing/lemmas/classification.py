"""From singularities alone: the lemma that applies, its hypotheses, and the rate.

Xing and Lin, *Finite-size effects in periodic coupled cluster*, Table V.1. Beyond the lemmas the
rate is the leading power of the error's expansion: d + γ from each singularity, and 2 d + Σ γ
from each point where singular sets cross.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from quadsing.display import fields_as_html
from quadsing.integrands.classes import SingularityClass
from quadsing.integrands.integrand import Integrand
from quadsing.integrands.singularity import Singularity
from quadsing.lattices.mesh import Mesh, wrap
from quadsing.rates.wording import rate_in_words
from quadsing.rules.singular_nodes import TOO_NEAR, on_every_variable, steps_off_mesh

_POWERS = 8


@dataclass(frozen=True, repr=False)
class Classification:
    """What theory says about the error of the punctured rule.

    Attributes:
        nearest: The lemma whose form the integrand has.
        failures: The hypotheses of that lemma which do not hold.
        rate: The error is O(m^-rate); `math.inf` if it decays faster than any power.
        powers: The first powers of 1/m that the error may hold. A repeated one has a logarithm.
    """

    nearest: str
    failures: tuple[str, ...]
    rate: float
    powers: tuple[float, ...]

    @property
    def lemma(self) -> str | None:
        """The lemma that proves the rate, or None if a hypothesis fails."""
        return None if self.failures else self.nearest

    def __repr__(self) -> str:
        decay = "faster than any power" if math.isinf(self.rate) else f"as m^-{self.rate:g}"
        if self.lemma:
            return f"By Lemma {self.lemma} the error decays {decay}."
        if not self.powers:
            return f"Outside Lemma {self.nearest}: {'; '.join(self.failures)}. No rate follows."
        return (
            f"Outside Lemma {self.nearest}: {'; '.join(self.failures)}. "
            f"By its expansion the error decays {decay}."
        )

    def _repr_html_(self) -> str:
        return fields_as_html(
            {
                "lemma": self.lemma or f"outside Lemma {self.nearest}",
                "since": "; ".join(self.failures),
                "error": rate_in_words(self.rate) if self.lemma or self.powers else "",
                "powers of 1/m": ", ".join(f"{power:g}" for power in self.powers),
            }
        )


def classify(f: Integrand | SingularityClass, mesh: Mesh | None = None) -> Classification:
    """Name the lemma and predict the rate. With a mesh, check the hypotheses on the mesh too."""
    kind = f.singularity_class if isinstance(f, Integrand) else f
    unlisted = [f.unlisted] if isinstance(f, Integrand) and f.unlisted else []
    if not kind.singularities:
        return Classification("12", tuple(unlisted), math.inf, ())
    mesh = mesh and on_every_variable(mesh, kind.d, kind.variables)
    strongest_first = sorted(kind.singularities, key=lambda s: s.order)
    nearest, failures = _nearest_lemma(strongest_first, kind.d, mesh)
    failures += [
        f"the singularity {s.place} has a logarithm" for s in strongest_first if s.logarithm
    ]
    powers = _powers(kind)
    return Classification(nearest, (*failures, *unlisted), powers[0], powers)


def _nearest_lemma(
    singularities: Sequence[Singularity], d: int, mesh: Mesh | None
) -> tuple[str, list[str]]:
    if len({s.on for s in singularities}) > 1:
        name = "18" if len(singularities) == 2 else "20"
        return name, [*_sets_failures(singularities), *_lemma_14_failures(singularities, d, mesh)]
    failures = list(_lemma_14_failures(singularities, d, mesh))
    [first, *others] = singularities
    # Lemma 16 with a smooth second factor covers one point that is off the mesh.
    off_mesh = mesh is not None and steps_off_mesh(first, mesh).any() and first.order <= 0
    if others or off_mesh:
        return "16", list(_lemma_16_failures(singularities, d, mesh))
    return "14", failures


def _too_strong(singularities: Sequence[Singularity], d: int) -> Iterator[str]:
    for s in singularities:
        if s.order < 1 - d:
            yield f"the {s} is below 1 − d = {1 - d}"


def _lemma_14_failures(
    singularities: Sequence[Singularity], d: int, mesh: Mesh | None
) -> Iterator[str]:
    yield from _too_strong(singularities, d)
    for s in singularities:
        if mesh and steps_off_mesh(s, mesh).any():
            yield f"the mesh {mesh} has no node {s.place}"


def _lemma_16_failures(
    singularities: Sequence[Singularity], d: int, mesh: Mesh | None
) -> Iterator[str]:
    [first, *others] = singularities
    if first.order > 0:
        yield f"the {first} is above 0"
    if len(others) > 1:
        yield f"there are {len(singularities)} singularities, not two"
    for s in others:
        if s.order < 0:
            yield f"a further singularity has {s}, not order 0"
    if mesh is None:
        return
    for s in singularities:
        if 0 < abs(steps_off_mesh(s, mesh)).max() < TOO_NEAR:
            yield f"the singularity {s.place} is much nearer than a step to a node, yet not on it"
    for a, b in itertools.combinations(singularities, 2):
        if np.linalg.norm(wrap(np.subtract(a.at, b.at)) * mesh.shape[:d]) < 0.5 - 1e-9:
            yield f"the singularities {a.place} and {b.place} are within half a step"


def _sets_failures(singularities: Sequence[Singularity]) -> Iterator[str]:
    forms = [s.on for s in singularities]
    if len(forms) > 3 or len(set(forms)) < len(forms) or {"x2-x1", "x2+x1"} <= set(forms):
        yield "no change of variables takes the sets to x1 = a, x2 = b and x2 ± x1 = c"
    elif len(forms) == 3 and not singularities[0].order <= 0 <= singularities[-1].order:
        yield "none of the three sets has order 0"


def _powers(kind: SingularityClass) -> tuple[float, ...]:
    starts = [(kind.d + s.order, s.logarithm) for s in kind.singularities]
    # Where three sets meet, their power has a logarithm if one of them has that power by itself.
    starts += [
        (
            2 * kind.d + order,
            len(sets) > 2 and any(abs(kind.d + order - s.order) < 1e-12 for s in sets),
        )
        for sets, order in kind.crossings()
    ]
    # Beside an infinite singularity, the rule misses the smooth part's value at one node.
    nodes = {float(kind.d) for s in kind.singularities if s.order < 0}
    powers = sorted({round(p + j, 12) for p, _ in starts for j in range(_POWERS)} | nodes)
    logarithms = [round(p, 12) for p, logarithm in starts if logarithm]
    return tuple(sorted(powers + sorted(set(logarithms)))[:_POWERS])
