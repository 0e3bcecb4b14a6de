"""Interpolated integrals against PySCF's FFT integrals, and against our own sums over pairs."""

import json
import pickle
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from distributed import get_task_stream
from pyscf.pbc import gto, mp, scf

import chem
import quadsing as qs
from benchmarks.fitting.crystals import METHODS, PUBLISHED, diamond
from chem import adapter
from chem.adapter.interpolation import fitter, probes
from chem.corrections.heads import dipoles
from chem.limits.rates import system_powers
from chem.methods.options import Options
from chem.studies.sources import read_source
from chem.systems.base import Solved
from chem.systems.interpolated import InterpolatedField
from chem.systems.mean_field import MeanField
from quadsing.lattices.mesh import Mesh
from quadsing.runtime import memory, store
from quadsing.runtime.cluster import connected

TOLERANCE, CHAIN = 1e-5, (1, 1, 3)


@pytest.fixture(scope="module")
def crystal(cell):
    return chem.self_consistent(cell, fitting="interpolated", tolerance=TOLERANCE)


@pytest.fixture(scope="module")
def blende():
    """A group with no inversion, in a soft basis with p functions."""
    shells = [[0, [0.7, 1.0]], [1, [0.6, 1.0]]]
    return gto.M(
        a=3.2 * (1 - np.eye(3)),
        atom=[("He", (0.3, 0.1, 0.2)), ("He1", (1.9, 1.7, 1.8))],
        basis={"He": shells, "He1": [[0, [0.8, 1.0]]]},
        pseudo="gth-pade",
        unit="Bohr",
        mesh=[15] * 3,
        verbose=0,
    )


def test_energies_are_pyscfs(crystal, by_fft):
    second = mp.KMP2(by_fft).run()
    expected = {"hf": by_fft.e_tot, "mp2": second.e_corr, "os-mp2": second.e_corr_os}
    for method, value in expected.items():
        assert chem.energy(crystal, method, CHAIN).value == pytest.approx(value, abs=TOLERANCE)


@pytest.mark.parametrize("method", ["exchange", "rpa", "rpa-sosex", "mp3", "ccd"])
def test_every_method_has_the_energy_of_exact_integrals(crystal, by_fft, method):
    exact = chem.energy(chem.from_pyscf(by_fft), method).value
    assert chem.energy(crystal, method, CHAIN).value == pytest.approx(exact, abs=TOLERANCE)


def test_the_space_group_gives_the_other_transfers(blende, run):
    mf = run(scf.KRHF(blende, blende.make_kpts((2, 2, 2))), conv_tol=1e-9, conv_tol_grad=1e-6)
    system = chem.self_consistent(blende, fitting="interpolated", tolerance=TOLERANCE)
    field = system.solved(Mesh((2, 2, 2)), Mesh((2, 2, 2)))
    assert (len(field.interpolated.fit.kernels), len(field.symmetries)) == (3, 48)
    for method in ("hf", "mp2", "rpa"):
        exact = chem.energy(chem.from_pyscf(mf), method).value
        assert chem.energy(system, method, 2).value == pytest.approx(exact, abs=TOLERANCE)
    # The coefficients near Q = 0 are carried along too: PySCF's transform is analytic.
    pair, momenta = (field.occupied(field.mesh), field.virtual(field.mesh)), [[0.5, 0, -0.5]]
    near = field.interpolated.densities(pair, np.array(momenta))
    analytic = super(InterpolatedField, field).densities(pair, np.array(momenta))
    assert abs(near - analytic).max() < 1e-2 * abs(analytic).max()


@pytest.mark.parametrize(
    ("method", "choices"),
    [
        ("hf", {"correction": "zeta", "twist": 0.3}),
        ("mp2", {"correction": "zeta", "twist": 0.3}),
        ("rpa", {"correction": "zeta", "twist": 0.3}),
        ("ccd(2)", {"correction": "zeta", "twist": 0.3}),
        ("rpa", {"correction": "head-wing"}),
        ("mp2", {"correction": "structure-factor"}),
        ("mp2", {"staggered": True}),
        ("exchange", {"staggered": True}),
    ],
)
def test_a_fixed_potential_is_the_one_by_fft(fixed_pair, method, choices):
    exact, fitted = (chem.energy(each, method, CHAIN, **choices).value for each in fixed_pair)
    assert fitted == pytest.approx(exact, abs=TOLERANCE)


@pytest.fixture(scope="module")
def fixed_pair(by_fft):
    choices = {}, {"fitting": "interpolated", "tolerance": TOLERANCE}
    return [chem.fixed_potential(by_fft, **each) for each in choices]


