"""Energies of the Gaussian models against a separate dense implementation.

That implementation has a converged plane-wave basis, and its MP2 and CCD agree with PySCF's KMP2
and KRCCSD to 1e-13 on the same integrals. 24³ plane waves reproduce it to 1e-7 Ha.
"""

import numpy as np
import pytest

import chem

SMALL, LARGER, CHAIN = (2, 2, 2), (3, 3, 3), (1, 1, 6)


@pytest.fixture(scope="module")
def models():
    return {
        "anisotropic": chem.gaussian_model(planewaves=24),
        "isotropic": chem.gaussian_model(widths=0.2, n_vir=3, planewaves=24),
    }


def test_bands_at_gamma(models):
    for name, expected in [
        ("anisotropic", [-92.5536018, -59.1913642]),
        ("isotropic", [-106.1925269, -52.9433239, -52.9433239, -52.9433239]),
    ]:
        assert models[name].solve(np.zeros((1, 3)))[0][0] == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize(
    ("model", "mesh", "method", "standard", "staggered"),
    [
        ("anisotropic", SMALL, "mp2", -0.0163313791, -0.0163969063),
        ("anisotropic", SMALL, "rpa", -0.0305127937, -0.0308470381),
        ("anisotropic", SMALL, "rpa-sosex", -0.0153518676, -0.0154235191),
        ("anisotropic", LARGER, "mp2", -0.0161895331, -0.0162188680),
        ("anisotropic", LARGER, "rpa", -0.0303290255, -0.0304319805),
        ("anisotropic", LARGER, "rpa-sosex", -0.0152256176, -0.0152549542),
        ("anisotropic", CHAIN, "mp2", -0.0196123409, -0.0205601330),
        ("anisotropic", CHAIN, "rpa", -0.0364912151, -0.0384014603),
        ("isotropic", SMALL, "mp2", -0.0210536626, -0.0212014245),
        ("isotropic", SMALL, "rpa", -0.0406694898, -0.0410408941),
        ("isotropic", SMALL, "rpa-sosex", -0.0203917459, -0.0205354125),
    ],
)
def test_ring_methods(models, model, mesh, method, standard, staggered):
    values = [chem.energy(models[model], method, mesh, staggered=s).value for s in (False, True)]
    assert values == pytest.approx([standard, staggered], abs=1e-7)


@pytest.mark.parametrize(
    ("model", "mesh", "method", "orbitals", "both"),
    [
        ("anisotropic", SMALL, "mp3", -0.0169706389, -0.0176957656),
        ("anisotropic", SMALL, "ccd", -0.0169924954, -0.0178153654),
        ("anisotropic", LARGER, "mp3", -0.0170480506, -0.0175285783),
        ("anisotropic", LARGER, "ccd(2)", -0.0170439357, -0.0175244634),
        ("anisotropic", LARGER, "ccd(3)", -0.0170890732, -0.0176344664),
        ("anisotropic", LARGER, "ccd", -0.0170916019, -0.0176443668),
        ("isotropic", SMALL, "mp3", -0.0216832311, -0.0222461241),
        ("isotropic", SMALL, "ccd", -0.0216980820, -0.0223127659),
    ],
)
def test_ladder_methods(models, model, mesh, method, orbitals, both):
    # The model's orbital energies need no shift, so only the ERIs' setting counts.
    expected = {"none": orbitals, "orbitals": orbitals, "eri": both, "both": both}
    values = {name: chem.energy(models[model], method, mesh, name).value for name in expected}
    assert values == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize(
    ("mesh", "none", "both"),
    [(SMALL, -4.38946170, -5.80811044), (LARGER, -4.85056923, -5.79633506)],
)
def test_exchange(models, mesh, none, both):
    expected = {"none": none, "orbitals": both, "eri": both, "both": both}
    values = {n: chem.energy(models["anisotropic"], "exchange", mesh, n).value for n in expected}
    assert values == pytest.approx(expected, abs=1e-7)


def test_parts_of_mp2(models):
    energy = chem.energy(models["anisotropic"], "mp2", LARGER)
    assert energy.parts["direct"] == pytest.approx(-0.0322410961, abs=1e-7)
    assert energy.parts["exchange"] == pytest.approx(-0.0161895331 + 0.0322410961, abs=1e-7)


def test_zeta_corrected_mp2(models):
    energy = chem.energy(models["anisotropic"], "mp2", LARGER, correction="zeta")
    assert energy.value == pytest.approx(-0.0162467350, abs=1e-7)


def test_default_box_of_plane_waves():
    energy = chem.energy(chem.gaussian_model(), "mp2", SMALL)
    assert energy.value == pytest.approx(-0.0163313791, rel=1e-4)
