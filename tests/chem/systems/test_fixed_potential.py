import numpy as np
import pytest
from pyscf.pbc import df, gto, mp, scf

import chem
from chem.adapter.solution import Solution
from chem.systems.fixed_potential import fixed_from
from quadsing.errors import InputError
from quadsing.runtime import store

POINTS = np.array([[0.13, -0.31, 0.4], [-0.13, 0.31, -0.4], [0, 0, 1 / 3], [1.5, 0, 0]])


def get_bands(mf, points):
    copy = mf.copy().set(exxdiv="vcut_sph", with_df=df.FFTDF(mf.cell, mf.kpts))
    return copy.get_bands(mf.cell.get_abs_kpts((points + 0.5) % 1 - 0.5))


@pytest.fixture(scope="module")
def zincblende(make_cell, run):
    """A crystal with 24 operations, p functions, no inversion, and no atom at the origin."""
    cell = make_cell(
        a=(1 - np.eye(3)) * 4.0,
        atom=[("He", (0.3, 0.3, 0.3)), ("He1", (2.3, 2.3, 2.3))],
        basis={"He": [[0, [0.7, 1]], [1, [0.6, 1]]], "He1": [[0, [0.8, 1]]]},
        mesh=[25, 25, 25],
    )
    return run(scf.KRHF(cell, cell.make_kpts((2, 2, 2))).density_fit())


@pytest.mark.parametrize("source", ["fitted", "by_fft"])
def test_bands_equal_get_bands(source, request):
    mf = request.getfixturevalue(source)
    energies, _ = chem.fixed_potential(mf).solve(POINTS)
    assert energies == pytest.approx(get_bands(mf, POINTS)[0], abs=1e-6)


def test_orbitals_carried_by_symmetry_equal_get_bands(zincblende):
    system = chem.fixed_potential(zincblende)
    assert len(system.symmetries) == 48  # 24 rotations, each with time reversal too
    points = np.random.default_rng(0).uniform(-0.5, 0.5, (5, 3))
    (energies, states), (expected, coefficients) = (
        system.spectrum(points),
        get_bands(zincblende, points),
    )
    assert energies == pytest.approx(expected, abs=1e-6)
    overlap = zincblende.get_ovlp(kpts=zincblende.cell.get_abs_kpts(points))
    assert abs(states.conj() @ overlap @ coefficients) == pytest.approx(
        np.broadcast_to(np.eye(5), (5, 5, 5)), abs=1e-4
    )


def test_factors_carried_by_symmetry_equal_pyscf(zincblende):
    ours = chem.energy(chem.self_consistent(zincblende.cell), "mp2", (2, 2, 2))
    assert ours.value == pytest.approx(mp.KMP2(zincblende).kernel()[0], abs=1e-9)


def test_a_density_of_lower_symmetry_is_kept(zincblende):
    mf = zincblende.copy()
    mf.mo_coeff = zincblende.mo_coeff.copy()
    mf.mo_coeff[0, :, 1] = 0.8 * mf.mo_coeff[0, :, 1] + 0.6 * mf.mo_coeff[0, :, 2]
    # No SCF gives this density, so it goes in past the check.
    system = fixed_from(Solution.of(mf), chem.from_pyscf(zincblende).integrals)
    assert len(system.symmetries) == 1
    assert system.spectrum(POINTS[:1])[0] == pytest.approx(get_bands(mf, POINTS[:1])[0], abs=1e-6)


def test_a_twisted_density_has_no_time_reversal(cell, run):
    mf = run(scf.KRHF(cell, cell.make_kpts((1, 1, 2), scaled_center=(0.1, 0.2, 0.15))))
    energies, _ = chem.fixed_potential(mf).solve(POINTS[:2])
    assert energies == pytest.approx(get_bands(mf, POINTS[:2])[0], abs=1e-6)
    assert abs(energies[0] - energies[1]).max() > 1e-4


