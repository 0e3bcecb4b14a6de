"""Both scalings on a solid: the exchange energy of diamond, with four occupied bands."""

import chem
from paper_figs.frame import Checks, Data, Figure, Size, rows_of
from paper_figs.frame.checks import constant_check, rate_check
from paper_figs.kinds.rates import crystal_records, draw_rates

CLAIM = "The exchange energy errs as Nk^-1/3 without the Madelung constant, and as Nk^-1 with it."
DIFFERENCES = """The paper has H2 alone. The orbitals are PySCF's in gth-szv, from a fixed
potential and with interpolated integrals, on twisted meshes.
Errors are taken from the limit of the zeta-corrected energies."""


def compute(size: Size) -> Data:
    sizes = (3, 4, 5, 6) if size == "paper" else (2, 3)
    system = chem.preset("diamond", fitting="interpolated")
    records = crystal_records(system, "exchange", sizes, ("none", "both"))
    rows = [row for x in records for row in rows_of(records[x], case=f"madelung {x}")]
    return Data(rows, {"system": system.name, "basis": "gth-szv", "fitting": "interpolated"})


def check(data: Data) -> Checks:
    for name, record in data.records("case").items():
        yield from (rate_check(name, record), constant_check(name, record))


def draw(data: Data) -> Figure:
    return draw_rates(data, "case")
