import math
from dataclasses import replace

import numpy as np
import pytest

import quadsing as qs
from benchmarks.verdicts import random_edge
from quadsing.testing import assert_rate


def c(x):
    return np.cos(2 * np.pi * x)


DISC = qs.Integrand(lambda x: 1.0 * (c(x).sum(-1) > 1.3), 2, traceable=False)
ROOT = qs.Integrand(
    lambda x: abs(np.sin(np.pi * x[..., 0])) ** -0.5, 1, [qs.Singularity(0, -0.5)], traceable=False
)


@pytest.mark.filterwarnings("ignore::quadsing.QuadsingWarning")
@pytest.mark.parametrize("seed", [None, *range(4)])
def test_a_step_or_kink_is_not_smooth_and_breaks_a_high_rate(seed):
    f = DISC if seed is None else random_edge(np.random.default_rng(seed))[0]
    record = qs.convergence(f)
    assert record.verdict in ("slower", "unresolved")
    assert "Lemma" not in str(record)
    with pytest.raises(AssertionError):
        assert_rate(f, 6, sharp=False)


def test_values_that_agree_at_a_step_are_not_convergence():
    # The interval holds a quarter of the nodes of every mesh from 4 to 1024.
    step = qs.Integrand(lambda x: 1.0 * ((x[..., 0] - 0.1) % 1 < 0.2501), 1, traceable=False)
    record = qs.convergence(step, [2, 3, 8, 16, 32, 64])
    assert record.values[2:] == (0.25,) * 4
    assert record.verdict != "sharp"
    assert "by chance" in str(record)


def test_meshes_are_refined_until_they_resolve_a_smooth_peak():
    peak = qs.Integrand(lambda x: 1 / (1.0001 - c(x[..., 0])), 1, traceable=False)
    record = assert_rate(peak, strict=True)
    assert (record.rate, record.verdict) == (math.inf, "sharp")
    assert record.values[-1] == pytest.approx((1.0001**2 - 1) ** -0.5)


def test_an_undecided_bound_warns_or_fails_on_request():
    with pytest.warns(qs.QuadsingWarning, match="Cannot tell"):
        assert_rate(ROOT, sizes=[2, 3, 4])
    with pytest.raises(AssertionError):
        assert_rate(ROOT, sizes=[2, 3, 4], strict=True)


def test_a_bound_that_the_errors_visibly_break_fails_with_no_verdict():
    record = qs.Convergence.from_values([8, 32], [1 / 8, 1 / 32], None, exact=0)
    with pytest.raises(AssertionError, match="outgrow"):
        assert_rate(record, 6, sharp=False)


def test_a_shift_reaches_the_meshes():
    # Half a step from the point, the constant is 2 ζ(½, ½) / √π, with ζ(½, ½) = (√2 − 1) ζ(½).
    exact = math.gamma(0.25) / math.gamma(0.75) / math.sqrt(math.pi)
    constant = assert_rate(replace(ROOT, exact=exact), 0.5, shift=0.5).constant
    expected = 2 * (math.sqrt(2) - 1) * -1.4603545088095868 / math.sqrt(math.pi)
    assert abs(constant.value - expected) <= constant.error < 1e-3
