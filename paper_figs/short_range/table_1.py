"""Table 1: the most diffuse exponent of each angular momentum."""

import numpy as np

from paper_figs.frame import Check, Checks, Data, Row, Size, Table
from paper_figs.short_range._cases import SYSTEMS, crystal

CLAIM = """Our bases have the paper's exponents. JK is cc-pVXZ-JKFIT, and ET is even-tempered with
β = 2; each stands below the orbital basis that it fits."""
DIFFERENCES = "An exponent that is not the paper's has the paper's beside it, in brackets."

#: As printed, in thousandths: for l = 0, 1, … of the orbital basis, and of the auxiliary basis.
_PRINTED = {
    ("H", "DZ"): ([122, 727], [284, 502, 713]),
    ("C", "DZ"): ([160, 152, 550], [192, 203, 200, 416]),
    ("N", "DZ"): ([225, 218, 817], [273, 282, 290, 609]),
    ("O", "DZ"): ([302, 275, 1185], [339, 367, 356, 825]),
    ("Na", "DZ"): ([23, 21, 97], [46, 44, 41, 89, 195]),
    ("Si", "DZ"): ([92, 88, 275], [132, 185, 170, 237]),
    ("S", "DZ"): ([157, 141, 479], [216, 263, 242, 396]),
    ("Cl", "DZ"): ([194, 162, 600], [234, 306, 275, 499]),
    ("Ti", "DZ"): ([25, 29, 52, 279], [51, 55, 59, 78, 104, 241, 558]),
    ("Zn", "DZ"): ([38, 46, 252, 1462], [75, 84, 93, 216, 503, 1213, 2923]),
    ("Zn", "TZ"): ([38, 46, 252, 1485, 4114], [75, 84, 93, 216, 503, 1223, 2970]),
    ("Zn", "QZ"): ([37, 39, 159, 853, 2069, 4414], [74, 76, 78, 157, 319, 737, 1706]),
}
#: Half of the last printed digit, and a little for the rounding of a tie.
_ROUNDING = 5.01e-4


def compute(size: Size) -> Data:
    found: dict[tuple[str, str, int], dict[int, float]] = {}
    for name in SYSTEMS:
        for auxiliary, cell in enumerate(crystal(name)):
            for shell in range(cell.nbas):
                element, l = cell.atom_symbol(cell.bas_atom(shell)), int(cell.bas_angular(shell))
                least = found.setdefault((element, name.partition("/")[2] or "DZ", auxiliary), {})
                least[l] = min(least.get(l, np.inf), float(cell.bas_exp(shell).min()))
    rows: list[Row] = [
        {"element": element, "zeta": zeta, "auxiliary": auxiliary, "l": l, "exponent": exponent}
        for element, zeta in _PRINTED
        for auxiliary in (0, 1)
        for l, exponent in sorted(found[element, zeta, auxiliary].items())
    ]
    return Data(rows)


def _lines(data: Data) -> dict[tuple[str, str, int], tuple[list[float], list[float]]]:
    """Our exponents and the paper's, for each line of the table."""
    return {
        (element, zeta, auxiliary): (
            data.where(element=element, zeta=zeta, auxiliary=auxiliary)["exponent"].tolist(),
            [x / 1000 for x in printed],
        )
        for (element, zeta), both in _PRINTED.items()
        for auxiliary, printed in enumerate(both)
    }


def check(data: Data) -> Checks:
    for auxiliary, kind in enumerate(("orbital", "auxiliary")):
        lines = {key: line for key, line in _lines(data).items() if key[2] == auxiliary}
        wrong = [
            f"{element} {zeta}"
            for (element, zeta, _), (ours, printed) in lines.items()
            if len(ours) != len(printed) or abs(np.subtract(ours, printed)).max() > _ROUNDING
        ]
        evidence = f"{len(lines) - len(wrong)} of {len(lines)} agree" + ", not " * bool(wrong)
        statement = f"The {kind} bases have the printed exponents, to the last digit"
        yield Check(statement, not wrong, evidence + ", ".join(wrong))


def draw(data: Data) -> Table:
    rows = []
    for (element, zeta, auxiliary), (ours, printed) in _lines(data).items():
        fitting = "ET" if element in ("Na", "Ti", "Zn") else "JK"
        cells = [
            f"{x:.3f}" + f" ({y:.3f})" * (abs(x - y) > _ROUNDING)
            for x, y in zip(ours, printed, strict=False)
        ]
        names = ["", fitting] if auxiliary else [element, zeta]
        rows.append([*names, *cells, *[""] * (7 - len(cells))])
    return Table(["element", "basis", *(f"l = {l}" for l in range(7))], rows)
