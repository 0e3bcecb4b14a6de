"""Predicted rates against the papers, and against measurement."""

import math

import pytest

import chem
import quadsing as qs
from chem.limits.rates import error_powers, predicted_rate, system_powers
from chem.methods.options import MADELUNG, Options


def test_table_i_1():
    """Xing and Lin, *Inverse volume scaling*, for none, orbitals, eri and both."""
    for method, punctured, rates in [
        ("ccd(2)", True, [1, 1, 1, 3]),
        ("ccd", True, [3, 1, 1, 3]),
        ("ccd", False, [1, 1, 3, 3]),
        ("mp2", True, [1, 3, 1, 3]),
        ("mp2", False, [3, 3, 3, 3]),
        ("exchange", False, [1, 3, 3, 3]),
    ]:
        assert [error_powers(Options(method, m), 3, punctured)[0] for m in MADELUNG] == rates


def test_symmetry_speeds_up_the_staggered_mesh(model):
    """Xing and Lin, *Staggered mesh method for RPA*, section 5.2."""
    isotropic, options = chem.preset("model-isotropic"), Options("mp2", staggered=True)
    for system, rates in [(isotropic, [math.inf, 4, 5]), (model, [math.inf, 2, 3])]:
        predicted = [system_powers(system, options, axes) for axes in ([2], [1, 2], [0, 1, 2])]
        assert list(map(predicted_rate, predicted)) == rates


@pytest.mark.parametrize(("madelung", "rate"), [("none", 1), ("both", 3)])
def test_exchange_on_the_model(model, madelung, rate):
    record = chem.convergence(model, "exchange", [4, 5, 6, 7], madelung=madelung)
    assert (record.predicted_rate, record.rate) == (rate, pytest.approx(rate, abs=0.15))


def test_quasi_1d_mp2(model):
    standard = chem.convergence(model, "mp2", [8, 12, 16, 24, 32], "z")
    staggered = chem.convergence(model, "mp2", [2, 3, 4, 5, 6, 7, 8], "z", staggered=True)
    assert (standard.verdict, standard.rate) == ("sharp", pytest.approx(1, abs=0.15))
    assert (staggered.verdict, staggered.rate) == ("sharp", math.inf)
    assert staggered.values[-1] == pytest.approx(standard.limit.value, abs=1e-7)


@pytest.mark.parametrize("study", [chem.limit, lambda *a, **k: chem.convergence(*a, [2, 3], **k)])
def test_a_divergent_sum_has_no_limit(model, study):
    with pytest.raises(qs.QuadsingError, match="diverge"):
        study(model, "exchange", axes="z", madelung="none")
    assert math.isfinite(chem.energy(model, "exchange", (1, 1, 4), "none").value)
