"""The one declaration of CCD: against the paper's grouping, and the solver against its terms."""

import numpy as np
import pytest

import chem
import quadsing as qs
from chem.methods.ccd.equation import eri, right_side, t
from chem.methods.ccd.solver import AmplitudeMap
from chem.methods.options import Options
from chem.methods.reference import Reference


def test_expansion_is_that_of_the_paper():
    """Xing and Lin, *Finite-size effects in periodic coupled cluster calculations*, Eq. 25."""
    w = 2 * eri("KL|CD") - eri("KL|DC")
    chi_ic = eri("AK|IC") + 0.5 * (
        (2 * eri("LK|DC") - eri("LK|CD")) @ t("IL", "AD") - eri("LK|DC") @ t("IL", "DA")
    )
    chi_ci, chi_cj = (eri(f"AK|C{i}") - 0.5 * (eri("LK|CD") @ t(f"{i}L", "DA")) for i in "IJ")
    paper = (  # under 𝒫, which doubles the terms that the paper has outside it
        0.5 * eri("AB|IJ")
        + (-1 * (w @ t("KL", "AD"))) @ t("IJ", "CB")
        - (w @ t("IL", "CD")) @ t("KJ", "AB")
        + 0.5 * (eri("KL|IJ") + eri("KL|CD") @ t("IJ", "CD")) @ t("KL", "AB")
        + 0.5 * eri("AB|CD") @ t("IJ", "CD")
        + (2 * chi_ic - chi_ci) @ t("KJ", "CB")
        - chi_ic @ t("KJ", "BC")
        - chi_cj @ t("KI", "BC")
    )
    assert right_side().expand() == paper.expand()
    linear = {term: c for term, c in paper.expand().items() if len(term) < 3}
    assert right_side(quadratic=False).expand() == linear


def test_solver_sums_the_terms_that_term_hands_out(rephased):
    mesh = qs.Mesh((1, 2, 3))
    ki, kj, ka = mesh.points[[1, 5, 3]]
    update = AmplitudeMap(Reference.on(rephased, mesh, mesh, Options("ccd(2)", "none").treatment))
    entry = (mesh.number(mesh.locate(ka - ki)), 1 * 4 + 0 * 2 + 1, 5 * 4 + 0 * 2 + 0)
    # The outer denominator cancels in the ratio, as the phases do.
    ratio = update(update.first())[entry] / update.first()[entry]

    total = 1.0
    direct = {"ki": ki, "kj": kj, "ka": ka, "bands": (0, 0, 3, 2)}
    permuted = {"ki": kj, "kj": ki, "ka": ki + kj - ka, "bands": (0, 0, 2, 3)}
    for factors, coefficient in right_side().expand().items():
        name = " ".join(map(str, factors))
        for indices in [] if len(factors) == 1 else [direct, permuted]:
            total += coefficient * qs.trapezoid(chem.term(rephased, name, **indices), mesh)
    assert abs(ratio - 1) > 0.01
    assert ratio == pytest.approx(total, abs=1e-6)
    assert np.iscomplexobj(update.first())
