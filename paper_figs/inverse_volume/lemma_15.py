"""The quadrature lemma that the inverse-volume paper adds."""

from functools import partial

from paper_figs.frame import PaperFigure
from paper_figs.kinds.statements import statement_checks, statement_table, statements

lemma_15 = PaperFigure(
    "Lemma 15: a second factor that vanishes at the singular point",
    """If it vanishes there with its derivatives up to order s, the error is
    C H(f1) H(f2) |z|^-(s+1) m^-(d+γ+s+1), also as the second singular point z closes in.""",
    partial(statements, names=("inverse-volume/15",), dims=(2, 3)),
    statement_checks,
    statement_table,
    "The paper has no figure for this. The integrands have known integrals.",
)
