"""Table V.1, Lemma 11, and the remarks on uniformity."""

from functools import partial

from paper_figs.frame import PaperFigure
from paper_figs.kinds.statements import statement_checks, statement_table, statements

table_v_1 = PaperFigure(
    "Table V.1: the five types of integral, with their prefactors and hypotheses",
    """In three dimensions each type has the rate that the table gives it. The error over H stays
    within that rate across random integrands, and the rate is lost if a hypothesis is dropped,
    other than γ ≥ 1 − d.""",
    partial(statements, names=("12", "14", "16", "18", "20"), dims=(3,)),
    statement_checks,
    statement_table,
    """The paper only predicts. Lemma 20 needs min γ ≤ 0, which it does not print; without that the
    rate is d.""",
)
lemma_11 = PaperFigure(
    "Lemma 11: the order of a partial integral",
    """For γ1, γ2 ≤ 0, the integral over one variable has the order min(0, γ1 + γ2 + d), which is at
    least the min(γ1, γ2) that the proof gives. Its non-smooth part has the order γ1 + γ2 + d, which
    at |y| = 1/m shows as a rate.""",
    partial(statements, names=("11",), dims=(1, 2, 3)),
    statement_checks,
    statement_table,
    """The paper prints the order max(γ1, γ2), for any γ1, γ2 ≥ 1 − d. That is false if one is
    positive, as the rows with a dropped hypothesis show, and Appendix E proves the minimum. The
    corrected form is checked, also below 1 − d: in d = 1, and in the first two rows of d = 2.""",
)
remarks_13_to_21 = PaperFigure(
    "Remarks 13 to 21: the lemmas hold uniformly in a parameter",
    "The largest error over a smooth parameter falls at the rate of the lemma before the remark.",
    partial(statements, names=("13", "15", "17", "19", "21"), dims=(3,)),
    statement_checks,
    statement_table,
    "The paper has no figure for these. The parameter takes six values.",
)
