"""Small cases of the four k-point papers' figures, computed afresh.

Expected energies are from a separate dense implementation: to 1e-4 of themselves for a model of 16³
plane waves, and to 1e-7 Ha for H2.
"""

import io
from dataclasses import replace

import pytest

import chem
from paper_figs.coupled_cluster import tables_b
from paper_figs.frame.catalogue import PAPERS, find
from paper_figs.frame.checks import overall
from paper_figs.frame.data import Data
from paper_figs.frame.making import Made
from paper_figs.kinds import comparison, staggered, terms

CHEAP = ["coupled-cluster/tables-b", "staggered-rpa/figs-5-to-7"]
CHEAP += [f"staggered-mp2/fig-{n}" for n in (1, 2, 3, 10)]
OTHERS = [figure.name for figure in find(PAPERS[:4]) if figure.name not in CHEAP]


def verdict(name):
    (figure,) = find([name])
    made = Made(figure, "quick", figure.compute("quick"), "computed")
    made.picture().savefig(io.BytesIO(), format="png", dpi=30)
    return made.verdict


@pytest.mark.parametrize("name", CHEAP)
def test_claims_hold_at_quick_size(name):
    assert verdict(name) == "holds"


@pytest.mark.slow
@pytest.mark.parametrize("name", OTHERS)
def test_no_claim_is_contradicted_at_quick_size(name):
    assert verdict(name) != "contradicted"


def test_a_term_of_fig_vi_1():
    record = terms.term_record("<KL|IJ> t_KL^AB", [4, 6])
    assert record.values == pytest.approx([-0.0719973966, -0.0758241160], rel=1e-4)
    assert record.predicted_rate == 1


def test_energies_of_fig_iv_1():
    pytest.importorskip("pyscf")
    system = chem.preset("h2-z")
    for method, madelung, expected in [
        ("ccd(1)", "eri", [-0.0194508507, -0.0173858531]),
        ("ccd(2)", "orbitals", [-0.0163302860, -0.0176749539]),
        ("ccd(3)", "none", [-0.0245034409, -0.0241120352]),
        ("ccd", "both", [-0.0248571910, -0.0248432642]),
    ]:
        values = [chem.energy(system, method, m, madelung).value for m in (2, 3)]
        assert values == pytest.approx(expected, abs=1e-7)
    none, both = (chem.energy(system, "ccd", 3, madelung).value for madelung in ("none", "both"))
    assert none == pytest.approx(both, abs=1e-9)


def test_staggered_curves_and_a_wrong_claim_about_them(monkeypatch):
    monkeypatch.setattr(staggered, "system_of", chem.preset)  # 16³ waves, as the reference has
    data = Data(staggered.study(staggered.Panel("model-anisotropic", "z", (6, 8, 12, 16)), "rpa"))
    assert data.where(m=6)["value"] == pytest.approx([-0.0364912151, -0.0384014603], rel=1e-4)
    assert overall(comparison.staggered_is_closer(data)) == "holds"
    spoilt = [
        row | {"value": row["value"] + 0.01 * (row["scheme"] == "staggered")} for row in data.rows
    ]
    assert overall(comparison.staggered_is_closer(replace(data, rows=spoilt))) != "holds"


def test_a_wrong_classification_is_caught():
    rows = [row | {"count": row["count"] + 1} for row in tables_b.compute("quick").rows]
    assert not any(check.holds for check in tables_b.check(Data(rows)))
