"""Nearly dependent bases."""

import numpy as np
import pytest
from pyscf.pbc import gto, mp, scf
from pyscf.scf import hf

import chem
from quadsing.errors import InputError, QuadsingWarning
from quadsing.lattices.mesh import Mesh
from quadsing.runtime.store import digest

pytestmark = pytest.mark.filterwarnings("error::quadsing.errors.QuadsingWarning")


@pytest.fixture(scope="module")
def crowded(make_cell):
    """Its lowest overlap eigenvalue lies below PySCF's 1e-6 at some k, and above it at others."""
    shells = [[0, [exponent, 1.0]] for exponent in (1.1, 0.4, 0.39)]
    cell = make_cell(atom="He 0 0 0", basis=shells, a=3.8 * np.eye(3))
    lowest = np.linalg.eigvalsh(cell.pbc_intor("int1e_ovlp", kpts=cell.make_kpts((2, 2, 2))))[:, 0]
    assert 1e-7 < lowest.min() < 1e-6
    return cell, lowest


def test_every_function_is_kept_by_default(crowded, run, monkeypatch):
    cell, _ = crowded
    ours = chem.energy(chem.self_consistent(cell), "mp2", (1, 1, 2), twist=(0.5, 0.5, 0)).value
    mf = scf.KRHF(cell, cell.make_kpts((1, 1, 2), scaled_center=(0.5, 0.5, 0))).density_fit()
    with pytest.warns(QuadsingWarning, match="SCF dropped up to 1"):
        chem.from_pyscf(run(mf))
    monkeypatch.setattr(hf, "overlap_zero_eigenvalue_threshold", 1e-9)
    kept = run(scf.KRHF(cell, mf.kpts).set(with_df=mf.with_df), conv_tol=1e-9, conv_tol_grad=None)
    assert ours == pytest.approx(mp.KMP2(kept).kernel()[0], abs=1e-6)


def test_one_choice_serves_every_mesh(crowded, run):
    cell, lowest = crowded
    between = np.sqrt(lowest.min() * lowest.max())
    with pytest.warns(QuadsingWarning, match="1 of its 3 combinations"):
        system = chem.self_consistent(cell, lindep=between)
    assert system.n_vir == 1
    assert digest(system.fingerprint) != digest(chem.self_consistent(cell).fingerprint)
    for mesh in Mesh((1, 1, 1)), Mesh((1, 1, 1), 0.5), Mesh((1, 2, 2)):
        energies = system.solved(mesh, mesh).solution.bands.energies
        assert np.isfinite(energies).sum(axis=1).tolist() == [2] * mesh.size


def test_a_shell_given_twice_changes_nothing(make_cell, run):
    shells = [[0, [1.1, 1.0]], [0, [0.4, 1.0]]]
    plain, twice = (make_cell(atom="He 0 0 0", basis=shells + more) for more in ([], shells[1:]))
    auxbasis = {"He": [[0, [exponent, 1]] for exponent in (0.8, 1.5, 2.2)]}
    expected = chem.energy(chem.self_consistent(plain, auxbasis=auxbasis), "mp2", (1, 1, 2))
    with pytest.warns(QuadsingWarning, match="dropped"):
        system = chem.self_consistent(twice, auxbasis=auxbasis)
    assert chem.energy(system, "mp2", (1, 1, 2)).value == pytest.approx(expected.value, abs=1e-8)
    mfs = [run(scf.KRHF(cell).density_fit(auxbasis)) for cell in (plain, twice)]
    with pytest.warns(QuadsingWarning, match="dropped"):
        fixed = [chem.energy(chem.fixed_potential(mf), "mp2", (1, 1, 3)).value for mf in mfs]
    assert fixed[1] == pytest.approx(fixed[0], abs=1e-7)


@pytest.mark.parametrize("lindep", [0, -1, "1e-6", 100.0])
def test_senseless_thresholds(cell, lindep):
    with pytest.raises(InputError, match="lindep"):
        chem.self_consistent(cell, lindep=lindep)


@pytest.mark.slow
def test_diamond_in_a_double_zeta_basis():
    """At 2³ an eigenvalue of 8e-7 must be kept.

    The basis is that of Ye and Berkelbach, J. Chem. Theory Comput. 18, 1595. The energy is Junjie
    Yang's (yangjunjie0320/fftisdf-for-dmet at 1a211fa), whose fitting errs by up to 4e-5.
    """
    basis = [
        [0, [9.031436, -1.960629e-02], [3.821255, -1.291762e-01], [0.473725, 5.822572e-01]],
        [0, [0.149679, 1]],
        [1, [4.353457, 8.730943e-02], [1.266307, 2.797034e-01], [0.398715, 5.024424e-01]],
        [1, [0.124238, 1]],
        [2, [0.556013, 1]],
    ]
    atoms = [("C", (0, 0, 0)), ("C", (3.57371 / 4,) * 3)]
    lattice = (1 - np.eye(3)) * 3.57371 / 2
    cell = gto.M(a=lattice, atom=atoms, basis={"C": basis}, pseudo="gth-hf-rev", verbose=0)
    energy = chem.energy(chem.self_consistent(cell), "mp2", 2).value
    assert energy == pytest.approx(-0.234750, abs=1e-4)
