import numpy as np
import pytest

from quadsing.plane_waves.compression import Compressor, Products
from quadsing.plane_waves.grid import Grid


def test_a_pivot_that_vanishes_by_symmetry_hides_no_product():
    """All products agree at the first points, as they would at mirror images."""
    grid, rng = Grid(np.eye(3), (6, 6, 6)), np.random.default_rng(1)
    states = rng.normal(size=(3, 1, grid.size)) + 0j
    everything, q = [(np.zeros(3, dtype=int), np.arange(3))], np.zeros(3)
    compress = Compressor(grid, Products([(states, states)]), q, everything, 1e-7)
    states[:, :, compress.points[1:3]] = states[:, :, compress.points[:1]]
    compress.sampled = compress.products.at(compress.points)
    exact = grid.factors(compress.products.every(everything), q)
    assert np.linalg.norm(compress(q, everything)) == pytest.approx(np.linalg.norm(exact))
