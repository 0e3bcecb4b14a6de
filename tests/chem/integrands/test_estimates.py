"""The short cuts to a term's sums, constant and stability, against the long ways."""

import numpy as np
import pytest

import chem
import quadsing as qs
from chem.integrands.constants import leading_constant
from chem.integrands.double_sums import quadratic_terms
from chem.integrands.row_sums import row_sums
from quadsing.errors import InputError


@pytest.fixture(scope="module")
def model():
    return chem.preset("model-anisotropic")


def test_all_quadratic_terms_at_once_equal_each_alone(model):
    together = quadratic_terms(model, 4)
    names = list(together)[::3]
    alone = {name: qs.trapezoid(chem.term(model, name), (4, 4, 4)).real for name in names}
    assert len(names) > 2
    assert {name: together[name] for name in names} == pytest.approx(alone, rel=1e-4)
    with pytest.raises(InputError, match="even mesh"):
        quadratic_terms(model, 3)


def test_the_constant_of_a_jump_is_minus_its_mean_over_directions():
    """On a cubic mesh Z[x²/|x|²] = Z[1] / 3 = −1/3, and the node holds 0."""

    def jump(x):
        squares = np.sin(np.pi * x) ** 2
        return squares[..., 0] / (squares.sum(axis=-1) + 1e-300)

    f = qs.Integrand(jump, 3, [qs.Singularity((0, 0, 0), 0)])
    assert leading_constant(f) == pytest.approx(-1 / 3, rel=1e-3)
    with pytest.raises(InputError, match="order 0"):
        leading_constant(qs.Integrand(jump, 3, [qs.Singularity((0, 0, 0), -1)]))


def test_a_row_sum_adds_the_moduli_of_the_eris_of_eq_25(model):
    k, a, zero = qs.Mesh((2, 2, 2)).points, np.array([0, 0, 0.5]), np.zeros(3)

    def mean(bands, k1, k2, k3):
        at = zip(*np.broadcast_arrays(k1, k2, k3), strict=True)
        return np.mean([abs(chem.eri(model, bands, x, y)(z - x)) for x, y, z in at])

    ladders = mean((0, 0, 0, 0), k, -k, zero) + mean((1, 1, 1, 1), a, -a, k)
    rings = 3 * mean((1, 0, 0, 1), a, k, zero) + 2 * mean((1, 0, 1, 0), a, k, a + k)
    (occupied, _), (_, virtual) = model.bands(np.array([zero, a]))[0]
    expected = (ladders + 2 * rings) / (2 * (virtual - occupied))
    assert row_sums(model, 2, zero, a).uniform == pytest.approx(expected, rel=1e-4)
    with pytest.raises(InputError, match="nodes"):
        row_sums(model, 3, zero, a)