def test_hoppings_give_a_fixed_potentials_bands_at_any_k(blende, run):
    mf, k = run(scf.KRHF(blende, blende.make_kpts((1, 1, 1)))), Mesh((3, 3, 3), 0.3).points
    system = chem.fixed_potential(mf, fitting="interpolated")
    found = system.spectrum(k)[0]
    assert vars(system.field)["_hoppings"] is not None
    assert found[:2] == pytest.approx(chem.fixed_potential(mf).spectrum(k[:2])[0], abs=2e-5)


def test_dipoles_by_perturbation_theory_are_those_of_a_fine_mesh(crystal, monkeypatch):
    mesh = Mesh((1, 1, 12), (0, 0, 0.3))
    field = crystal.solved(mesh, mesh)
    sides = field.occupied(mesh), field.virtual(mesh)
    found = dipoles(field, *sides, 2)
    monkeypatch.setattr(InterpolatedField, "dipoles", Solved.dipoles)
    by_differences = dipoles(field, *sides, 2)
    assert abs(found - by_differences).max() < 1e-2 * abs(by_differences).max()


def test_dipoles_follow_the_kept_part_of_a_basis(by_fft, crystal):
    mesh, found = Mesh(CHAIN, (0, 0, 0.3)), []
    for fitting in ("default", "interpolated"):
        with pytest.warns(qs.QuadsingWarning, match="are dropped"):
            system = chem.fixed_potential(
                by_fft, lindep=1.001 * crystal.span.lowest, fitting=fitting
            )
        field = system.solved(mesh, mesh)
        found.append(abs(dipoles(field, field.occupied(mesh), field.virtual(mesh), 2)))
    assert abs(found[1] - found[0]).max() < 1e-3 * found[0].max()


def test_zeta_inside_the_scf_lowers_the_corrected_energy(crystal):
    """The corrected functional is least at its own orbitals, and by a term of second order."""
    mesh, zeta = Mesh(CHAIN), Options("hf", correction="zeta")
    job = chem.methods.reference.Calculation(crystal, mesh, mesh, zeta.treatment, {})
    afterwards, plain = sum(zeta.declaration.energy(job)), chem.energy(crystal, "hf", CHAIN).value
    inside = chem.energy(crystal, "hf", CHAIN, correction="zeta").value
    assert 0 < afterwards - inside < 0.1 * abs(inside - plain)
    assert system_powers(crystal, Options("rpa", correction="zeta"), [0, 1, 2])[0] == 5


def test_a_poor_fit_is_caught_and_refined(cell, by_fft, monkeypatch):
    choose = fitter.choose_points
    monkeypatch.setattr(fitter, "choose_points", lambda *a: choose(*a[:2], 300 * a[2]))
    with store.empty():
        system = chem.self_consistent(cell, fitting="interpolated", tolerance=TOLERANCE)
        field = system.solved(Mesh(CHAIN), Mesh(CHAIN))
        assert field.fitter.attempt > 0
        first = replace(field.fitter, attempt=0)
        assert probes.fit_error(first, first.fit(field.mesh), field.solution.bands) > TOLERANCE
        assert chem.energy(system, "hf", CHAIN).value == pytest.approx(by_fft.e_tot, abs=TOLERANCE)
        monkeypatch.setattr(fitter, "_ATTEMPTS", 1)
        with pytest.raises(qs.QuadsingError, match="still misses tolerance=1e-05"):
            chem.energy(pickle.loads(pickle.dumps(system)), "mp2", CHAIN)


def test_several_limits_share_their_work_and_carry_the_tolerance(crystal):
    with ThreadPoolExecutor(2) as pool:
        found = chem.limit(crystal, ["hf", "os-mp2", "RPA"], 4, "z", executor=pool)
    assert list(found) == ["hf", "os-mp2", "rpa", "hf+os-mp2", "hf+rpa"]
    assert crystal.noise == TOLERANCE <= min(each.error for each in found.values())
    total = chem.limit(crystal, "hf+rpa", 4, "z")
    assert total.value == found["hf"].value + found["rpa"].value
    assert total.error == found["hf"].error + found["rpa"].error


@pytest.mark.slow
def test_dask_takes_the_work_over_q(cell):
    def energies(executor):
        system, choices = chem.self_consistent(cell, fitting="interpolated"), {"twist": 0.3}
        with store.empty():
            return [
                chem.energy(system, x, CHAIN, correction="zeta", executor=executor, **choices).value
                for x in ("hf", "rpa", "mp2")
            ]

    with connected(workers=2) as client, get_task_stream(client) as tasks:
        spread = energies(client)
    # Two stars of the fit, two transfers of the rings, and one block of the crossed sum.
    assert sum("run_item" in str(task["key"]) for task in tasks.data) >= 5
    assert spread == pytest.approx(energies(None), abs=1e-8)


