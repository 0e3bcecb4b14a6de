"""The mean fields that users bring to `from_pyscf`."""

import pickle
import shutil

import numpy as np
import pytest
from pyscf import gto as molecular
from pyscf.pbc import df, dft, mp, scf, tools
from pyscf.scf import hf

import chem
from quadsing.errors import InputError, InputTypeError, QuadsingWarning, StorageError
from quadsing.runtime import store


def mp2(mf, frozen=None, **options):
    return chem.energy(chem.from_pyscf(mf, frozen), "mp2", **options).value


def kmp2(mf, frozen=None):
    return pytest.approx(mp.KMP2(mf, frozen=frozen).kernel(with_t2=False)[0], abs=2e-9)


def like(mf, **settings):
    """A new SCF that shares the integrals of `mf`."""
    return scf.KRHF(mf.cell, mf.kpts).set(with_df=mf.with_df, **settings)


@pytest.fixture(scope="module")
def unshifted(fitted, run):
    return run(like(fitted, exxdiv=None))


@pytest.mark.parametrize("madelung", ["none", "orbitals", "eri", "both"])
@pytest.mark.parametrize("method", ["exchange", "ccd(2)"])
def test_exxdiv_none_and_ewald_agree(fitted, unshifted, method, madelung):
    first, second = (
        chem.energy(chem.from_pyscf(mf), method, madelung=madelung) for mf in (fitted, unshifted)
    )
    assert first.value == pytest.approx(second.value, abs=1e-7)


def test_no_shift_is_pyscf_without_exxdiv(fitted, unshifted):
    assert mp2(fitted, madelung="none") == kmp2(unshifted)
    assert chem.from_pyscf(fitted).total_energy == pytest.approx(unshifted.e_tot, abs=1e-9)


@pytest.mark.parametrize("exxdiv", ["vcut_sph", "vcut_ws"])
def test_truncated_exchange_gets_no_shift(by_fft, run, exxdiv):
    mf = run(like(by_fft, exxdiv=exxdiv))
    assert mp2(mf, madelung="orbitals") == mp2(mf, madelung="none") == kmp2(mf)


def test_shuffled_and_wrapped_points(cell, fitted, run):
    rng = np.random.default_rng(1)
    kpts = rng.permutation(fitted.kpts) + cell.get_abs_kpts(rng.integers(-1, 1, (6, 3)))
    assert mp2(run(scf.KRHF(cell, kpts).density_fit())) == kmp2(fitted)


def test_twisted_points(cell, run):
    kpts = cell.make_kpts((1, 1, 3), scaled_center=(0.1, 0.27, 0.06))
    mf = run(scf.KRHF(cell, kpts).density_fit())
    assert mp2(mf) == kmp2(mf)
    mf.with_df.reset()  # now we build the factors, with no time reversal to use
    assert chem.energy(chem.from_pyscf(mf), "ccd(1)").value == kmp2(mf)


def test_points_that_are_no_mesh(cell, run):
    mf = run(scf.KRHF(cell, cell.get_abs_kpts([[0, 0, 0], [0, 0, 0.3]])))
    with pytest.raises(InputError, match="no uniform mesh"):
        chem.from_pyscf(mf)


def test_symmetry_is_unfolded(make_cell, run, snapshot):
    cell = make_cell(
        a=4.5 * np.eye(3),
        atom="He 0 0 0",
        basis=[[0, [1.0, 1.0]], [1, [0.8, 1.0]]],
        space_group_symmetry=True,
    )
    kpts = cell.make_kpts((1, 3, 3), space_group_symmetry=True, time_reversal_symmetry=True)
    assert kpts.nkpts_ibz < 9
    mf = run(scf.KRHF(cell, kpts).density_fit())
    before = snapshot(mf)
    assert mp2(mf) == kmp2(run(scf.KRHF(cell, kpts.kpts).density_fit()))
    assert snapshot(mf) == before


@pytest.mark.parametrize("method", ["exchange", "mp2", "rpa", "ccd"])
def test_a_supercell_at_gamma_is_the_same_crystal(cell, run, method):
    mesh = chem.self_consistent(cell)
    supercell = chem.from_pyscf(run(scf.RHF(tools.super_cell(cell, (1, 1, 3))).density_fit()))
    expected = chem.energy(mesh, method, (1, 1, 3)).value
    assert chem.energy(supercell, method).value / 3 == pytest.approx(expected, abs=2e-8)


def test_range_separated_fitting(cell, run):
    mf = run(scf.KRHF(cell, cell.make_kpts((1, 1, 3))).rs_density_fit())
    assert mp2(mf) == kmp2(mf)


def test_mixed_fitting_gets_exact_integrals(by_fft):
    mf = by_fft.copy().set(with_df=df.MDF(by_fft.cell, by_fft.kpts))
    assert mp2(mf) == kmp2(by_fft)


def test_factors_restored_from_a_file(cell, fitted, run, tmp_path):
    saved = shutil.copy(fitted.with_df._cderi, tmp_path / "factors.h5")
    mf = scf.KRHF(cell, fitted.kpts).density_fit()
    mf.with_df._cderi = str(saved)
    system = chem.from_pyscf(run(mf))
    saved.unlink()
    assert chem.energy(system, "mp2").value == kmp2(fitted)
    with pytest.raises(StorageError, match=r"factors\.h5"):
        chem.from_pyscf(mf)


