"""The measurements behind the figures."""

import numpy as np
import pytest

from chem import short_range
from chem.short_range import accuracy


def test_screenings_that_share_a_pass_equal_separate_ones(cells):
    cell, aux = cells(4.6 * (1 - np.eye(3)), "He 0 0 0; Be 2.3 2.3 2.3")
    for outcomes, function, bases in [
        (accuracy.two_center_errors, short_range.two_center, [aux]),
        (accuracy.three_center_errors, short_range.three_center, [cell, aux]),
    ]:
        reference, measured = function(*bases, 0.7, 1e-12).values, list(outcomes(*bases, 0.7))
        assert len(measured) == 15
        for each in measured[::2]:
            alone = function(*bases, 0.7, each.precision, each.estimator, prefactor=each.prefactor)
            assert each.terms == alone.count
            assert each.error == pytest.approx(abs(alone.values - reference).max(), abs=1e-14)


def test_the_diffuse_kets_alone_have_the_errors_of_their_columns(cells):
    kets = [[1, [0.2, 1.0]], [0, [1.5, 1.0]], [0, [0.4, 1.0]]]
    cell, aux = cells(auxbasis={"He": kets, "Be": [[0, [0.3, 1.0]], [0, [0.9, 1.0]]]})
    shells = [n for n in range(aux.nbas) if aux.bas_exp(n)[0] in (0.3, 0.4)]
    reference = short_range.three_center(cell, aux, 0.7, 1e-12).values
    for each in list(accuracy.three_center_errors(cell, aux, 0.7, diffuse=True))[::7]:
        whole = short_range.three_center(
            cell, aux, 0.7, each.precision, each.estimator, prefactor=each.prefactor
        )
        errors = abs(whole.values - reference)[..., aux.ao_loc[shells]]
        assert (each.error, each.terms) == (pytest.approx(errors.max(), abs=1e-14), whole.count)


def test_estimated_reach_is_exact_where_the_estimators_are(cells):
    """All estimators are exact for s functions; each bisection may be 0.01 Bohr over."""
    only_s = {"He": [[0, [0.3, 1.0]]], "Be": [[0, [1.1, 1.0]]]}
    cell, aux = cells(basis=only_s, auxbasis=only_s)
    for reach in (
        accuracy.two_center_reach(aux, 0.3, 1e-10),
        accuracy.three_center_reach(cell, aux, 0.3, 1e-10, samples=30),
    ):
        far = reach["exact"] > 10
        assert far.sum() >= 3
        for estimate in reach.values():
            np.testing.assert_allclose(estimate[far], reach["exact"][far], atol=0.01)
