import itertools
import json
import operator

import numpy as np
import pytest

import quadsing as qs

A, B = qs.Estimate(2.0, 0.1, 10, rule="trapezoidal"), qs.Estimate(-4.0, 0.5, 5, False, "Too few.")


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv])
@pytest.mark.parametrize(("a", "b"), [(A, B), (3, B), (A, np.float64(-3))])
def test_the_error_is_the_farthest_that_the_bars_allow(operation, a, b):
    ends = [[x.value - x.error, x.value + x.error] if x in (A, B) else [x] for x in (a, b)]
    result = operation(a, b)
    assert result.value == operation(float(a), float(b))
    farthest = max(abs(operation(x, y) - result.value) for x, y in itertools.product(*ends))
    assert result.error == pytest.approx(farthest)


def test_a_sum_keeps_the_doubts_of_its_terms():
    total = sum([A, B])
    assert (total.evaluations, total.converged, total.message) == (15, False, "Too few.")
    assert total.rule == "trapezoidal"


def test_arrays():
    scaled = np.array([0, 2j]) * qs.Estimate(1.0, np.inf)
    assert json.loads(json.dumps(scaled.to_dict()))["error"] == [0, "inf"]
    assert scaled.imag.value.tolist() == [0, 2]
    assert "±" in str(scaled)
