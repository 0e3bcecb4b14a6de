"""Tables B.1 and B.2: the terms classified by their singular points."""

from collections import Counter

import chem
from paper_figs.frame import Check, Checks, Data, Size, Table
from paper_figs.kinds.terms import bracketed, model
from quadsing.lemmas.classification import classify

CLAIM = """One linear term has no singular point, two have one and three have two. The quadratic
terms fall into four classes, with none to three singular sets, and only one is smooth."""
DIFFERENCES = "The tables are derived from the amplitude equation by the core's classification."

_TABLE_B_1 = {
    "<AK|IC> t_KJ^CB": 0,
    "<AK|CI> t_KJ^CB": 1,
    "<AK|IC> t_KJ^BC": 1,
    "<KL|IJ> t_KL^AB": 2,
    "<AB|CD> t_IJ^CD": 2,
    "<AK|CJ> t_KI^BC": 2,
}


def compute(size: Size) -> Data:
    system, rows = model(), []
    for name in chem.term_names()[2:]:
        f = chem.term(system, name, normalize=False)
        rows.append(
            {
                "term": name,
                "variables": f.variables,
                "count": len(f.singularities),
                "singularities": str(f.singularity_class),
                "lemma": classify(f).lemma,
            }
        )
    return Data(sorted(rows, key=lambda row: (row["variables"], row["count"])))


def check(data: Data) -> Checks:
    linear = {row["term"]: row["count"] for row in data.where(variables=1).rows}
    yield Check(
        "The linear terms are classed as in Table B.1",
        linear == _TABLE_B_1,
        f"{[*linear.values()]}",
    )
    counts = Counter(data.where(variables=2)["count"].tolist())
    yield Check(
        "The quadratic terms form four classes, with one smooth term",
        sorted(counts) == [0, 1, 2, 3] and counts[0] == 1,
        f"terms by number of singular sets: {dict(counts)}",
    )


def draw(data: Data) -> Table:
    rows = [
        [f"B.{row['variables']}", bracketed(row["term"]), row["lemma"], row["singularities"]]
        for row in data.rows
    ]
    return Table(["table", "term", "lemma", "singularities, for k_a = (0, 0, ½)"], rows)
