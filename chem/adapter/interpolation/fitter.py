"""From one tolerance to a grid, points and fits, each of which is cached."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from chem import cache
from chem.adapter.cells import Cell, formula, identity
from chem.adapter.grids import MAX_NODES, attraction_grid, repulsion_grid
from chem.adapter.interpolation.functions import PRECISION, Functions
from chem.adapter.interpolation.sketch import Sketch, screening
from quadsing.arguments import positive_number
from quadsing.arrays import Reals
from quadsing.errors import InputError, NotConvergedError
from quadsing.fitting.fit import BATCH, Fit, Stars, solve
from quadsing.fitting.hoppings import spanning
from quadsing.fitting.points import choose_points
from quadsing.fitting.sphere import Sphere
from quadsing.lattices.axes import mesh_steps, sampled_axes
from quadsing.lattices.mesh import Mesh
from quadsing.lattices.weights import kernel_weights
from quadsing.runtime.executors import Executor

#: The default tolerance and the range of those allowed, in Hartree per cell.
TOLERANCE, _TIGHTEST, _LOOSEST = 3e-5, 1e-7, 1e-2
#: A supercell this wide, in Bohr, and with so many functions has products enough for any twist.
_WIDTH, _FUNCTIONS = 12.0, 250
#: The highest degree of a correction of the kernel.
_DEGREE = 4
#: Each further attempt asks so much more of the points and of the grid.
_ATTEMPTS, _STEP = 5, 4.0


@dataclass(frozen=True, eq=False)
class Fitter:
    functions: Functions
    tolerance: float
    attempt: int = 0

    @classmethod
    def of(cls, cell: Cell, tolerance: float | None) -> "Fitter":
        tolerance = TOLERANCE if tolerance is None else tolerance
        tolerance = positive_number("tolerance", tolerance, "energy in Hartree")
        if not _TIGHTEST <= tolerance <= _LOOSEST:
            raise InputError(
                f"tolerance={tolerance:g} is out of the interpolated fit's reach. Give "
                f"{_TIGHTEST:g} to {_LOOSEST:g} Hartree per cell; the default is {TOLERANCE:g}."
            )
        for grid in (repulsion_grid(cell, tolerance), attraction_grid(cell, PRECISION)):
            if grid.size > 2 * MAX_NODES:
                raise InputError(
                    f"The basis of {formula(cell)} needs a grid of {Mesh(grid.shape)} points, too "
                    "many for fitting='interpolated'. Use a pseudopotential and its basis, or "
                    "leave `fitting` out."
                )
        return cls(Functions(cell), tolerance)

    @property
    def cell(self) -> Cell:
        return self.functions.cell

    @property
    def fingerprint(self) -> dict[str, Any]:
        return {"cell": identity(self.cell), "interpolated": [self.tolerance, self.attempt]}

    def refined(self, error: float) -> "Fitter":
        """The fitter that should meet the tolerance, if this one has left `error`."""
        if self.attempt + 1 >= _ATTEMPTS or not math.isfinite(error):
            raise NotConvergedError(
                f"The interpolated fit of {formula(self.cell)} still misses tolerance="
                f"{self.tolerance:g} at its finest, with an error of {error:.1e}. Raise the "
                "tolerance, or `lindep` if the basis is nearly dependent."
            )
        far = error > _STEP * self.tolerance and self.attempt + 2 < _ATTEMPTS
        return self._finer._finer if far else self._finer

    @cached_property
    def _finer(self) -> "Fitter":
        return replace(self, attempt=self.attempt + 1)

    @cached_property
    def sphere(self) -> Sphere:
        lattice = self.cell.lattice_vectors()
        counts = repulsion_grid(self.cell, 5 * self._aim).shape
        return Sphere(lattice, float(np.pi * min(counts / np.linalg.norm(lattice, axis=1))))

    @property
    def points(self) -> Reals:
        """They do not depend on the mesh, so the errors of a series of meshes are much alike."""
        return np.asarray(self._chosen["points"])

    @property
    def sketch(self) -> Sketch:
        return Sketch(self.functions, self.sphere.grid, self._chosen["potential"])

    def fit(self, mesh: Mesh, executor: Executor | None = None) -> Fit:
        """For the products on `mesh`."""
        stars, training = Stars(Mesh(mesh.shape), self.functions.motions), self._training(mesh)
        sphere, momenta = self.sphere, self._stencil(stars.mesh)
        choices = {"meshes": [stars.mesh, training], "momenta": momenta}
        found = cache.cached(
            "factors",
            self.fingerprint | choices,
            lambda: solve(self.sketch, self.points, sphere, stars, training, momenta, executor),
        )
        return Fit(stars, self.points, momenta=momenta, **found)

    def cost(self, shape: Sequence[int]) -> tuple[float, float]:
        """Roughly the bytes and the floating-point operations of a fit and an SCF."""
        nk, n, size = float(math.prod(shape)), self.cell.nao, self.expected_points
        nodes, stars = self.sphere.grid.size, 4 + nk / min(len(self.functions.motions.shifts), 16)
        sides = 16 * nodes * size
        fitting = 8 * nk * n * nodes + min(stars * sides, BATCH) + 6 * sides
        memory = 16 * stars * size**2 + max(fitting, nk * size * (8 * size + 400 * n))
        return memory, size * (400 * nk * (nodes + 10 * size) + 8 * stars * nodes * size)

    @property
    def expected_points(self) -> float:
        return float(3.1 * np.log10(0.5 * self.cell.nelectron / self.tolerance) * self.cell.nao)

    @property
    def _aim(self) -> float:
        return self.tolerance / _STEP**self.attempt

    @property
    def _width(self) -> float:
        filling = (_FUNCTIONS / self.cell.nao * self.sphere.grid.volume) ** (1 / 3)
        return float(max(_WIDTH, filling) * (1 + self.attempt / 5))

    def _stencil(self, mesh: Mesh) -> Reals:
        """The momenta near 0 at which a correction may change the kernel."""
        nodes = kernel_weights(mesh_steps(self.sphere.reciprocal, mesh), 2, _DEGREE, 0, False)[0]
        momenta = np.zeros((len(nodes) + 1, 3))
        momenta[1:, sampled_axes(mesh)] = nodes
        return momenta / mesh.shape

    def _training(self, mesh: Mesh) -> Mesh:
        """The unshifted mesh, made wide enough along the axes that are twisted."""
        wide = spanning(self.sphere.lattice, self._width, mesh.shape)
        return Mesh(np.where(np.array(mesh.shift) != 0, wide.shape, mesh.shape).tolist())

    @cached_property
    def _chosen(self) -> dict[str, Any]:
        def choose() -> dict[str, Any]:
            grid, mesh = self.sphere.grid, spanning(self.sphere.lattice, self._width)
            potential = screening(self.functions, grid, mesh)
            sketch = Sketch(self.functions, grid, potential)
            points = choose_points(sketch, mesh, 0.18 * self._aim / self.cell.nelectron)
            return {"points": points, "potential": potential}

        return cache.cached("factors", self.fingerprint | {"points": True}, choose)
