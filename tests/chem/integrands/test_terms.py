import copy
import math
from dataclasses import replace

import numpy as np
import pytest

import chem
import quadsing as qs
from chem.integrands.vertices import orbital_exchange
from quadsing.lemmas.classification import classify

K1, K2 = (0.1, 0.2, 0.15), (-0.2, 0.1, 0.3)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("<KL|IJ> t_KL^AB", [-0.0719973966, -0.0758241160]),
        ("<AK|IC> t_KJ^BC", [-0.0161320686, -0.0161412802]),
        ("<AK|IC> t_KJ^CB", [-0.0185933713, -0.0185890076]),
    ],
)
def test_terms_against_a_separate_dense_implementation(name, expected):
    f = chem.term(chem.gaussian_model(planewaves=24), name)
    values = [qs.trapezoid(f, qs.Mesh((m, m, m))) for m in (4, 6)]
    assert values == pytest.approx(expected, abs=1e-7)


def test_rates_are_those_of_table_v_2(model):
    slow = ["<KL|IJ> t_KL^AB", "<AB|CD> t_IJ^CD", "<AK|CI> t_KJ^CB", "<AK|CJ> t_KI^BC"]
    smooth = ["<AK|IC> t_KJ^CB", "<LK|DC> t_IL^AD t_KJ^CB"]
    table = dict.fromkeys(chem.term_names(), 3) | dict.fromkeys(slow, 1)
    table |= dict.fromkeys(smooth, math.inf)
    assert {name: classify(chem.term(model, name)).rate for name in table} == table


def test_orders_follow_from_matching_bands(triclinic):
    for inner, rate in [({"K": 1, "L": 1}, 1), ({"K": 1, "L": 0}, 2), ({"K": 0, "L": 0}, 3)]:
        assert classify(chem.term(triclinic, "<KL|IJ> t_KL^AB", inner=inner)).rate == rate


@pytest.mark.parametrize(
    ("name", "rate", "rival"),
    [pytest.param("<KL|IJ> t_KL^AB", 1, 3, marks=pytest.mark.slow), ("<AK|IC> t_KJ^BC", 3, 1)],
)
def test_measured_rates(model, name, rate, rival):
    record = qs.convergence(chem.term(model, name), sizes=[18, 24, 32, 40, 48, 64])
    assert record.rate == pytest.approx(rate, abs=0.15)
    assert record.excludes(rival)


@pytest.mark.parametrize("name", ["<KL|CD> t_IJ^CD t_KL^AB", "<KL|DC> t_KL^AD t_IJ^CB"])
def test_factored_double_sum_is_the_plain_one(rephased, name):
    f, mesh = chem.term(rephased, name, K1, K2), qs.Mesh((2, 1, 3), (0.5, 0, 0.25))
    pairs = np.concatenate(np.broadcast_arrays(mesh.points[:, None], mesh.points), axis=-1)
    assert qs.trapezoid(f, mesh) == pytest.approx(f(pairs).mean(), rel=1e-6)


def test_energy_terms_sum_to_mp2(triclinic):
    mesh = qs.Mesh((1, 1, 3))
    direct, exchange = (
        np.mean(
            [
                qs.trapezoid(chem.term(triclinic, name, ki, kj, axes="z"), qs.Mesh(3))
                for ki in mesh.points
                for kj in mesh.points
            ]
        )
        for name in chem.term_names()[:2]
    )
    parts = chem.energy(triclinic, "mp2", mesh.shape).parts
    assert parts == pytest.approx({"direct": 2 * direct, "exchange": -exchange}, rel=1e-7)


def test_orbital_exchange_sums_to_the_exchange_energy(model):
    mesh = qs.Mesh((1, 2, 2))
    mean = np.mean([qs.trapezoid(orbital_exchange(model, 0, k), mesh) for k in mesh.points])
    assert mean == pytest.approx(chem.energy(model, "exchange", mesh.shape, "none").value, rel=1e-8)


def test_matching_eri_tends_to_the_coulomb_kernel(rephased):
    q = 1e-4 * np.array([1.0, -2.0, 0.5])
    kernel = 4 * np.pi / rephased.volume / np.sum((q @ rephased.reciprocal) ** 2)
    assert chem.eri(rephased, (0, 1, 0, 1), K1, K2)(q) == pytest.approx(kernel, rel=1e-2)


def test_amplitude_is_smooth_and_periodic_despite_the_phases(rephased):
    f = chem.amplitude(rephased, (0, 0, 2, 2), K1, K2)
    path = np.linspace([0.2, 0.1, 0.3], [0.25, 0.12, 0.33], 9)
    values = f(path)
    assert abs(np.diff(values, 2)).max() < 1e-3 * abs(values).max()
    assert f(np.add(path, [1, 0, -1])) == pytest.approx(values, rel=1e-6)


def test_other_spellings_name_the_same_term(model):
    assert chem.term(model, "t_{IK}^{CB}  ⟨AK|CJ⟩").name == "<AK|CJ> t_KI^BC"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"name": "<KL|IJ> t_KL^AC"}, "Did you mean '<KL"),
        ({"bands": (0, 0, 0, 1)}, "cannot take band 0"),
        ({"bands": (0, 1)}, "4 whole numbers"),
        ({"ki": (0, 0)}, "no k-point"),
        ({"inner": {"I": 0}}, "inner index"),
        ({"amplitude": "ccd"}, "cannot stand inside"),
        ({"axes": "yz"}, "not integrable"),
        ({"axes": "w"}, "no set of axes"),
    ],
)
def test_refusals(model, arguments, words):
    with pytest.raises(qs.QuadsingError, match=words):
        chem.term(model, **{"name": "<KL|IJ> t_KL^AB"} | arguments)


def test_a_vanishing_normaliser_is_refused():
    system = chem.gaussian_model((0.12, 0.16, 0.21), -400, n_vir=2, planewaves=12)
    with pytest.raises(qs.QuadsingError, match="vanishes"):
        chem.term(system, "<KL|IJ> t_KL^AB", bands=(0, 0, 1, 2))


@pytest.mark.parametrize("inversion", [True, False])
def test_values_do_not_depend_on_the_eigensolvers_phases(model, inversion, monkeypatch):
    """So a picture does not flip as k moves, or on another machine."""
    system = copy.copy(model)
    system.plane_waves = replace(model.plane_waves, inversion=inversion)

    def values():
        eris = (chem.eri(system, (0, 1, 1, 1), (0, 0, k)) for k in (0.3, 0.35, 0.45))
        return [f((0, 0.1, 0.2)).item() for f in eris]

    def with_other_phases(k):
        energies, states = model.solve(k)
        return energies, states * np.array([1, -1 if inversion else 1j])[:, None]

    first = values()
    assert first == pytest.approx([first[0]] * 3, rel=0.3)
    monkeypatch.setattr(system, "solve", with_other_phases)
    assert values() == pytest.approx(first)
