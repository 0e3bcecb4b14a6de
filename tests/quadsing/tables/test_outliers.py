import numpy as np
import pytest

from quadsing import extrapolate
from quadsing.tables.outliers import outlier

POWERS = (3, 5, 6, 7)


def series(count):
    m = np.arange(3.0, 3 + count)
    return m, (-0.26 + 0.12 / m**3 + 0.05 / m**5 - 0.03 / m**6).round(8)


@pytest.mark.parametrize("count", [5, 6, 9, 20])
@pytest.mark.parametrize("back", [1, 2, 3, 4])
def test_one_noisy_row_is_named_with_its_offset(count, back):
    m, y = series(count)
    assert outlier(m, y, POWERS, 5e-9) is None
    y[-back] += 3e-4
    assert outlier(m, y, POWERS, 5e-9)[:2] == (count - back, pytest.approx(3e-4, rel=0.1))


@pytest.mark.parametrize(
    "errors",
    [[3.0, 14.6, 10.6, 6.8, 4.4], [-26, 0.6, 3.1, 2.4, 1.6], [-54, -9.5, -1.7, -0.34, -0.07]],
)
def test_small_meshes_are_not_blamed_for_their_exponential_error(errors):
    """MP2 of the anisotropic model, from docs/finite-size.md."""
    assert outlier([3, 4, 5, 6, 7], errors, POWERS, 0.05) is None


def test_a_second_noisy_row_stays_within_the_error():
    m, y = series(7)
    y[[3, 5]] += 3e-4
    row, _, scatter = outlier(m, y, POWERS, 5e-9)
    limit = extrapolate(np.delete(m, row), np.delete(y, row), POWERS, scatter)
    assert abs(limit.value + 0.26) <= limit.error
