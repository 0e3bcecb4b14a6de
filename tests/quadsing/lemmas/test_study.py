import math
from dataclasses import replace

import jax.numpy as jnp
import numpy as np
import pytest

import quadsing as qs

S, SIZES = qs.Singularity, [8, 12, 16, 24, 32]
WATSON = qs.Integrand(lambda x: 1 / (3 - np.cos(2 * np.pi * x).sum(-1)), 3, [S((0, 0, 0), -2)])


def test_watson():
    record = qs.convergence(WATSON, SIZES)
    assert (record.predicted_rate, record.verdict) == (1, "sharp")
    # Z(2) / 2π² for the cubic lattice, from EpsteinLib 0.6.2, and Watson's closed form.
    assert record.series[0] == pytest.approx((1, -8.91363291758515 / (2 * np.pi**2)), rel=1e-6)
    assert abs(record.limit.value - 0.505462019717326) <= record.limit.error
    assert record.limit.error < 1e-4 * abs(record.errors[-1])
    assert qs.convergence(WATSON, SIZES, predicted_rate=1.5).verdict == "slower"


def test_a_wrong_order_is_diagnosed():
    with pytest.warns(qs.QuadsingWarning, match="has order -2 .* declares order -1"):
        record = qs.convergence(replace(WATSON, singularities=[S((0, 0, 0), -1)]), SIZES)
    assert record.verdict == "slower"


def test_an_aperiodic_function_is_diagnosed():
    with pytest.warns(qs.QuadsingWarning, match="not periodic along axis 1"):
        record = qs.convergence(qs.Integrand(lambda x: np.exp(x[..., 1]), 2), SIZES)
    assert record.verdict == "slower"


def test_an_undeclared_point_is_diagnosed():
    f = qs.Integrand(lambda x: abs(jnp.cos(np.pi * x[..., 0])), 1)
    with pytest.warns(qs.QuadsingWarning, match=r"undeclared singularity of order 1 at \(-0.5\)"):
        qs.convergence(f, SIZES)


def test_an_odd_singular_part_is_faster():
    def odd(x):
        sine = np.sin(2 * np.pi * x[..., 0])
        return sine * (1 + sine) * WATSON.function(x)

    record = qs.convergence(qs.Integrand(odd, 3, [S((0, 0, 0), -1)]), SIZES)
    assert record.verdict == "faster"
    assert record.rate == pytest.approx(3, abs=0.15)


@pytest.mark.parametrize(("value", "rate"), [(0, 1), (1, 2), ("keep", 2)])
def test_a_positive_order_needs_the_true_value_at_its_node(value, rate):
    f = qs.Integrand(lambda x: 1 + abs(np.sin(np.pi * x[..., 0])), 1, [S(0, 1, value=value)])
    record = qs.convergence(f, SIZES, exact=1 + 2 / math.pi)
    assert (record.predicted_rate, record.verdict) == (rate, "sharp")


def test_a_wrong_value_at_a_node_keeps_the_powers_of_its_point():
    f = qs.Integrand(lambda x: abs(np.sin(np.pi * x[..., 0])) ** 0.5, 1, [S(0, 0.5, value=1)])
    record = qs.convergence(f)
    assert (record.powers[:2], record.verdict) == ((1, 1.5), "sharp")


def test_a_point_between_the_nodes():
    at = 0.1 * math.pi
    f = qs.Integrand(lambda x: abs(np.sin(np.pi * (x[..., 0] - at))) ** -0.5, 1, [S(at, -0.5)])
    erratic = qs.convergence(f, [10, 20, 30, 40])
    assert erratic.verdict == "unresolved"
    assert "lie alike" in erratic.explanation
    assert qs.convergence(f).verdict == "sharp"


@pytest.mark.parametrize("sizes", [None, [2, 4, 8]])
@pytest.mark.parametrize("singular", [False, True])
@pytest.mark.parametrize("dim", [12, 30])
def test_an_oversized_study_is_refused_before_any_value(dim, singular, sizes):
    f = qs.Integrand(pytest.fail, dim, [qs.Singularity([0] * dim, -2)] * singular)
    with pytest.raises(MemoryError, match=f"In {dim} dimensions"):
        qs.convergence(f, sizes)
