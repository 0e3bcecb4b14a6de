"""Each kind of check is fed a true claim, a false one, and data that cannot tell."""

import numpy as np
import pytest

from paper_figs.frame.checks import (
    Check,
    bounded_check,
    constant_check,
    faster_check,
    overall,
    rate_check,
)
from quadsing import Convergence

SIZES = np.array([8, 12, 16, 24, 32])


def power_law(rate, claimed, sizes=SIZES, constant=2.0):
    values = 2 * sizes**-rate * (1 + 0.3 / sizes**2)
    return Convergence.from_values(sizes, values, claimed, exact=0, series=[(claimed, constant)])


@pytest.mark.parametrize(
    ("rate", "sharp", "bound"), [(3.0, True, True), (2.5, False, False), (4.0, False, True)]
)
def test_a_rate_is_held_from_both_sides_and_a_bound_from_one(rate, sharp, bound):
    assert rate_check("", power_law(rate, 3)).holds is sharp
    assert rate_check("", power_law(rate, 3), or_faster=True).holds is bound


def test_an_unresolved_record_does_not_hold():
    record = Convergence.from_values([2, 3, 4], [1 / 2, 1 / 3, 1 / 4], 1)
    assert (record.verdict, rate_check("", record).holds) == ("unresolved", None)


@pytest.mark.parametrize(("constant", "holds"), [(2.1, True), (2.4, False), (-2.0, False)])
def test_a_wrong_constant_is_caught(constant, holds):
    assert constant_check("", power_law(3.0, 3, constant=constant)).holds is holds


def test_two_meshes_show_no_constant():
    assert constant_check("", power_law(3.0, 3, SIZES[:2])).holds is None


@pytest.mark.parametrize(("rate", "holds"), [(2.0, True), (1.0, False), (0.5, False)])
def test_faster_than_a_rate(rate, holds):
    assert faster_check("", power_law(rate, 1), than=1).holds is holds


def test_slow_growth_is_not_bounded():
    assert bounded_check("", SIZES, 5 - 3 / SIZES).holds is True
    assert bounded_check("", SIZES, SIZES**0.45).holds is False
    for sizes in SIZES, np.arange(2, 7), np.array([2, 4, 6]):
        for growing in sizes**0.45, sizes**0.1, np.log(sizes):
            assert not bounded_check("", sizes, growing).holds


def test_a_verdict_must_be_the_same_across_the_error_bar():
    outcomes = [True, True], [False, False], [True, False]
    checks = [Check.across("", np.array(each), "") for each in outcomes]
    assert [check.holds for check in checks] == [True, False, None]
    assert [overall(checks[n:]) for n in range(4)] == ["contradicted"] * 2 + ["undecided"] * 2
