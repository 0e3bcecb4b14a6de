"""The scientific choices of one calculation, checked before any work is done."""

import re
from dataclasses import dataclass

from quadsing.errors import InputError, choose

METHODS = ("exchange", "mp2", "mp3", "ccd(n)", "ccd", "rpa", "rpa-sosex")
MADELUNG = ("none", "orbitals", "eri", "both")
CORRECTIONS = ("zeta", "structure-factor", "head-wing")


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
        if self.correction is not None:
            choose("correction", self.correction, CORRECTIONS)
            self._check_correction()

    @property
    def iterations(self) -> int | None:
        """The n of ccd(n)."""
        return int(self.method[4:-1]) if self.method.startswith("ccd(") else None

    @property
    def ladders(self) -> bool:
        """Whether the method contracts amplitudes with ERIs of order −2."""
        return self.method in ("mp3", "ccd") or (self.iterations or 1) > 1

    @property
    def shifts_orbitals(self) -> bool:
        return self.madelung in ("orbitals", "both")

    @property
    def shifts_eris(self) -> bool:
        return self.madelung in ("eri", "both")

    def missing_shifts(self, punctured_exchange: bool) -> int:
        """How many of the places that need the Madelung constant go without it: 0, 1 or 2."""
        if self.method == "exchange":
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
        if self.correction != "zeta" and (self.ladders or self.method == "exchange"):
            raise InputError(
                f"The {self.correction} correction is defined for mp2, rpa and rpa-sosex, "
                f"not for {self.method}. Use correction='zeta'."
            )


def method_name(name: object) -> str:
    """The standard spelling of a method: 'CCD (2)' is 'ccd(2)'."""
    text = re.sub(r"\s", "", name).lower() if isinstance(name, str) else name
    if isinstance(text, str) and (match := re.fullmatch(r"ccd\((.*)\)", text)):
        if not re.fullmatch(r"[0-9]{1,4}", match[1]) or int(match[1]) < 1:
            raise InputError(
                f"The method {name!r} needs a number of iterations from 1 to 9999, as in 'ccd(2)'."
            )
        return f"ccd({int(match[1])})"
    return choose("method", text, METHODS)
