"""Identities between the methods, and what `energy` refuses."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from threadpoolctl import threadpool_limits

import chem
import quadsing as qs
from quadsing.runtime import store

MESH = (2, 1, 3)


@pytest.mark.parametrize(
    ("method", "settings"),
    [
        ("exchange", {"correction": "zeta"}),
        ("exchange", {"staggered": True}),
        ("mp2", {"correction": "structure-factor"}),
        ("rpa", {"staggered": True}),
        ("rpa-sosex", {"correction": "zeta"}),
        ("ccd", {"correction": "zeta", "twist": 0.2}),
    ],
)
def test_energies_ignore_the_orbitals_phases(triclinic, rephased, method, settings):
    real, wild = (chem.energy(s, method, MESH, **settings) for s in (triclinic, rephased))
    assert wild.parts == pytest.approx(real.parts, rel=1e-7)


@pytest.mark.parametrize(
    "settings", [{}, {"staggered": True}, {"twist": 0.3}, {"correction": "zeta"}]
)
def test_adiabatic_connection_equals_direct_ring_ccd(rephased, settings):
    rings = chem.energy(rephased, "rpa-sosex", MESH, **settings).parts["direct"]
    assert chem.energy(rephased, "rpa", MESH, **settings).value == pytest.approx(rings, abs=1e-9)


def test_ring_terms_sum_to_rpa_sosex(model):
    terms = np.array([chem.ring_term(model, order, (1, 2, 3)) for order in range(2, 12)])
    mp2, sosex = (chem.energy(model, m, (1, 2, 3)).parts for m in ("mp2", "rpa-sosex"))
    assert terms[0] == pytest.approx(list(mp2.values()), abs=1e-12)
    assert terms.sum(axis=0) == pytest.approx(list(sosex.values()), abs=1e-9)


def test_first_iterate_is_mp2(triclinic):
    first, mp2 = (chem.energy(triclinic, method, MESH) for method in ("CCD (1)", "mp2"))
    assert (first.method, first.value) == ("ccd(1)", pytest.approx(mp2.value, abs=1e-12))


def test_plain_iteration_tends_to_ccd(model):
    many, converged = (chem.energy(model, m, (1, 2, 2)).value for m in ("ccd(25)", "ccd"))
    assert many == pytest.approx(converged, abs=1e-11)


@pytest.mark.parametrize("staggered", [False, True])
def test_structure_factor_sums_to_h_and_h_to_the_energy(staggered):
    model = chem.gaussian_model((0.2, 0.23, 0.3), -120, planewaves=7)
    vectors = np.indices((7, 7, 7)).reshape(3, -1).T - 3
    result = chem.structure_factor(model, (1, 1, 2), vectors, staggered)
    squared = 4 * np.pi**2 * ((result.q[:, None] + vectors) ** 2).sum(axis=2)
    kernel = 4 * np.pi / np.where(squared > 0, squared, np.inf)
    energy = chem.energy(model, "mp2", (1, 1, 2), staggered=staggered).value
    assert result.h.mean() == pytest.approx(energy, abs=1e-12)
    assert (kernel * result.values).sum(axis=1) == pytest.approx(result.h, rel=1e-6)


@pytest.mark.parametrize("method", ["exchange", "mp2", "rpa", "rpa-sosex", "mp3"])
def test_an_executor_gives_the_same_energy(model, method):
    serial = chem.energy(model, method, MESH).value
    with store.empty(), ThreadPoolExecutor(2) as pool:
        assert chem.energy(model, method, MESH, executor=pool).value == pytest.approx(serial, 1e-12)


@pytest.mark.parametrize("potential", ["scf", "fixed"])
def test_threads_give_the_same_energies(potential, monkeypatch):
    monkeypatch.setattr("quadsing.contractions.evaluation._CHUNK", 1)
    system = chem.preset("h2-z", potential=potential)

    def energies(threads):
        with store.empty(), threadpool_limits(threads):
            methods = "exchange", "rpa", "rpa-sosex", "ccd(3)"
            return [chem.energy(system, m, MESH, correction="zeta").value for m in methods]

    assert energies(2) == pytest.approx(energies(1), rel=system.noise)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"method": "mp22"}, "Did you mean 'mp2'"),
        ({"method": "ccd(0)"}, "number of iterations"),
        ({"method": "ccd(n)"}, "number of iterations"),
        ({"madelung": "orbital"}, "Did you mean 'orbitals'"),
        ({"correction": "zetta"}, "Did you mean 'zeta'"),
        ({"method": "mp3", "staggered": True}, "no staggered form"),
        ({"method": "ccd(2)", "staggered": True}, "no staggered form"),
        ({"method": "ccd", "correction": "head-wing"}, "defined for mp2"),
        ({"staggered": True, "correction": "zeta"}, "one of the two"),
        ({"method": "ccd", "madelung": "none", "correction": "zeta"}, "larger error"),
        ({"mesh": None}, "no mesh of its own"),
        ({"mesh": (2, 2)}, "three counts"),
        ({"mesh": (2, 0, 2)}, "no nodes"),
        ({"mesh": (2, 2.5, 2)}, "whole numbers"),
        ({"system": "diamond"}, "no system"),
        ({"twist": (0, 1)}, "shift"),
    ],
)
def test_refusals(model, arguments, words):
    with pytest.raises(qs.QuadsingError, match=words):
        chem.energy(**{"system": model, "method": "mp2", "mesh": MESH} | arguments)


@pytest.mark.parametrize("method", ["exchange", "mp2", "rpa", "ccd"])
def test_a_mesh_too_large_names_one_that_fits(model, method):
    with pytest.raises(MemoryError, match=r"needs about .* largest mesh that fits is \d+×"):
        chem.energy(model, method, (400, 400, 400))


def test_result_shows_its_choices(model):
    energy = chem.energy(model, "mp2", MESH, staggered=True)
    assert energy.value == float(energy) == sum(energy.parts.values())
    assert "2×1×3, staggered" in str(energy)
    assert f"{energy.value:.10f}" in energy._repr_html_()


@pytest.mark.parametrize("method", ["mp2", "rpa-sosex"])
@pytest.mark.parametrize("correction", [None, "zeta", "head-wing", "structure-factor"])
def test_symmetry_changes_no_corrected_energy(method, correction, monkeypatch):
    """The head points along one axis, which a cubic crystal's rotations do not keep."""
    system, energies = chem.preset("model-isotropic"), []
    for _ in range(2):
        with store.empty():
            energies.append(chem.energy(system, method, (1, 3, 3), correction=correction).value)
        monkeypatch.setattr(system, "symmetries_of", lambda *_: [np.eye(3, dtype=int)])
    assert energies[0] == pytest.approx(energies[1], rel=2e-8)
