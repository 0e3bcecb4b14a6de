"""What `integrate` knows about each singular point, and the meshes that it chooses for them."""

import math
from collections.abc import Sequence

import numpy as np

from quadsing.arrays import Integers, Reals
from quadsing.expansions import radial
from quadsing.expansions.expansion import FITS, Prediction
from quadsing.expansions.sampling import HIGHEST_DEGREE, REACH, Sampler
from quadsing.lattices.basis import shortest_distance
from quadsing.lattices.mesh import Mesh, wrap

_STEPS_PER_RAY = 3.0  # shorter rays would amplify the noise in their samples


class Site:
    """The expansion at one singular point, refined when a mesh asks for more than it holds."""

    def __init__(self, sampler: Sampler, mesh: Mesh, tol: float, digits: float) -> None:
        self.sampler, self.tol = sampler, tol
        radius = REACH * sampler.clearance()
        self.profile = sampler.profile(radius, self._accuracy(mesh, radius))
        degree = {2: 3.0, 3: 2.3}.get(mesh.dim, 1.3) * digits
        self._expand(self._odd(max(degree, 7)))

    def predict(self, mesh: Mesh, leading_only: bool = False) -> Prediction:
        upto = self.sampler.singularity.order + 0.9 if leading_only else math.inf
        return self.expansion.predict(mesh, upto=upto)

    def error(self, mesh: Mesh, leading_only: bool = False) -> complex:
        """The prediction without its doubts, which only the last mesh needs."""
        if leading_only:
            return self.predict(mesh, leading_only).error
        if mesh not in self._errors:
            zeta = self.expansion.zeta(mesh)
            self._errors[mesh] = np.vdot(zeta, self.expansion.coefficients).item()
        return self._errors[mesh]

    def refine(self, mesh: Mesh, goal: float, budget: float) -> bool:
        """Sample more directions or shorter rays, unless finer meshes reach `goal` as cheaply."""
        degree, radius = self.expansion.sphere.degree, self.profile.radius
        cost = self.sampler.cost(self.profile, self._odd(1.45 * degree))
        finer = (1 + cost / (3 * mesh.size)) ** (1 / mesh.dim)
        _, radial_doubt, angular_doubt = self.expansion.predict(mesh, finer)
        shortest = _STEPS_PER_RAY * step(self.sampler.frame, mesh.shape)
        wider = self._odd(1.45 * degree) if angular_doubt > max(goal, radial_doubt) else degree
        shorten = (radial_doubt > goal or self.profile.misfit > FITS) and radius > 1.5 * shortest
        if (wider == degree and not shorten) or 3 * cost > budget:
            return False
        if shorten:
            radius = max(shortest, radius / 2)
            self.profile = self.sampler.profile(radius, self._accuracy(mesh, radius))
        self._expand(wider)
        return True

    def _expand(self, degree: int) -> None:
        self.expansion = self.sampler.expansion(self.profile, degree)
        self._errors: dict[Mesh, complex] = {}

    def _odd(self, degree: float) -> int:
        return min(2 * int(degree / 2) + 1, HIGHEST_DEGREE[self.sampler.f.d])

    def _accuracy(self, mesh: Mesh, radius: float) -> float:
        """The misfit on the rays that leaves the nodes next to the point well within `tol`."""
        nearest = min(1.0, step(self.sampler.frame, mesh.shape) / radius / 2)
        weight = radial.weight(self.sampler.singularity.order)
        return float(1e-3 * self.tol * mesh.size * nearest**weight)


def step(frame: Reals, shape: Sequence[int] | Integers) -> float:
    """The widest spacing of planes of nodes, which sets how fast the rule converges."""
    scale = math.gcd(*shape)
    waves = np.linalg.inv(frame).T * (np.array(shape) // scale)[:, None]
    return 1 / (scale * shortest_distance(waves))


def proportions(frames: Sequence[Reals], dim: int) -> Integers:
    """Whole multiples of m for each axis, if an elongated metric makes them worth their nodes."""
    even = np.ones(dim, dtype=np.intp)
    lengths = np.linalg.norm(frames[0], axis=1)
    stretched = (lengths / lengths.min() + 0.3).astype(np.intp)

    def nodes(shape: Integers) -> float:
        return float(shape.prod() * max(step(frame, shape) for frame in frames) ** dim)

    return stretched if stretched.max() > 1 and nodes(stretched) < 0.7 * nodes(even) else even


def mesh_between(points: Reals, shape: Integers, off: Reals | float = 0.0) -> Mesh:
    """The mesh that keeps its nodes farthest from the points [point, axis]: for one, half a step.

    No node is then punctured, and none sits where the integrand has lost its digits. The search
    starts `off` steps from there.
    """
    steps = points * shape
    if len(points) < 2:
        return Mesh(shape.tolist(), steps[0] + 0.5 + off)
    count = 2 * math.ceil((4 * len(points)) ** (1 / len(shape)))
    shifts = steps[0] + 0.5 + off + Mesh((count,) * len(shape)).points
    distances = np.linalg.norm(wrap(shifts[:, None] - steps), axis=2).min(axis=1)
    return Mesh(shape.tolist(), shifts[np.argmax(distances >= 0.7 * distances.max())])
