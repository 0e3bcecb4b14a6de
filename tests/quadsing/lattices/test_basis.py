import itertools

import numpy as np
import pytest

from quadsing import QuadsingError
from quadsing.lattices.basis import lattice_indices, lattice_points, reduce_basis, shortest_distance

SHEAR = np.array([[1, 0, 0], [5, 1, 0], [-7, 11, 1]])


def test_reduction_recovers_the_edges_of_a_sheared_box():
    reduced = reduce_basis(SHEAR @ np.diag([1.0, 2.0, 3.0]))
    assert sorted(np.linalg.norm(reduced, axis=1)) == pytest.approx([1, 2, 3])


def test_points_in_a_ball_match_a_brute_force_search():
    lattice = np.eye(3) + 0.2 * np.random.default_rng(0).normal(size=(3, 3))
    centre = np.array([0.3, -1.2, 0.7])
    everything = np.array(list(itertools.product(range(-9, 10), repeat=3))) @ lattice
    distances = np.sort(np.linalg.norm(everything - centre, axis=1))
    found = lattice_points(SHEAR @ lattice, 2.5, centre)
    assert np.linalg.norm(found - centre, axis=1) == pytest.approx(distances[distances <= 2.5])


def test_points_on_the_sphere_count_and_a_plane_may_lie_in_space():
    assert len(lattice_indices(np.eye(3), 1.0)) == 7
    assert lattice_points([[0, 1, 0], [0, 0, 1]], 2**0.5).shape == (9, 3)


def test_shortest_distance_in_a_sheared_basis():
    assert shortest_distance(2.0 * SHEAR) == pytest.approx(2)
    assert shortest_distance(1.0 * SHEAR, np.array([0, 0.2, 0])) == pytest.approx(0.2)


@pytest.mark.parametrize("lattice", [[[1, 0], [2, 0]], [[1, np.nan], [0, 1]], "cubic", [[1], [2]]])
def test_what_is_no_lattice_is_refused(lattice):
    with pytest.raises(QuadsingError, match="lattice"):
        reduce_basis(lattice)


def test_a_ball_too_large_for_memory_is_refused():
    with pytest.raises(MemoryError, match="lattice points"):
        lattice_points(np.eye(3), 1e5)
