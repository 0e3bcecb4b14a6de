"""Structure-factor interpolation (Xing, Li and Lin, *Staggered mesh method*, section 3.1).

The energy is Σ_Q v(Q) S(Q). Summing a cubic spline of S on a finer mesh is linear in the values
of S, so it amounts to a change of the kernel at the nodes.
"""

from dataclasses import replace

import numpy as np
from scipy.interpolate import make_interp_spline

from chem.corrections.kernel import Kernel
from chem.methods.channels import Channel, Channels, as_channel
from chem.methods.reference import Reference
from chem.systems.base import System
from quadsing.arrays import Reals
from quadsing.lattices.axes import mesh_steps, sampled_axes
from quadsing.lattices.mesh import Mesh

#: How much finer the second mesh is, by dimension. The paper takes 50 throughout; in three
#: dimensions 10 already leaves only a thousandth of the correction out.
REFINEMENT = {1: 50, 2: 50, 3: 10}
#: The change of the kernel falls as |Q|⁻⁶; it is kept within this many steps of the origin.
_REACH = 6
#: The spline's ends lie so many steps further out, where they no longer matter.
_MARGIN = 6


def interpolated_integrals(reference: Reference, integrals: Channels) -> Channels:
    """The ERIs of the energy expression, with the interpolation's kernel."""
    members = list(integrals.members)
    for node, (momenta, weights) in _kernel(reference.system, reference.transfers).groups.items():
        extra = plane_wave_channel(reference, momenta)
        members[node] = members[node].widened(extra.left * weights, extra.right)
    return replace(integrals, members=members)


def plane_wave_channel(reference: Reference, momenta: Reals) -> Channel:
    """The channel whose columns are the bare pair densities at Q_n = q + G_n."""
    pair = reference.occupied, reference.virtual
    densities = (reference.system.densities(side, momenta) for side in (pair, pair[::-1]))
    return as_channel(reference, momenta[0], *densities)


def _kernel(system: System, mesh: Mesh) -> Kernel:
    dim, steps = len(sampled_axes(mesh)), mesh_steps(system.reciprocal, mesh)
    end, refinement = _REACH + _MARGIN, REFINEMENT[dim]
    coarse = np.arange(-end, end + 1, dtype=float)
    fine = np.arange(-end * refinement, end * refinement + 1) / refinement
    cardinal = make_interp_spline(coarse, np.eye(len(coarse)))(fine)[:, _MARGIN:-_MARGIN]
    weights = _inverse_square(fine, steps)
    for _ in range(dim):
        weights = np.tensordot(weights, cardinal / refinement, axes=(0, 0))
    weights -= _inverse_square(coarse[_MARGIN:-_MARGIN], steps)
    nodes = np.indices(weights.shape).reshape(dim, -1).T - _REACH
    # S vanishes at Q = 0, where the weight is huge.
    away = nodes.any(axis=1)
    return Kernel.at_nodes(system, mesh, nodes[away], weights.ravel()[away])


def _inverse_square(line: Reals, steps: Reals) -> Reals:
    """1/|Q|² on the grid line^d of step counts, and 0 at the origin."""
    counts, metric = np.ix_(*[line] * len(steps)), steps @ steps.T
    squared = np.asarray(
        sum(metric[a, b] * counts[a] * counts[b] for a, b in np.ndindex(metric.shape))
    )
    return np.asarray(1 / np.where(squared > 0, squared, np.inf))
