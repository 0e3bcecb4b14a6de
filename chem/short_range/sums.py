"""The screened lattice sums at Γ."""

from dataclasses import dataclass
from typing import Any

from chem.short_range.checks import warn_of_quadrature
from chem.short_range.problems import Screening, ThreeCenterSums, TwoCenterSums
from quadsing.arrays import Reals
from quadsing.display import fields_as_html


@dataclass(frozen=True, eq=False, repr=False)
class LatticeSum:
    """Periodic integrals, and the number of shell integrals that passed the screening.

    `count` is the paper's cost, Eq. 61. It includes the terms that symmetry gave for free.
    """

    values: Reals
    count: int
    omega: float
    precision: float
    estimator: str
    prefactor: str = "raised"

    def __repr__(self) -> str:
        return (
            f"LatticeSum(shape {self.values.shape}, {self.count:,} shell integrals, "
            f"ω = {self.omega:g}, precision {self.precision:g}, estimator {self.estimator}"
            + ", the paper's prefactor" * (self.prefactor == "paper")
            + ")"
        )

    def _repr_html_(self) -> str:
        return fields_as_html(
            {
                "shape": self.values.shape,
                "shell integrals": f"{self.count:,}",
                "ω": self.omega,
                "precision": self.precision,
                "estimator": self.estimator,
                "prefactor": self.prefactor,
            }
        )


def two_center(
    auxcell: Any,
    omega: float,
    precision: float,
    estimator: str = "Olvl",
    *,
    symmetry: bool = True,
    prefactor: str = "raised",
) -> LatticeSum:
    """L_ab = Σ_m (a_m | erfc(ωr)/r | b), of shape (naux, naux); Ye and Berkelbach, Algorithm 1.

    `omega` is in 1/Bohr, and `precision` is the absolute error to aim for in each entry.
    `estimator` is `O0v0`, `O0vl`, `Olv0` or `Olvl`; only the last keeps within ten times the
    precision. `symmetry=False` ignores the space group, which costs time and changes nothing else.
    `prefactor="paper"` takes Eqs. 59 and 60 as they are, with which a dense crystal of diffuse
    functions can miss the precision; by default they are raised there.
    """
    screening = Screening(estimator, precision, prefactor)
    return _result(TwoCenterSums(auxcell, omega, [screening], symmetry), screening)


def three_center(
    cell: Any,
    auxcell: Any,
    omega: float,
    precision: float,
    estimator: str = "ME",
    *,
    symmetry: bool = True,
    prefactor: str = "raised",
) -> LatticeSum:
    """L_abc = Σ_mn (a_m b_n | erfc(ωr)/r | c), of shape (nao, nao, naux); Algorithm 2.

    `estimator` is `ISF`, `ISFQ0`, `ISFQl` or `ME`; the first misses the precision by orders of
    magnitude. The other arguments are those of `two_center`.
    """
    screening = Screening(estimator, precision, prefactor)
    return _result(ThreeCenterSums(cell, auxcell, omega, [screening], symmetry), screening)


def count_two_center(
    auxcell: Any,
    omega: float,
    precision: float,
    estimator: str = "Olvl",
    *,
    prefactor: str = "raised",
) -> int:
    """The `count` of `two_center`, without evaluating its terms."""
    return TwoCenterSums(auxcell, omega, [Screening(estimator, precision, prefactor)]).counts()[0]


def count_three_center(
    cell: Any,
    auxcell: Any,
    omega: float,
    precision: float,
    estimator: str = "ME",
    *,
    prefactor: str = "raised",
) -> int:
    """The `count` of `three_center`, without evaluating its terms or storing its values."""
    return ThreeCenterSums(
        cell, auxcell, omega, [Screening(estimator, precision, prefactor)]
    ).counts()[0]


def _result(sums: TwoCenterSums | ThreeCenterSums, screening: Screening) -> LatticeSum:
    estimator, precision, prefactor = screening
    warn_of_quadrature(precision, sums.largest)
    values, count = sums.values()[0], sums.counts()[0]
    return LatticeSum(values, count, sums.omega, float(precision), estimator, prefactor)
