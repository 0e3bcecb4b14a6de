"""Table V.2: the error of every term, predicted beside measured."""

import chem
from paper_figs.frame import Checks, Data, Figure, Size, rows_of
from paper_figs.frame.checks import rate_check
from paper_figs.kinds.rates import draw_rate_table, rate_checks
from paper_figs.kinds.terms import term_record, typeset, with_reference

CLAIM = """Terms whose ERI has matching bands err as Nk^-1/3, partly matching ones by at most
Nk^-2/3, two terms super-algebraically, and the others as Nk^-1."""
DIFFERENCES = """The paper only predicts. The partly matching term is measured on a deeper model
with two occupied bands. It converges as Nk^-1, faster than its bound: its part of order −1 is odd
and cancels on a symmetric mesh. Energy terms are taken at k_i = k_j = 0. Linear terms of
rate 3 are measured against their integrals. Quadratic terms have no such reference."""

PARTLY = "partly matching"


def compute(size: Size) -> Data:
    paper, rows = size == "paper", []
    measure = with_reference if paper else term_record
    for name in chem.term_names():
        linear = name.count("t_") == 1
        if paper:
            sizes = [6, 8, 10, 12, 14, 16] if linear else [4, 6, 8, 10, 12]
        else:
            sizes = [4, 6, 8] if linear else [2, 4]
        rows += rows_of(measure(name, sizes), term=name, bands="")
    deeper = chem.gaussian_model(widths=(0.12, 0.16, 0.21), depth=-400, n_occ=2)
    name, sizes = "<KL|IJ> t_KL^AB", [8, 12, 16, 20] if paper else [4, 8, 12]
    record = measure(
        name, sizes, deeper, ka=(0, 0.25, 0.25), bands=(0, 0, 2, 2), inner={"K": 0, "L": 1}
    )
    return Data(rows + rows_of(record, term=name, bands=PARTLY), {"planewaves": 16})


def check(data: Data) -> Checks:
    yield from rate_checks(data.where(bands=""), "term")
    record = data.where(bands=PARTLY).convergence()
    yield rate_check("The partly matching term obeys its bound", record, or_faster=True)


def draw(data: Data) -> Figure:
    rows = [row | {"term": f"{typeset(row['term'])} {row['bands']}"} for row in data.rows]
    return draw_rate_table(Data(rows), "term")