def test_frozen_bands_and_dropped_functions(cell, by_fft):
    frozen = chem.self_consistent(cell, [0, 3], fitting="interpolated", tolerance=TOLERANCE)
    second = mp.KMP2(by_fft, frozen=[0, 3]).run().e_corr
    assert chem.energy(frozen, "mp2", CHAIN).value == pytest.approx(second, abs=TOLERANCE)
    assert chem.energy(frozen, "hf", CHAIN).value == pytest.approx(by_fft.e_tot, abs=TOLERANCE)
    lindep = 1.001 * frozen.span.lowest
    with pytest.warns(qs.QuadsingWarning, match="1 of its 4"):
        fewer = chem.self_consistent(cell, lindep=lindep, fitting="interpolated")
    exact = adapter.GridIntegrals(cell, Mesh(CHAIN), None, 1e-7)
    second = chem.energy(MeanField(adapter.converge(exact, fewer.span), exact), "mp2").value
    assert chem.energy(fewer, "mp2", CHAIN).value == pytest.approx(second, abs=fewer.noise)


def test_of_two_self_consistent_fields_pyscfs_is_found(make_cell, run):
    """Filling a p band at Γ in place of the s band is self-consistent too, 0.06 Hartree higher."""
    cell = make_cell(
        a=[[6.8, 0, 0], [0.85, 6.5, 0], [0.57, 0.28, 7.4]],
        unit="Bohr",
        atom="Mg 0 0 0",
        basis=[[0, [0.2, 1.0]], [1, [0.25, 1.0]]],
        pseudo=None,
        ecp="ccecp",
        mesh=[17] * 3,
    )
    exact = run(scf.KRHF(cell, cell.make_kpts(CHAIN)), conv_tol_grad=1e-5).e_tot
    system = chem.self_consistent(cell, fitting="interpolated")
    assert chem.energy(system, "hf", CHAIN).value == pytest.approx(exact, abs=system.noise)


def test_a_basis_with_no_virtual_band_has_a_total_energy(make_cell, run):
    cell = make_cell(atom="He 0 0 0", basis=[[0, [0.6, 1.0]]], mesh=[15] * 3)
    system = chem.self_consistent(cell, fitting="interpolated")
    exact = run(scf.KRHF(cell, cell.make_kpts((1, 1, 1))), conv_tol_grad=1e-6).e_tot
    assert chem.energy(system, "hf", 1).value == pytest.approx(exact, abs=system.noise)


def test_the_command_and_studies_take_the_option(tmp_path, command):
    table = {"source": "h2", "fitting": "interpolated", "tolerance": 1e-3}
    system = read_source(table, tmp_path)[1].system()
    flags = "--fitting interpolated --tolerance 1e-3 --sizes 3 --axes z --limit --json"
    result = command("converge", "h2", "--method", "hf,mp2", *flags.split())
    printed = json.loads(result.out)["limits"]["hf+mp2"]["value"]
    assert system.noise == 1e-3
    assert printed == chem.limit(system, "hf+mp2", 3, "z").value


def test_memory_grows_as_the_mesh_and_the_defaults_refusal_names_it(cell, crystal, monkeypatch):
    needs = [chem.methods.cost.cost(crystal, Options("mp2"), (m,) * 3).memory for m in (20, 40)]
    assert needs[1] < 8.1 * needs[0]
    monkeypatch.setattr(memory, "available", lambda: 4 * needs[0])
    for method in ("hf", "mp2"):
        with pytest.raises(MemoryError, match="fitting='interpolated'"):
            chem.energy(chem.self_consistent(cell), method, 20)


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"fitting": "interpolate"}, "Did you mean 'interpolated'"),
        ({"tolerance": 1e-5}, "Add fitting="),
        ({"fitting": "interpolated", "tolerance": 1e-12}, "out of"),
        ({"fitting": "interpolated", "tolerance": "tight"}, "tolerance"),
        ({"fitting": "interpolated", "auxbasis": "weigend"}, "no auxiliary basis"),
    ],
)
def test_bad_choices_are_refused(cell, choices, message):
    with pytest.raises(qs.QuadsingError, match=message):
        chem.self_consistent(cell, **choices)


def test_a_basis_that_no_grid_holds_is_refused(make_cell):
    neon = make_cell(atom="Ne 0 0 0", basis="cc-pvdz", pseudo=None)
    with pytest.raises(qs.QuadsingError, match="Use a pseudopotential"):
        chem.self_consistent(neon, fitting="interpolated")


@pytest.mark.slow
@pytest.mark.parametrize("m", [2, 3])
def test_diamond_in_a_double_zeta_basis_is_as_published(m):
    system = chem.self_consistent(diamond(), fitting="interpolated")
    found = [chem.energy(system, method, m).value for method in METHODS]
    assert found == pytest.approx(PUBLISHED[m], abs=6e-5)
