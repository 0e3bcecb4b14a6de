"""Mean fields that are not what they seem. The right value is PySCF's KMP2, run here."""

import shutil
from contextlib import nullcontext

import numpy as np
import pytest
from pyscf.pbc import df, gto, mp, scf

import chem
from quadsing.errors import InputError, QuadsingWarning

pytestmark = pytest.mark.filterwarnings("error::quadsing.errors.QuadsingWarning")
MESH = (1, 1, 2)
BOTH = pytest.mark.parametrize("make", [chem.from_pyscf, chem.fixed_potential])


def mp2(system, mesh=None):
    return chem.energy(system, "mp2", mesh).value


def kmp2(mf, tolerance=1e-8):
    return pytest.approx(mp.KMP2(mf).kernel(with_t2=False)[0], abs=tolerance)


def krhf(cell, **settings):
    return scf.KRHF(cell, cell.make_kpts(MESH), **settings)


@pytest.fixture(scope="module")
def dzv(hydrogen, run):
    return run(krhf(hydrogen(basis="gth-dzv")).density_fit())


def edited(mf, **changes):
    return mf.copy().set(mo_coeff=mf.mo_coeff.copy(), mo_energy=mf.mo_energy.copy()).set(**changes)


def test_exxdiv_edited_after_the_scf(dzv, run):
    assert mp2(chem.from_pyscf(edited(dzv, exxdiv=None))) == kmp2(dzv)
    bare = run(krhf(dzv.cell, exxdiv=None).set(with_df=dzv.with_df))
    assert mp2(chem.from_pyscf(edited(bare, exxdiv="ewald"))) == kmp2(dzv)


def test_orbitals_restored_under_another_exxdiv(dzv):
    mf = krhf(dzv.cell, exxdiv=None).set(with_df=dzv.with_df, converged=True)
    mf.mo_coeff, mf.mo_energy, mf.mo_occ = dzv.mo_coeff, dzv.mo_energy, dzv.mo_occ
    with pytest.raises(InputError, match="another SCF, with exxdiv='ewald'"):
        chem.from_pyscf(mf)
    assert mp2(chem.from_pyscf(mf.set(exxdiv="ewald"))) == kmp2(dzv)


@BOTH
@pytest.mark.parametrize(("k", "angle"), [(0, 0.5), (1, 0.02)])
def test_rotated_virtuals(dzv, make, k, angle):
    mf, (c, s) = edited(dzv), (np.cos(angle), np.sin(angle))
    mf.mo_coeff[k, :, 1:3] = mf.mo_coeff[k, :, 1:3] @ [[c, s], [-s, c]]
    with pytest.raises(InputError, match="rotated"):
        make(mf)


def test_edited_energies(dzv):
    mf = edited(dzv)
    mf.mo_energy[:, 1:] += 0.05
    with pytest.raises(InputError, match="all shifted"):
        chem.from_pyscf(mf)
    mf.mo_energy[0, 2] += 0.05
    with pytest.raises(InputError, match="miss the Hartree–Fock equations"):
        chem.from_pyscf(mf)


@BOTH
@pytest.mark.parametrize("changes", [{"bond": 2.0}, {"bond": 1.801}, {"a": 6.01 * np.eye(3)}])
def test_a_cell_changed_after_the_scf(dzv, hydrogen, make, changes):
    with pytest.raises(InputError, match=r"changed after the SCF|no uniform mesh"):
        make(edited(dzv, cell=hydrogen(basis="gth-dzv", **changes)))


def test_a_loose_scf_warns(dzv):
    mf = krhf(dzv.cell).set(with_df=dzv.with_df, conv_check=False).run(conv_tol=1e-3)
    with pytest.warns(QuadsingWarning, match="loosely converged"):
        assert mp2(chem.from_pyscf(mf)) == kmp2(mf)


def with_own_core(mf, strength):
    usual = mf.copy()
    mf.get_hcore = lambda cell=None, kpts=None: (
        usual.get_hcore(cell, kpts)
        + np.multiply(
            strength[0], mf.cell.pbc_intor("int1e_kin", kpts=mf.kpts if kpts is None else kpts)
        )
    )
    return mf


@pytest.mark.parametrize("kind", ["own", pytest.param("x2c", marks=pytest.mark.slow)])
def test_a_core_hamiltonian_of_the_users_own(hydrogen, run, kind):
    """On its own mesh, a fixed potential gives back an SCF whose exchange is cut off likewise."""
    strength = [0.5]
    if kind == "own":
        mf = run(with_own_core(krhf(hydrogen(), exxdiv="vcut_sph"), strength))
    else:
        shells = [[0, [1.2, 1]], [0, [0.5, 1]]]
        cell = hydrogen(atom="He 0 0 0", basis=shells, pseudo=None, a=4 * np.eye(3))
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr("pyscf.lib.param.LIGHT_SPEED", 4.0)
            mf = run(krhf(cell, exxdiv="vcut_sph").sfx2c1e())
            assert mp2(chem.fixed_potential(mf), MESH) == kmp2(mf, 1e-7)
        return
    assert mp2(chem.from_pyscf(mf)) == kmp2(mf)
    system = chem.fixed_potential(mf)
    assert mp2(system, MESH) == kmp2(mf, 1e-7)
    strength[0] = 0.6
    with pytest.raises(InputError, match="has changed"):
        mp2(system, (1, 1, 3))


