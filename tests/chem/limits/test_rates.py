"""Predicted rates against the papers, and against measurement."""

import math

import pytest

import chem
import quadsing as qs
from chem.limits.rates import predicted_rate, system_powers
from chem.methods.options import MADELUNG, Options


@pytest.mark.parametrize(
    ("preset", "method", "rates"),
    [
        pytest.param("h2", "ccd(2)", [1, 1, 1, 3], marks=pytest.mark.slow),
        pytest.param("h2", "ccd", [3, 1, 1, 3], marks=pytest.mark.slow),
        ("h2", "mp2", [1, 3, 1, 3]),
        pytest.param("model-anisotropic", "ccd", [1, 1, 3, 3], marks=pytest.mark.slow),
        ("model-anisotropic", "mp2", [3, 3, 3, 3]),
        ("model-anisotropic", "exchange", [1, 3, 3, 3]),
    ],
)
def test_table_i_1(preset, method, rates):
    """Xing and Lin, *Inverse volume scaling*, for none, orbitals, eri and both.

    The paper, the prediction and the energies agree. From 3³ to 4³ the next power still moves the
    local rate by up to half a unit; the gallery has the sharp ones.
    """
    if preset == "h2":
        pytest.importorskip("pyscf")
    system = chem.preset(preset)
    limit = chem.energy(system, method, 4, correction="zeta", twist=0.25).value
    for madelung, rate in zip(MADELUNG, rates, strict=True):
        coarse, fine = (chem.energy(system, method, m, madelung, twist=0.25).value for m in (3, 4))
        assert math.log((coarse - limit) / (fine - limit), 4 / 3) == pytest.approx(rate, abs=0.5)
        assert system_powers(system, Options(method, madelung), [0, 1, 2])[0] == rate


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
