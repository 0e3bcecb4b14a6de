"""Table V.2: the error of every term, predicted beside measured."""

import chem
from paper_figs.frame import Checks, Data, Size, Table, rows_of
from paper_figs.frame.checks import rate_check
from paper_figs.kinds.rates import rate_table
from paper_figs.kinds.terms import bracketed, model, term_record, with_reference

CLAIM = """Terms whose ERI has matching bands err as Nk^-1/3, partly matching ones by at most
Nk^-2/3, two terms super-algebraically, and the others as Nk^-1."""
DIFFERENCES = """The paper only predicts. The partly matching term is measured on a deeper model
with two occupied bands. It converges as Nk^-1, faster than its bound: its part of order −1 is odd
and cancels on a symmetric mesh. The constant term has no sum, and is left out. The energy terms are
taken at k_i = k_j = 0, where they coincide; the inverse-volume paper's Lemma 9 has them apart.
Singular linear terms are measured against their integrals. Quadratic ones are measured against the
limit of their sums less C / Nk, where C comes from the integrand near its singular sets and is not
fitted."""

PARTLY = ", partly matching"


def compute(size: Size) -> Data:
    paper, rows = size == "paper", []
    measure = with_reference if paper else term_record
    for name in chem.term_names():
        sizes = [6, 8, 10, 12, 14, 16] if paper else [4, 6, 8]
        if paper and not chem.term(model(), name).singularities:
            sizes = [4, *sizes]  # A smooth term is lost in the noise by 10³.
        rows += rows_of(measure(name, sizes), term=bracketed(name))
    deeper = chem.gaussian_model(widths=(0.12, 0.16, 0.21), depth=-400, n_occ=2)
    name, sizes = "<KL|IJ> t_KL^AB", [20, 24, 28, 32, 40, 48] if paper else [4, 8, 12]
    record = measure(
        name, sizes, deeper, ka=(0, 0.25, 0.25), bands=(0, 0, 2, 2), inner={"K": 0, "L": 1}
    )
    systems = {"system": model().fingerprint, "deeper": deeper.fingerprint}
    return Data(rows + rows_of(record, term=bracketed(name) + PARTLY), systems)


def check(data: Data) -> Checks:
    for name, record in data.records("term").items():
        yield rate_check(name, record, or_faster=name.endswith(PARTLY))


def draw(data: Data) -> Table:
    return rate_table(data, "term")
