import itertools

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from quadsing import QuadsingError, epstein_zeta
from quadsing.lattices.harmonic_zeta import harmonic_zeta
from quadsing.lattices.sphere import sphere
from quadsing.lattices.weights import direction_weights, kernel_weights

SKEW = np.array([[1.1, 0.2, -0.1], [0.3, 0.9, 0.25], [-0.2, 0.15, 1.4]])
FCC, BCC = 1 - np.eye(3), 1 - 2 * np.eye(3)
LATTICES = [np.eye(3), FCC, SKEW, np.array([[1, 0, 0], [5, 1, 0], [0, 0, 0.1]]), SKEW[:2, :2]]


def monomials(dim, degrees):
    powers = itertools.product(range(max(degrees) + 1), repeat=dim)
    return np.array([p for p in powers if sum(p) in degrees])


@pytest.mark.parametrize("dim", [1, 2, 3, 4])
def test_harmonics_are_orthonormal_on_the_nodes(dim):
    s = sphere(dim, 7)
    np.testing.assert_allclose(s.analyse(s.harmonics(s.nodes)), np.eye(len(s.degrees)), atol=1e-14)
    np.testing.assert_allclose(s.nodes[::-1], -s.nodes, atol=1e-15)


@pytest.mark.parametrize("monomial", [(3,), (2, 3), (4, 1, 2), (0, 0, 0), (1, 2, 0, 2)])
@pytest.mark.parametrize("shift", [0.0, 0.3])
def test_sums_of_harmonics_agree_with_sums_of_monomials(monomial, shift):
    dim, degrees = len(monomial), np.array([-0.7, 0.0, 1.0, 4.5])
    lattice = np.eye(dim) + 0.2 * np.random.default_rng(1).uniform(-1, 1, (dim, dim))
    s = sphere(dim, 7)
    ours = harmonic_zeta(s, degrees, lattice, shift) @ s.analyse((s.nodes**monomial).prod(axis=1))
    expected = epstein_zeta(sum(monomial) - degrees, lattice, shift, monomial)
    np.testing.assert_allclose(ours, expected, atol=1e-13)


@pytest.mark.parametrize("steps", LATTICES)
@pytest.mark.parametrize("shift", [0.0, 0.5])
def test_direction_weights_are_exact_to_their_degree_and_no_further(steps, shift):
    directions, weights = direction_weights(steps, 6, shift)

    def misses(degree):
        powers = monomials(len(steps), [degree])
        sums = (directions ** powers[:, None]).prod(axis=2) @ weights
        return abs(sums + epstein_zeta(degree, steps, shift, powers)).max()

    assert max(misses(0), misses(2), misses(6)) < 1e-11
    assert misses(8) > 1e-4


def test_a_plane_and_a_line_in_space():
    turn = Rotation.from_rotvec([0.3, -0.8, 0.5]).as_matrix()
    directions, weights = direction_weights(SKEW[:2, :2] @ turn[:2], 4)
    assert directions @ turn[2] == pytest.approx(np.zeros(5), abs=1e-15)
    expected = -epstein_zeta(4, SKEW[:2, :2], 0, (4, 0))
    assert weights @ (directions @ turn[0]) ** 4 == pytest.approx(expected)
    directions, weights = direction_weights([[0, 0, 0.2]], 4)
    assert np.append(abs(directions), weights) == pytest.approx([0, 0, 1, 1])


@pytest.mark.parametrize("steps", LATTICES)
@pytest.mark.parametrize("shift", [0.0, 0.5, 0.2])
def test_kernel_weights_match_every_moment(steps, shift):
    constant = len(steps) != 2
    nodes, weights = kernel_weights(steps, 2, 4, shift, constant)
    powers = monomials(len(steps), range(1 - constant, 5))
    sums = (((nodes + shift) @ steps) ** powers[:, None]).prod(axis=2) @ weights
    np.testing.assert_allclose(sums, -epstein_zeta(2, steps, shift, powers), atol=1e-9)


@pytest.mark.parametrize(("degree", "order"), [(0, 3), (2, 5), (4, 7)])
def test_kernel_weights_correct_the_rule_to_their_order(degree, order):
    def error(h):
        z = h * (np.indices((2 * round(6 / h) + 1,) * 3).reshape(3, -1).T - round(6 / h))
        squares = (z * z).sum(axis=1)
        nodes, weights = kernel_weights(h * np.eye(3), 2, degree)
        local = weights @ np.exp(-(h**2) * (nodes**2).sum(axis=1))
        punctured = (np.exp(-squares[squares > 0]) / squares[squares > 0]).sum()
        return h**3 * (punctured + local) - 2 * np.pi**1.5  # ∫ e^(−r²) / r² over space

    assert np.log(error(0.2) / error(0.15)) / np.log(0.2 / 0.15) == pytest.approx(order, abs=0.15)


def test_kernel_weights_keep_the_symmetry_and_name_the_pole():
    nodes, weights = kernel_weights(np.eye(3), 2, 2)
    assert len(nodes) == 7
    assert weights[1:] == pytest.approx(np.full(6, 1 / 6))  # −Z[x² / r²] = ⅓, over two nodes
    with pytest.raises(QuadsingError, match="pole"):
        kernel_weights(np.eye(2), 2, 2)


@pytest.mark.parametrize(
    ("steps", "cancels"),
    [
        (np.eye(3), True),
        (FCC, True),
        (np.eye(2), True),
        (BCC, False),
        (np.diag([1, 1, 1.5]), False),
    ],
)
def test_half_a_step_cancels_dipolar_terms_only_at_cubic_symmetry(steps, cancels):
    dim = len(steps)
    assert epstein_zeta(0, steps, 0.5) == 0
    assert (abs(epstein_zeta(2, steps, 0.5, monomials(dim, [2]))).max() < 1e-14) == cancels
    assert abs(epstein_zeta(4, steps, 0.5, monomials(dim, [4]))).max() > 0.01
