"""The rotations and reflections that carry a lattice into itself."""

import numpy as np

from quadsing.arrays import Reals
from quadsing.lattices.basis import lattice_points


def point_group(lattice: Reals, tolerance: float) -> tuple[Reals, Reals]:
    """The integer matrices that keep the metric of three vectors, and by how much each misses."""
    metric = lattice @ lattice.T
    lengths = np.sqrt(metric.diagonal())
    vectors = lattice_points(lattice, 1.001 * lengths.max())
    indices = np.rint(vectors @ np.linalg.inv(lattice))
    near = max(tolerance, 1e-9)
    rows = [indices[np.isclose(np.linalg.norm(vectors, axis=1), x, rtol=near)] for x in lengths]
    matrices = np.stack(np.broadcast_arrays(rows[0][:, None, None], rows[1][:, None], rows[2]), -2)
    matrices = matrices.reshape(-1, 3, 3)
    strains = abs((matrices @ metric @ matrices.mT - metric) / np.outer(lengths, lengths))
    worst = strains.max(axis=(1, 2))
    return matrices[worst < tolerance], worst[worst < tolerance]
