import numpy as np
import pytest

from quadsing.contractions import iteration


def test_diis_solves_a_problem_whose_plain_iteration_diverges():
    matrix, constant = np.diag([1.5, -2, 0.3j]), np.array([1, 2, 3j])
    solution = iteration.fixed_point(lambda x: matrix @ x + constant, constant, "test")
    assert solution == pytest.approx(np.linalg.solve(np.eye(3) - matrix, constant), abs=1e-8)
