import numpy as np
import pytest
import scipy.linalg

import chem
import quadsing as qs
from quadsing.plane_waves.compression import Compressor, Products


def dense_energies(widths, depth, n, k):
    """The model on the unit cube as a dense matrix, from the Gaussian's Fourier transform."""
    g = np.indices((n, n, n)).reshape(3, -1).T - n // 2
    strength = depth * (2 * np.pi) ** 1.5 * np.prod(widths)
    potential = strength * np.exp(-2 * np.pi**2 * (((g[:, None] - g) * widths) ** 2).sum(-1))
    matrix = potential + np.diag(2 * np.pi**2 * ((g + k) ** 2).sum(-1))
    return scipy.linalg.eigvalsh(matrix, subset_by_index=(0, 1))


@pytest.mark.parametrize("planewaves", [14, 15])
def test_bands_match_a_dense_solution(planewaves):
    widths, k = (0.2, 0.23, 0.3), np.array([[0.31, -0.12, 0.45], [0.5, 0.0, -0.5]])
    system = chem.gaussian_model(widths, -120, planewaves=planewaves)
    expected = [dense_energies(widths, -120, 11, point) for point in k]
    assert system.solve(np.add(k, [2, -1, 0]))[0] == pytest.approx(np.array(expected), abs=1e-5)


def test_orbitals_are_orthonormal(triclinic):
    states = triclinic.solve(np.array([[0.7, -0.2, 0.1]]))[1][0]
    overlap = states.conj() @ states.T * triclinic.volume / states.shape[1]
    assert overlap == pytest.approx(np.eye(4), abs=1e-12)


def test_indirect_gap(model):
    # 30.4323 Ha by a separate dense implementation; 16³ plane waves are off by 5e-4.
    energies = model.solve(qs.Mesh((2, 2, 2)).points)[0]
    assert energies[:, 1].min() - energies[:, 0].max() == pytest.approx(30.4323, abs=1e-3)


@pytest.mark.parametrize("name", ["triclinic", "rephased"])
def test_compressed_factors_give_the_plane_wave_eris(name, request):
    system, mesh = request.getfixturevalue(name), qs.Mesh((4, 3, 5))
    holes, particles = system.occupied(mesh), system.virtual(mesh)
    factors = system.factors((holes, particles), (particles, holes))
    for q in mesh.points[[0, 1, 37]]:
        products = holes.states[:, :, None].conj() * particles.states[mesh.translate(q, mesh), None]
        exact = system.plane_waves.factors(products, q).reshape(4 * mesh.size, -1)
        compressed = factors(q)[0].reshape(len(exact), -1)
        expected = exact @ exact.conj().T
        assert compressed.shape[1] < len(exact) / 3
        assert abs(compressed @ compressed.conj().T - expected).max() < 1e-5 * abs(expected).max()


def test_compression_grows_when_the_typical_transfer_misleads(triclinic):
    mesh, grid = qs.Mesh((4, 4, 4)), triclinic.plane_waves
    states, q = triclinic.virtual(mesh).states, mesh.points[27]
    products, one = Products([(states, states)]), np.zeros(1, dtype=int)
    everything = [(np.arange(mesh.size), mesh.translate(q, mesh))]
    (factors,) = Compressor(grid, products, 0 * q, [(one, one)], 1e-7)(q, everything)
    exact = grid.factors(products.every(everything), q)
    assert np.linalg.norm(factors) == pytest.approx(np.linalg.norm(exact), rel=1e-7)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"widths": (0.1, -0.2, 0.3)}, "positive"),
        ({"widths": (0.1, 0.2)}, "widths"),
        ({"depth": float("nan")}, "depth"),
        ({"n_occ": 0}, "n_occ"),
        ({"n_vir": 1.5}, "n_vir"),
        ({"planewaves": 2}, "plane waves"),
        ({"lattice": [[1, 0, 0], [2, 0, 0], [0, 0, 1]]}, "no volume"),
        ({"tolerance": 0}, "tolerance"),
        ({"tolerance": 0.1}, "tolerance"),
    ],
)
def test_bad_parameters(arguments, words):
    with pytest.raises(ValueError, match=words) as refusal:
        chem.gaussian_model(**arguments)
    assert isinstance(refusal.value, qs.QuadsingError)


@pytest.mark.parametrize("arguments", [{"depth": 0}, {"widths": 0.2, "n_occ": 2, "n_vir": 2}])
def test_no_gap_is_refused_even_on_a_mesh_that_hides_it(arguments):
    with pytest.raises(qs.QuadsingError, match="no gap"):
        chem.energy(chem.gaussian_model(planewaves=8, **arguments), "mp2", (3, 3, 3))


def test_a_cut_through_degenerate_bands_warns():
    with pytest.warns(qs.QuadsingWarning, match="degenerate"):
        chem.energy(chem.gaussian_model(0.2, planewaves=8), "mp2", (1, 1, 2))


def test_each_tolerance_is_kept_and_cached_apart():
    """The tightest stands for the sum with no compression."""
    systems = [chem.gaussian_model(planewaves=8, tolerance=x) for x in (1e-7, 1e-8, 1e-10)]
    loose, tight, plain = (chem.energy(system, "mp2", 4).value for system in systems)
    assert 0 < abs(tight / plain - 1) < systems[1].noise
    assert abs(tight / plain - 1) < abs(loose / plain - 1) < systems[0].noise
