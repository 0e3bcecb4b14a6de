import numpy as np
import pytest

from quadsing.rules.folded import Symmetry, folded_nodes

CENTRE = (0.2, 0.0, 0.7, 0.5)


def function(x):
    """Even along all axes but the last, and alike in the first three."""
    c = np.cos(2 * np.pi * (x - CENTRE))
    return np.exp(c[:, :3].sum(axis=1) + np.sin(2 * np.pi * x[:, 3]) * c[:, :3].prod(axis=1))


@pytest.mark.parametrize("m", [5, 6, 27])
@pytest.mark.parametrize(
    ("mirrors", "alike"), [({0, 1, 2}, ((0, 1, 2),)), ({1}, ((0, 2),)), (set(), ((1, 2),))]
)
def test_the_folded_sum_is_the_whole_one(m, mirrors, alike):
    symmetry = Symmetry(CENTRE, frozenset(mirrors), alike)
    runs, whole = list(folded_nodes(symmetry, m)), folded_nodes(Symmetry(CENTRE), m)
    assert sum(len(weights) for _, weights in runs) == symmetry.count(m) < m**4
    expected = sum(weights @ function(x) for x, weights in whole)
    assert sum(weights @ function(x) for x, weights in runs) == pytest.approx(expected, rel=1e-13)
