import pickle

import numpy as np
import pytest
from pyscf.pbc import gto, mp, scf

import chem
from chem.adapter import scf as iteration
from chem.adapter.integrals import factor_sources
from quadsing.errors import InputError, InputTypeError, NotConvergedError, TooLargeError
from quadsing.lattices.mesh import Mesh

METHODS = ("ccd(1)", "mp3", "ccd(2)", "ccd(3)", "ccd")
# From a separate dense implementation, on the Gaussian-fitted factors of PySCF 2.15.1.
HARTREE_FOCK = {2: -0.8654193428, 3: -0.9424361288}
CORRELATION = {
    (2, "none"): [-0.0194508507, -0.0237063310, -0.0234255481, -0.0245034409, -0.0248571910],
    (2, "eri"): [-0.0194508507, -0.0309638989, -0.0306831161, -0.0373021765, -0.0474061465],
    (2, "orbitals"): [-0.0141829344, -0.0164371336, -0.0163302860, -0.0167660429, -0.0168663392],
    (2, "both"): [-0.0141829344, -0.0202657429, -0.0201588953, -0.0227523116, -0.0248571910],
    (3, "none"): [-0.0173858531, -0.0227256350, -0.0225130937, -0.0241120352, -0.0248432642],
    (3, "eri"): [-0.0173858531, -0.0266037078, -0.0263911665, -0.0310591525, -0.0361529288],
    (3, "orbitals"): [-0.0142185878, -0.0177904445, -0.0176749539, -0.0185713244, -0.0188897044],
    (3, "both"): [-0.0142185878, -0.0203778155, -0.0202623250, -0.0228528109, -0.0248432642],
}


def solve(system, shape):
    return system.solved(Mesh(shape), Mesh(shape))


@pytest.mark.parametrize("m", HARTREE_FOCK)
def test_h2_total_energy(m):
    total = solve(chem.preset("h2-z"), (m, m, m)).total_energy
    assert total == pytest.approx(HARTREE_FOCK[m], abs=1e-8)


@pytest.mark.parametrize(("m", "madelung"), CORRELATION)
def test_h2_correlation_energies(m, madelung):
    system = chem.preset("h2-z")
    values = [chem.energy(system, method, (m, m, m), madelung).value for method in METHODS]
    assert values == pytest.approx(CORRELATION[m, madelung], abs=1e-8)


def test_it_equals_krhf(cell, fitted):
    ours, theirs = solve(chem.self_consistent(cell), (1, 2, 3)), chem.from_pyscf(fitted)
    assert ours.total_energy == pytest.approx(theirs.total_energy, abs=1e-8)
    assert ours.solution.bands.energies == pytest.approx(fitted.mo_energy, abs=1e-7)


def test_higher_angular_momenta_and_a_chosen_auxiliary_basis(make_cell, run):
    cell = make_cell(atom="He 0.1 0.2 0.3", basis=[[0, [1.0, 1]], [1, [0.9, 1]], [2, [1.1, 1]]])
    auxbasis = [[l, [exponent, 1]] for l in range(4) for exponent in (0.9, 2.2)]
    mf = run(scf.KRHF(cell, cell.make_kpts((3, 1, 1))).density_fit({"He": auxbasis}))
    system = chem.self_consistent(cell, frozen=[8], auxbasis={"He": auxbasis})
    expected = mp.KMP2(mf, frozen=[8]).kernel()[0]
    assert chem.energy(system, "mp2", (3, 1, 1)).value == pytest.approx(expected, abs=1e-8)


def test_all_electrons(run):
    """The core's Gaussians fit no grid, so the integrals are analytic."""
    cell = gto.M(a=np.eye(3) * 3.5, atom="Ne 0 0 0", basis="3-21g", verbose=0)
    expected = mp.KMP2(run(scf.KRHF(cell).density_fit()), frozen=1).kernel()[0]
    ours = chem.energy(chem.self_consistent(cell, frozen=1), "mp2", (1, 1, 1))
    assert ours.value == pytest.approx(expected, abs=1e-7)
    with pytest.raises(InputError, match="pseudopotential"):
        chem.fixed_potential(run(scf.KRHF(cell).density_fit()))


def test_staggered_meshes_are_halves_of_one_scf(cell, run):
    mf = run(scf.KRHF(cell, cell.make_kpts((1, 1, 4))).density_fit())
    expected = chem.energy(chem.from_pyscf(mf), "mp2", staggered=True)
    ours = chem.energy(chem.self_consistent(cell), "mp2", (1, 1, 2), staggered=True)
    assert expected.mesh == (1, 1, 2)
    assert ours.value == pytest.approx(expected.value, abs=1e-8)


def test_a_second_run_takes_factors_and_orbitals_from_the_cache(cell, monkeypatch, snapshot):
    before = snapshot(cell)
    system = chem.self_consistent(cell)
    total = solve(system, (2, 1, 1)).total_energy
    monkeypatch.delattr(factor_sources, "_fit")
    monkeypatch.delattr(iteration, "_iterate")
    assert solve(pickle.loads(pickle.dumps(system)), (2, 1, 1)).total_energy == total
    assert snapshot(cell) == before


def test_no_convergence_is_an_error(cell, monkeypatch):
    monkeypatch.setattr(iteration, "_MAX_CYCLES", 1)
    with pytest.raises(NotConvergedError, match="gradient"):
        solve(chem.self_consistent(cell), (1, 2, 1))


def test_a_huge_mesh_is_refused(cell):
    with pytest.raises(TooLargeError, match="largest mesh that fits"):
        solve(chem.self_consistent(cell), (60, 60, 60))


def test_unsuitable_cells(make_cell, fitted):
    with pytest.raises(InputTypeError, match="not a periodic cell"):
        chem.self_consistent(fitted)
    with pytest.raises(InputError, match="not been built"):
        chem.self_consistent(gto.Cell())
    with pytest.raises(InputError, match="open-shell"):
        chem.self_consistent(make_cell(charge=1, spin=1))