def test_a_core_hamiltonian_for_one_mesh_only(dzv, run):
    core = dzv.get_hcore() + np.diag([0.1, 0, 0, 0])
    mf = run(krhf(dzv.cell).set(with_df=dzv.with_df, get_hcore=lambda *_: core))
    assert mp2(chem.from_pyscf(mf)) == kmp2(mf)
    with pytest.raises(InputError, match="core Hamiltonian of its own"):
        chem.fixed_potential(mf)
    del mf.get_hcore
    with pytest.raises(InputError, match="miss the Hartree–Fock equations"):
        chem.from_pyscf(mf)


@pytest.mark.parametrize("bond", [1.4, 1.79])
def test_one_file_of_factors_along_a_scan(hydrogen, run, tmp_path, bond):
    path, scan = str(tmp_path / "factors.h5"), []
    for length in (1.8, bond):
        scan.append(krhf(hydrogen(length)).density_fit())
        scan[-1].with_df._cderi_to_save = path
        scan[-1] = run(scan[-1]), kmp2(scan[-1])
    (first, expected), (second, other) = scan
    assert mp2(chem.from_pyscf(second)) == other
    with pytest.warns(QuadsingWarning, match="built anew"):
        assert mp2(chem.from_pyscf(first)) == expected
    first.with_df._cderi = None
    assert mp2(chem.from_pyscf(first)) == expected


def test_an_scf_with_the_factors_of_another_geometry(dzv, hydrogen, run, tmp_path):
    mf = krhf(hydrogen(1.7, basis="gth-dzv")).density_fit()
    mf.with_df._cderi = str(shutil.copy(dzv.with_df._cderi, tmp_path / "factors.h5"))
    with pytest.raises(InputError, match="integrals"):
        chem.from_pyscf(run(mf))
    mf.with_df._cderi = None
    with pytest.raises(InputError, match="integrals"):
        chem.from_pyscf(mf)


def test_a_file_of_factors_in_an_unnamed_basis(hydrogen, run):
    named = run(krhf(hydrogen()).density_fit("weigend"))
    mf = krhf(named.cell).density_fit()
    mf.with_df._cderi = named.with_df._cderi
    with pytest.warns(QuadsingWarning, match="unchecked"):
        assert mp2(chem.from_pyscf(run(mf))) == kmp2(named)


def test_a_grid_that_cannot_hold_the_basis_is_refined(run):
    def helium(ke_cutoff):
        cell = gto.M(a=3 * np.eye(3), atom="He 0 0 0", basis="6-31g", verbose=0)
        return cell.build(ke_cutoff=ke_cutoff)

    mf = run(krhf(helium(40)).density_fit("weigend"))
    # PySCF's bands with the same cut-off exchange, and its analytic core, on a grid that suffices.
    fine = krhf(helium(900), exxdiv="vcut_sph")
    fock = mf.get_hcore() + fine.get_veff(dm_kpts=mf.make_rdm1())
    peer = mf.copy()
    peer.mo_energy, peer.mo_coeff = mf.eig(fock, mf.get_ovlp())
    assert mp2(chem.fixed_potential(mf), MESH) == kmp2(peer, 2e-6)


@pytest.mark.parametrize("points", [7, 8])
def test_an_scf_on_such_a_grid_warns(hydrogen, run, points):
    cell = hydrogen(ke_cutoff=None, mesh=[points] * 3)
    mf = run(scf.KRHF(cell, cell.make_kpts((1, 1, 3))))
    with pytest.warns(QuadsingWarning, match="cannot hold this basis"):
        assert mp2(chem.from_pyscf(mf)) == kmp2(mf, 1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("atom", ["He", "Be"])
@pytest.mark.parametrize("kind", ["range-separated", "mixed"])
def test_exact_exchange_with_all_electrons(run, atom, kind):
    cell = gto.M(a=4 * np.eye(3), atom=f"{atom} 0 0 0", basis="3-21g", ke_cutoff=40, verbose=0)
    mf = krhf(cell)
    mf = mf.jk_method("RS") if kind != "mixed" else mf.set(with_df=df.MDF(cell, mf.kpts))
    run(mf, conv_tol=1e-9, conv_tol_grad=None)
    sharp = (atom, kind) == ("Be", "mixed")
    with pytest.warns(QuadsingWarning, match="too sharp") if sharp else nullcontext():
        ours = mp2(chem.from_pyscf(mf))
    # KMP2 would take only the Gaussian part of a mixed fitting.
    assert ours == kmp2(mf.copy().set(with_df=df.GDF(cell, mf.kpts)), 3e-4)
