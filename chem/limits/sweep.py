"""The meshes of a series: one system, some sampled axes, and one twist."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from chem.corrections.madelung import Correction
from chem.methods.driver import checked_meshes, parts
from chem.methods.options import Options
from chem.systems.base import System
from quadsing.lattices.axes import shape_along
from quadsing.lattices.mesh import Mesh
from quadsing.lattices.twists import twist_along
from quadsing.runtime.executors import Executor


@dataclass(frozen=True)
class Sweep:
    system: System
    axes: list[int]
    twist: ArrayLike = 0.0
    executor: Executor | None = None

    @property
    def shift(self) -> tuple[float, ...]:
        return twist_along(self.system.lattice, self.axes, self.twist)

    def meshes(self, options: Options, m: int) -> tuple[Mesh, Mesh]:
        """The occupied and the virtual mesh. A calculation that cannot be done is refused."""
        return checked_meshes(self.system, options, shape_along(self.axes, m), self.shift)

    def energy(self, options: Options, m: int, treatment: Correction | None = None) -> float:
        return sum(parts(self.system, *self.meshes(options, m), options, treatment, self.executor))
