"""The scientific choices of one calculation, checked before any work is done."""

from dataclasses import dataclass, replace
from functools import partial

from chem.corrections.madelung import Correction
from chem.corrections.older import HeadWing, Interpolation
from chem.corrections.zeta import Zeta
from chem.methods.catalogue import METHODS, Method, method_name
from chem.methods.ccd.solver import iterated_energy
from quadsing.errors import InputError, choose

MADELUNG = ("none", "orbitals", "eri", "both")
CORRECTIONS: dict[str, type[Correction]] = {
    "zeta": Zeta,
    "structure-factor": Interpolation,
    "head-wing": HeadWing,
}


@dataclass(frozen=True)
class Options:
    """A method and its finite-size treatment; see `chem.energy`."""

    method: str
    madelung: str = "both"
    staggered: bool = False
    correction: str | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "method", method_name(self.method))
        choose("madelung setting", self.madelung, MADELUNG)
        if self.staggered not in (True, False):
            raise InputError(f"`staggered` is {self.staggered!r}. Give True or False.")
        if self.staggered and self.ladders:
            raise InputError(
                f"{self.method} has no staggered form: its ladder terms pair orbitals of one mesh, "
                "so q = 0 remains. Leave out the staggering; the zeta correction does more."
            )
        if self.staggered and self.method == "hf":
            raise InputError(
                "hf has no staggered form: only its exchange part joins two meshes. Stagger the "
                "method 'exchange', or use the zeta correction."
            )
        if self.correction is not None:
            choose("correction", self.correction, CORRECTIONS)
            self._check_correction()

    @property
    def iterations(self) -> int | None:
        """The n of ccd(n)."""
        return int(self.method[4:-1]) if self.method.startswith("ccd(") else None

    @property
    def declaration(self) -> Method:
        if (n := self.iterations) is None:
            return METHODS[self.method]
        iterated = replace(METHODS["ccd(n)"], energy=partial(iterated_energy, n=n))
        return METHODS["mp2"] if n == 1 else iterated

    @property
    def treatment(self) -> Correction:
        """The correction that the method is handed."""
        places = self.shifts_orbitals, self.shifts_eris, self.madelung != "none"
        if self.correction == "zeta":
            return Zeta(*places, self.declaration.degree)
        return (CORRECTIONS[self.correction] if self.correction else Correction)(*places)

    @property
    def ladders(self) -> bool:
        return self.declaration.ladders

    @property
    def shifts_orbitals(self) -> bool:
        return self.madelung in ("orbitals", "both")

    @property
    def shifts_eris(self) -> bool:
        return self.madelung in ("eri", "both")

    def missing_shifts(self, punctured_exchange: bool) -> int:
        """How many of the places that need the Madelung constant go without it: 0, 1 or 2."""
        if not self.declaration.degree:
            return int(self.madelung == "none")
        in_orbitals = punctured_exchange and not self.shifts_orbitals
        return in_orbitals + (self.ladders and not self.shifts_eris)

    def __str__(self) -> str:
        choices = [self.method, f"madelung {self.madelung}", "staggered" * self.staggered]
        return ", ".join(filter(None, [*choices, self.correction]))

    def _check_correction(self) -> None:
        if self.staggered:
            raise InputError(
                f"The {self.correction} correction mends the node q = 0, which a staggered mesh "
                "does not have. Choose one of the two."
            )
        if self.correction != "zeta" and (self.ladders or not self.declaration.degree):
            raise InputError(
                f"The {self.correction} correction is defined for mp2, os-mp2, rpa and rpa-sosex, "
                f"not for {self.method}. Use correction='zeta'."
            )