def test_functions_dropped_differently_at_each_k(make_cell, run, monkeypatch):
    cell = make_cell(basis=[[0, [1.1, 1.0]], [0, [0.4, 1.0]], [0, [0.3, 1.0]]])
    mf = scf.KRHF(cell, cell.make_kpts((1, 1, 3))).density_fit()
    smallest = np.linalg.eigvalsh(mf.get_ovlp())[:, 0]
    monkeypatch.setattr(hf, "overlap_zero_eigenvalue_threshold", smallest.mean())
    assert len(set((run(mf).mo_energy > 1e29).sum(axis=1))) == 2
    assert mp2(mf) == kmp2(mf)
    system = chem.from_pyscf(mf)
    assert np.isinf(system.virtual(system.mesh).energies).any()
    assert chem.energy(system, "ccd(1)").value == kmp2(mf)


@pytest.mark.parametrize("frozen", [1, [3], [0, 3], [[0], [], [3], [0, 3], [], [2]]])
def test_frozen_orbitals(fitted, frozen):
    assert mp2(fitted, frozen) == kmp2(fitted, frozen)


def test_a_cut_through_degenerate_bands_warns(make_cell, run):
    cell = make_cell(a=4.5 * np.eye(3), atom="He 0 0 0", basis=[[0, [1.0, 1.0]], [1, [0.8, 1.0]]])
    with pytest.warns(QuadsingWarning, match="rates no longer hold"):
        chem.from_pyscf(run(scf.KRHF(cell)), frozen=[3])


@pytest.mark.parametrize("frozen", [2, -1, [4], [[0], [0]], 1.5, "core", True, [0.5]])
def test_senseless_frozen_orbitals(fitted, frozen):
    with pytest.raises((InputError, InputTypeError), match="frozen"):
        chem.from_pyscf(fitted, frozen)


@pytest.mark.parametrize("make", [chem.from_pyscf, chem.fixed_potential])
def test_refusals_name_the_cause(make, make_cell, cell, by_fft):
    kpts, metal, closed = by_fft.kpts, by_fft.copy(), by_fft.copy()
    metal.mo_occ = np.array([[2, 2, 2, 0], [2, 0, 0, 0], [2, 2, 0, 0]])
    closed.mo_energy = by_fft.mo_energy.copy()
    closed.mo_energy[0, 2] = by_fft.mo_energy[:, 1].max()
    cases = [
        (metal, "metal"),
        (closed, "no gap"),
        (scf.KRHF(cell, kpts).smearing(sigma=0.01), "smearing"),
        (scf.KUHF(cell, kpts), "open-shell"),
        (scf.KROHF(cell, kpts), "open-shell"),
        (scf.UHF(cell), "open-shell"),
        (scf.khf.KRHF(make_cell(spin=2), kpts), "open-shell"),
        (dft.KRKS(cell, kpts), "Kohn–Sham"),
        (scf.KRHF(cell, kpts), "not converged"),
        (like(by_fft, max_cycle=1, conv_tol=1e-14).run(), "not converged"),
        (scf.KRHF(make_cell(a=np.diag([5, 5, 30]), dimension=2)), "dimension is 2"),
        (molecular.M(atom="He", verbose=0).RHF(), "not a periodic"),
        (cell, "not a periodic mean field"),
    ]
    for mf, cause in cases:
        with pytest.raises((InputError, InputTypeError), match=cause):
            make(mf)


@pytest.mark.parametrize("make", [chem.from_pyscf, chem.fixed_potential])
@pytest.mark.parametrize("source", ["fitted", "by_fft"])
def test_the_object_is_unchanged_and_the_system_travels(make, source, snapshot, request):
    mf = request.getfixturevalue(source)
    before = [snapshot(part) for part in (mf, mf.cell, mf.with_df)]
    system = make(mf)
    shape = system.solution.mesh.shape
    expected = chem.energy(system, "mp2", shape).value
    assert [snapshot(part) for part in (mf, mf.cell, mf.with_df)] == before
    copy = pickle.loads(pickle.dumps(system))
    assert chem.energy(copy, "ccd(1)", shape).value == pytest.approx(expected, abs=1e-10)


def test_other_meshes_are_refused(fitted):
    with pytest.raises(InputError, match="solved on 1×2×3, not on 2×2×2"):
        mp2(fitted, mesh=(2, 2, 2))
    with pytest.raises(InputError, match="even mesh"):
        mp2(fitted, staggered=True)


def test_compression_errs_by_no_more_than_the_noise(make_cell, run, monkeypatch):
    cell = make_cell(a=6 * np.eye(3), atom="H 3 3 2.1; H 3 3 3.9", basis="gth-szv", mesh=[21] * 3)
    system = chem.from_pyscf(run(scf.KRHF(cell, cell.make_kpts((1, 1, 6)))))
    compressed = chem.energy(system, "ccd").value
    monkeypatch.setattr("chem.adapter.integrals.by_fft._COMPRESSION", 1e-11)
    with store.empty():
        assert compressed == pytest.approx(chem.energy(system, "ccd").value, rel=system.noise)
