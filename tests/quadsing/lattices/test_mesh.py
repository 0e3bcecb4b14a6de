import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import quadsing as qs
from quadsing.lattices.mesh import wrap
from quadsing.lattices.twists import balanced_shift

shapes = st.lists(st.integers(1, 5), min_size=1, max_size=4)
meshes = st.builds(qs.Mesh, shapes, st.sampled_from([0, 0.5, -0.5, 0.3, 3.25]))


def test_nodes():
    assert qs.Mesh((2, 2), (0, 0.5)).points.tolist() == [
        [0, 0.25], [0, 0.75], [0.5, 0.25], [0.5, 0.75]
    ]  # fmt: skip
    assert qs.Mesh(4, -0.5) == qs.Mesh((4,), 0.5)


@pytest.mark.parametrize("point", [0.5, -0.5, 3.5, 0.5 + 1e-14])
def test_periodic_images_are_one_node(point):
    assert qs.Mesh(6).locate([point]) == (3,)
    assert qs.Mesh(5).locate([point]) is None


@given(meshes, st.randoms())
def test_shuffled_and_wrapped_points_are_recognised(mesh, random):
    order = random.sample(range(mesh.size), mesh.size)
    found, nodes = qs.Mesh.from_points(wrap(mesh.points[order]))
    assert (found.shape, nodes.tolist()) == (mesh.shape, order)
    assert found.shift == pytest.approx(mesh.shift)


@pytest.mark.parametrize("points", [[[0], [0.3]], [[0, 0], [0.5, 0.5]], [[0], [0.5], [0.5]]])
def test_other_points_are_no_mesh(points):
    with pytest.raises(qs.QuadsingError, match="no uniform mesh"):
        qs.Mesh.from_points(points)


@given(shapes)
def test_index_arithmetic_is_that_of_the_points(shape):
    mesh, shifted = qs.Mesh(shape), qs.Mesh(shape, 0.5)
    x, q = mesh.points, shifted.transfers_to(mesh).points[-1]
    assert abs(wrap(x[mesh.sums] - x[:, None] - x)).max() < 1e-14
    assert abs(wrap(x[mesh.negatives] + x)).max() < 1e-14
    assert abs(wrap(x[shifted.translate(q, mesh)] - shifted.points - q)).max() < 1e-14


def test_orbits_use_only_operations_that_keep_the_mesh():
    group = [np.eye(1), -np.eye(1)]
    assert [part.tolist() for part in qs.Mesh(4).orbits(group)] == [[0, 1, 2], [1, 2, 1]]
    assert qs.Mesh(4, 0.25).orbits(group)[1].tolist() == [1, 1, 1, 1]


@pytest.mark.parametrize("arguments", [[()], [(2, 0)], [(2.0, 2)], ["3"], [3, np.nan], [3, (0, 0)]])
def test_bad_meshes(arguments):
    with pytest.raises(qs.QuadsingError, match=r"shape|shift"):
        qs.Mesh(*arguments)


def test_balanced_shift_is_the_mean_value_point():
    """Baldereschi, Phys. Rev. B 7, 5212: it cancels the first two shells of fcc."""
    fcc, integers = (1 - np.eye(3)) / 2, qs.Mesh((5, 5, 5)).indices - 2
    lengths = np.linalg.norm(integers @ fcc, axis=1)
    waves = np.cos(2 * np.pi * integers @ balanced_shift(fcc))
    for radius in (0.5**0.5, 1):
        assert abs(waves[np.isclose(lengths, radius)].mean()) < 0.05
    assert balanced_shift(np.diag([1, 2, 3])).tolist() == [0.25] * 3
