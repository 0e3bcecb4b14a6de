"""The methods. Each is a function from a `Calculation` to its `Parts`, and one line here."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from chem.methods.ccd.solver import ccd_energy, iterated_energy
from chem.methods.exchange import exchange_energy
from chem.methods.hartree_fock import hartree_fock_energy
from chem.methods.mp2 import mp2_energy, opposite_spin_energy
from chem.methods.reference import Calculation
from chem.methods.result import Parts
from chem.methods.rings import sosex_energy
from chem.methods.rpa import rpa_energy
from quadsing.errors import InputError, choose


@dataclass(frozen=True)
class Method:
    energy: Callable[[Calculation], Parts]
    #: The degree in q̂ that a correction must resolve. Each ERI in a ring brings two, and long
    #: rings fall off geometrically. 0 is for a method with no virtual orbitals.
    degree: int
    #: Whether it contracts amplitudes with ERIs of order −2.
    ladders: bool = False


METHODS = {
    "hf": Method(hartree_fock_energy, 0),
    "exchange": Method(exchange_energy, 0),
    "mp2": Method(mp2_energy, 4),
    "os-mp2": Method(opposite_spin_energy, 4),
    "mp3": Method(partial(iterated_energy, n=2, quadratic=False), 6, ladders=True),
    "ccd(n)": Method(partial(iterated_energy, n=2), 6, ladders=True),
    "ccd": Method(ccd_energy, 6, ladders=True),
    "rpa": Method(rpa_energy, 8),
    "rpa-sosex": Method(sosex_energy, 8),
}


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
