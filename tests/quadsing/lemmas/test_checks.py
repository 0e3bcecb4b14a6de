import pytest
from hypothesis import given, settings

from quadsing import Convergence
from quadsing.lemmas.catalogue import LEMMAS
from quadsing.lemmas.checks import LemmaCheck, standard_checks
from quadsing.lemmas.statements.registry import STATEMENTS, run_checks
from quadsing.testing import assert_rate, integrands


@pytest.mark.parametrize("name", LEMMAS)
def test_rates_hold_from_both_sides(name):
    for check in standard_checks([name]):
        assert check.record.verdict == "sharp", check.record
        assert check.record.rate == pytest.approx(check.record.predicted_rate, abs=0.15)
        assert name == "12" or not check.overclaimed(0.5).holds


@settings(max_examples=20)
@given(integrands())
def test_random_integrands_keep_their_bound(f):
    assert_rate(f)


def test_assert_rate_catches_a_wrong_claim():
    f = LEMMAS["14"].integrand(dim=2, order=-1)
    assert_rate(f, 1)
    assert_rate(f, 0.5, sharp=False)
    for claim in 0.5, 1.5:
        with pytest.raises(AssertionError, match=r"Measured rate: 1\.00"):
            assert_rate(f, claim)


QUICK = {("11", 1), ("13", 1), ("14", 1), ("15", 1), ("inverse-volume/15", 2)}


@pytest.mark.parametrize(
    ("name", "d"),
    [
        pytest.param(name, d, marks=() if (name, d) in QUICK else pytest.mark.slow)
        for name in STATEMENTS
        for d in (1, 2, 3)
        if (name, d) != ("inverse-volume/15", 1)
    ],
)
def test_whole_statements(name, d):
    checks = run_checks([name], [d], whole=True)
    assert checks
    assert [check.record for check in checks if not check.holds] == []


@pytest.mark.parametrize("claim", ["sharp", "bound", "broken"])
def test_unresolved_data_confirm_no_claim(claim):
    record = Convergence.from_values([4, 5], [1.1, 1.2], 1, dim=1)
    assert record.verdict == "unresolved"
    assert not LemmaCheck("14", 1, record, claim).holds
