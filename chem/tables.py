"""How chemists head a column of energies, and the units that they use."""

import re
from functools import partial

from scipy import constants

from quadsing.tables.quantity import Fit, Quantity

_EV = constants.e / constants.value("Hartree energy")
_KJ_PER_MOL = 1e3 / constants.N_A / constants.value("Hartree energy")
_HARTREE = r"(?:hartrees?(?!\W*fock)|ha|e_?h)"
_PER_MOL = r"(?:[ _]?(?:/|per)?[ _.x]?mole?(?:\^?-1)?)?"
_UNITS = {
    "Ha": (1.0, rf"{_HARTREE}|(?-i:(?!Au))a\.? ?u\.?|atomic units"),
    "mHa": (1e-3, rf"(?:m|milli[- ]?){_HARTREE}|m E_h|mh|ma\.?u\.?"),
    "uHa": (1e-6, rf"(?:u|μ ?|micro[- ]?){_HARTREE}|μh"),
    "eV": (_EV, r"ev|electron[ -]?volts?"),
    "meV": (1e-3 * _EV, r"(?:m|milli[- ]?)(?:ev|electron[ -]?volts?)"),
    "ueV": (1e-6 * _EV, r"(?:u|μ ?|micro[- ]?)(?:ev|electron[ -]?volts?)"),
    "Ry": (0.5, "ry|ryd|rydbergs?"),
    "mRy": (0.5e-3, "(?:m|milli[- ]?)(?:ryd?|rydbergs?)"),
    "kJ/mol": (_KJ_PER_MOL, rf"(?:kj|kilojoules?){_PER_MOL}"),
    "kcal/mol": (constants.calorie * _KJ_PER_MOL, rf"(?:kcal|kilocalories?){_PER_MOL}"),
    "cm^-1": (100 / constants.value("hartree-inverse meter relationship"), r"cm\^?-1|1/cm"),
}
#: The ways to name a method. Each takes its words away from those below it.
_NAMES = {
    "another": r"dft|pbe|lda|[dq]mc|fci|cisd|dcs?d|ccsdt|mp4|\bgw\b",
    "ccsd(t)": r"ccsd ?p?\bt\b|ccsdpt",
    "ccsd": "ccsd",
    "ccd": "ccd",
    "os-mp2": r"(?:mp2 (?:corr )?)?(?:\b(?:e|ec)?os\b|opposite spin)(?: ?k?mp2)?|\bosmp2",
    "mp2": r"mp ?2|\be ?2\b|second order",
    "mp3": "mp ?3",
    "rpa-sosex": "(?:rpa )?sosex",
    "rpa": "rpa",
    "exchange": r"(?:(?:hf|hartree fock) )?(?:exchange|\be ?xx?\b|exx)",
    "hf": r"hf\b|(?<!py)scf|hartree ?fock|mean field",
}
_PART = re.compile(
    r"correction|\b(scs|sos|ss|t|direct|fs[ce]?|diff\w*|delta|d ?e|shift|fit\w*|tdl|limit|singles"
    r"|triples|ref\w*)\b|δ|extrap|same spin|madelung|finite size|kinetic|nuclear|fermi"
)
_NO_ENERGY = re.compile(
    r"gap|cut ?off|e(n?cut|gap)|smearing|^(\w+ ?(of )?)?(?<!per )(atoms|electrons)$|volume|lattice"
)


def energies(method: str) -> Quantity:
    return Quantity(
        "energy",
        "energies",
        _UNITS,
        partial(_fit, method),
        qualifiers=r"corr|tot|mp|cc|rpa|hf|cell|atom|\bf\.?u\b|pv.z|[dt]zv|szv|^(h|t|os|n_?k?)$"
        "|standard|stagger|twist|frozen|pyscf|vasp",
        foreign=r"\w*(?:eV|EV|Ry|Ha\b|[kK]J|kcal)|(?<![A-Za-z])(?:[KJ]|[GT]Hz|[kK]elvin|[jJ]oules?)\b",
        continuations=r"energ\w+|corr\w*|total",
        series="system|material|crystal|solid|compound|basis|method|structure|madelung|twist",
    )


def _fit(method: str, heading: str) -> Fit:
    if _NO_ENERGY.search(heading):
        return Fit.UNRELATED
    named = {f"ccd({n})" for n in re.findall(r"ccd (\d+)", heading)}
    rest = re.sub(r"(?<=rpa) (pbe|hf|lda)|ccd \d+", "", heading)
    for name, pattern in _NAMES.items():
        rest, count = re.subn(pattern, " ", rest)
        named |= {name} if count else set()
    correlation = re.search(r"corr(?!ect)|\be ?c\b", rest)
    if named == {method, "hf"} != {method}:  # Their sum, or their difference.
        return Fit.GENERAL
    if named - {method} or (correlation and method in ("hf", "exchange")):
        akin = method.partition("(")[0] == "ccd" and named <= {"ccd", "ccsd"}
        return Fit.PART if akin else Fit.OTHER
    if _PART.search(rest):
        return Fit.PART
    if "tot" in rest and method != "hf":
        return Fit.GENERAL
    if named or correlation:
        return Fit.CERTAIN if named and correlation else Fit.LIKELY
    return Fit.GENERAL if re.search(r"[eé]nerg|value|tot|^e\b", rest) else Fit.UNKNOWN