@pytest.mark.parametrize("step", [1e-9, 1e-6, 1e-3])
@pytest.mark.parametrize(("source", "k"), [("fitted", (0, 0.5, 1 / 3)), ("zincblende", (0, 0, 0))])
def test_bands_are_smooth_at_a_point_of_the_scf(source, k, step, request):
    line = k + np.outer([-1, 0, 1], [0.3, 0.5, 0.8]) * step
    system = chem.fixed_potential(request.getfixturevalue(source))
    # Sums over whole groups of bands are smooth also where bands cross.
    energies = np.add.reduceat(system.solve(line)[0], [0, 2], axis=1)
    assert abs(np.diff(energies, 2, axis=0)).max() < 100 * step**2 + 1e-8


@pytest.fixture(scope="module")
def truncated(by_fft, run):
    return run(scf.KRHF(by_fft.cell, by_fft.kpts, exxdiv="vcut_sph"))


@pytest.mark.parametrize("frozen", [None, 1, [1, 2]])
def test_on_its_own_mesh_a_truncated_scf_is_recovered(truncated, frozen):
    ours = chem.energy(chem.fixed_potential(truncated, frozen), "mp2", (1, 1, 3))
    assert ours.value == pytest.approx(mp.KMP2(truncated, frozen=frozen).kernel()[0], abs=1e-7)


def test_frozen_lists_for_each_k_are_refused(by_fft):
    with pytest.raises(InputError, match="single list"):
        chem.fixed_potential(by_fft, [[0], [0], []])


# PySCF's example 22-k_points_mp2_stagger.py. MP2 on two 1×1×1 sub-meshes, on staggered 2×2×2 meshes
# with bands from a spherical cutoff, and on the standard 2×2×2 mesh.
PUBLISHED = {
    ("h2", "fft"): [-0.0160902544, -0.0140289970, -0.0143904879],
    ("h2", "gaussian"): [-0.0158364523, -0.0140280304, -0.0141829344],
    ("diamond", "fft"): [-0.1562899818, -0.1054541076, -0.0955177315],
    ("diamond", "gaussian"): [-0.1549231527, -0.1054219480, -0.0952009566],
}
GEOMETRY = {
    "h2": {"a": 6 * np.eye(3), "atom": "H 3 3 2.1; H 3 3 3.9", "unit": "Bohr"},
    "diamond": {
        "a": [[2.52699457, 0, 0], [1.26349729, 2.18844149, 0], [1.26349729, 0.7294805, 2.06328243]],
        "atom": "C 0 0 0; C 1.26349729 0.7294805 0.51582061",
    },
}


@pytest.mark.parametrize(
    ("name", "fitting"),
    [pytest.param(*key, marks=[pytest.mark.slow] * (key[0] == "diamond")) for key in PUBLISHED],
)
def test_published_staggered_energies(name, fitting):
    cell = gto.M(**GEOMETRY[name], basis="gth-szv", pseudo="gth-pade", ke_cutoff=100, verbose=0)
    mf = scf.KRHF(cell, cell.make_kpts((2, 2, 2)))
    mf = (mf.density_fit() if fitting == "gaussian" else mf).run()
    values = [
        chem.energy(chem.from_pyscf(mf), "mp2", staggered=True).value,
        chem.energy(chem.fixed_potential(mf), "mp2", (2, 2, 2), staggered=True).value,
        chem.energy(chem.from_pyscf(mf), "mp2").value,
    ]
    assert values == pytest.approx(PUBLISHED[name, fitting], abs=1e-5)


@pytest.mark.parametrize(("basis", "method"), [("gth-dzvp", "mp2"), ("gth-szv", "ccd")])
def test_compression_errs_by_no_more_than_the_noise(basis, method, monkeypatch):
    system = chem.preset("h2-z", basis, "fixed")
    meshes = [(1, 1, 6), (1, 1, 8), (1, 3, 3), (2, 2, 2), (2, 2, 3)]
    noise, compressed = system.noise, [chem.energy(system, method, m).value for m in meshes]
    # With no tolerance to speak of, every pair density is transformed.
    monkeypatch.setattr(type(system), "tolerance", 1e-10)
    with store.empty():
        whole = [chem.energy(system, method, m).value for m in meshes]
    assert compressed == pytest.approx(whole, rel=noise, abs=0)
