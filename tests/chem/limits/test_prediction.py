"""Twists, reference limits and predicted constants."""

import pytest

import chem
import quadsing as qs
from chem.limits.reading import read_reference, read_twist

SIZES = [3, 4, 5]
#: Madelung's constant of a cube of unit edge, as the model's cell is.
XI = -2.8372974794806


@pytest.fixture(scope="module")
def best(model):
    return chem.limit(model, "exchange", max_size=5)


def exchange(model, exact, madelung="both"):
    return chem.convergence(model, "exchange", SIZES, madelung=madelung, twist=0.25, exact=exact)


@pytest.mark.parametrize(("madelung", "rate"), [("none", 1), ("both", 3)])
def test_three_small_meshes_are_sharp_with_a_reference(model, best, madelung, rate):
    record = exchange(model, best, madelung)
    assert (record.verdict, record.exact_error) == ("sharp", best.error)
    assert record.series[0] == (rate, pytest.approx(record.constant.value, rel=0.01))
    assert record.predicted_errors == pytest.approx(record.errors, rel=0.01)
    assert rate == 3 or record.series[0][1] == pytest.approx(-XI)


def test_a_reference_that_the_series_does_not_reach(model, best):
    record = exchange(model, qs.Estimate(best.value + 2e-4, best.error))
    assert record.verdict != "sharp"
    assert "reference" in record.explanation


def test_theory_is_not_blamed_for_a_wrong_number(model, best):
    for offset in -3e-4, -1e-4, 1e-4, 3e-4:
        assert exchange(model, best.value + offset).verdict == "unresolved"


def test_the_series_in_the_madelung_constant(model):
    """The prediction is made on 3³ and 4³, and 5³ tests it."""
    both = chem.energy(model, "mp3", 5, twist=0.25).value
    record = chem.convergence(model, "mp3", [3, 5], madelung="none", twist=0.25, exact=both)
    assert record.series[0][1] / 5 == pytest.approx(record.values[-1] - both, rel=0.02)


def test_a_single_twist_leaves_the_unsampled_axes_alone(model):
    record = chem.convergence(model, "mp2", [4, 6], "z", twist=0.25)
    assert record.values[0] == chem.energy(model, "mp2", (1, 1, 4), twist=(0, 0, 0.25)).value
    assert chem.convergence(model, "mp2", [4, 6], "z", twist="balanced").values == record.values


@pytest.mark.parametrize(
    "bad", [{"twist": "quarter"}, {"twist": (0.1, 0.2)}, {"twist": float("nan")}, {"exact": "best"}]
)
def test_bad_choices_are_refused_before_any_work(model, bad):
    with pytest.raises(qs.QuadsingError, match=r"twist|shift|exact"):
        chem.convergence(model, "mp2", [40], **bad)


def test_typed_twists_and_references():
    assert [*map(read_twist, ["0.25", "0, 0, .5", [0, 0, 0.5], " Balanced"])] == [
        *(0.25, (0, 0, 0.5), (0, 0, 0.5), "balanced")
    ]
    for text in "-0.02+-1e-6", "−0.02 ± 1e-6", "-2e-2 +/- 1E-6":
        assert read_reference(text) == qs.Estimate(-0.02, 1e-6)
    assert (read_reference(-1), read_reference("Zeta")) == (qs.Estimate(-1, 0), "zeta")
    for bad in "", "nan", "1+--1", True, [1, 2], {"value": 1}:
        for read in read_twist, read_reference:
            with pytest.raises(qs.QuadsingError, match="is no"):
                read(bad)
