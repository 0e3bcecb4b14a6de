"""How chemists head a column of energies, and the units that they use."""

import re

from scipy import constants

from quadsing.tables.quantity import Quantity

_EV = constants.e / constants.value("Hartree energy")
_KJ_PER_MOL = 1e3 / constants.N_A / constants.value("Hartree energy")
_HARTREE = r"(?:hartrees?|ha|e_?h)"
_UNITS = {
    "Ha": (1.0, rf"{_HARTREE}|a\.? ?u\.?|atomic units"),
    "mHa": (1e-3, rf"m(?:illi-?)?{_HARTREE}|mh"),
    "uHa": (1e-6, rf"(?:u|μ|micro-?){_HARTREE}"),
    "eV": (_EV, r"ev|electron[ -]?volts?"),
    "meV": (1e-3 * _EV, "mev"),
    "Ry": (0.5, "ry|ryd|rydbergs?"),
    "mRy": (0.5e-3, "mry"),
    "kJ/mol": (_KJ_PER_MOL, "kj[/ _]?mol"),
    "kcal/mol": (constants.calorie * _KJ_PER_MOL, "kcal[/ _]?mol"),
}
_ENERGY = r".*(energ|corr|mp[23]|ccs?d|rpa|exchange|value).*|e( .*|c|x|tot|hf)?"


def energies(method: str) -> Quantity:
    own = " ".join(re.findall(r"\w+", method))
    usual, never = ("e ?xx?", "(?!)") if method == "exchange" else (".*corr.*", "hf|scf")
    hints = _ENERGY, rf"(e ?|.* )?{own}( .*)?", usual, "energy"
    qualifiers, never = "corr|tot|mp|cc|rpa|hf|cell", f"(e ?)?({never})( energy)?"
    return Quantity("energy", "energies", _UNITS, _ENERGY, qualifiers, hints, never)
