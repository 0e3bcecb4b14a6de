"""The Gaussian model crystal of Xing, Li and Lin, *Staggered mesh method*, Eq. 12."""

import itertools
import math
import warnings
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
import scipy.fft
from numpy.typing import ArrayLike

from chem import cache
from chem.orbitals import DEGENERATE, require_gap
from chem.systems.bands import BandSystem
from quadsing.arguments import positive_number, whole_number
from quadsing.arrays import Array, Integers, Reals
from quadsing.errors import InputError, QuadsingWarning
from quadsing.lattices.mesh import Mesh, wrap
from quadsing.plane_waves.reduced_basis import BlochOperator, ReducedBasis, exact_eigenvalues, train
from quadsing.runtime.memory import require_memory

#: The relative accuracy of the compressed integrals, unless the user gives one.
TOLERANCE = 1e-7


def gaussian_model(
    widths: ArrayLike = (0.1, 0.2, 0.3),
    depth: float = -200,
    n_occ: int = 1,
    n_vir: int = 1,
    planewaves: int = 16,
    lattice: ArrayLike | None = None,
    *,
    tolerance: float = TOLERANCE,
) -> "GaussianModel":
    """Electrons in V(r) = depth · Σ_R exp(−½ Σ_α (r − R)_α² / widths_α²).

    `widths` is one number or three, `planewaves` counts the waves along each axis, and `lattice`
    has its vectors in rows; it is the unit cube by default. The potential is fixed, so the bands
    have no finite-size error. Integrals are compressed to the relative `tolerance`, and energies
    are good to about a tenth of it. A tighter one shows a fast rate on more meshes, but is slower.
    """
    sizes = _numbers("widths", widths, (3,))
    if sizes.min() <= 0:
        raise InputError(f"The widths {widths!r} must be positive.")
    cell = np.eye(3) if lattice is None else _numbers("lattice", lattice, (3, 3))
    if abs(np.linalg.det(cell)) <= 1e-9 * np.linalg.norm(cell, axis=1).prod():
        raise InputError(f"The lattice {lattice!r} has no volume. Give three independent rows.")
    bands = whole_number("n_occ", n_occ, "count") + whole_number("n_vir", n_vir, "count")
    if 8 * bands > whole_number("planewaves", planewaves, "count") ** 3:
        raise InputError(
            f"{planewaves}³ plane waves cannot resolve {bands} bands. Raise `planewaves`."
        )
    require_memory(f"A model of {planewaves}³ plane waves", 8e3 * planewaves**3, "Use fewer.")
    # A much looser one would leave more noise than the verdicts are told of.
    if not 1e-10 <= positive_number("tolerance", tolerance, "relative error") <= TOLERANCE:
        raise InputError(f"`tolerance` is {tolerance!r}. Give a number from 1e-10 to 1e-7.")
    well = float(_numbers("depth", depth, ()))
    return GaussianModel(sizes, well, n_occ, n_vir, planewaves, cell, float(tolerance))


class GaussianModel(BandSystem):
    """See `gaussian_model`. The well sits at the origin, which makes every ERI real."""

    inversion = True
    tolerance = TOLERANCE

    def __init__(
        self,
        widths: Reals,
        depth: float,
        n_occ: int,
        n_vir: int,
        planewaves: int,
        lattice: Reals,
        tolerance: float = TOLERANCE,
    ) -> None:
        self.widths, self.depth, self.lattice, self.tolerance = widths, depth, lattice, tolerance
        self.n_occ, self.n_vir, self.grid = int(n_occ), int(n_vir), (int(planewaves),) * 3
        self.name = f"Gaussian model ({', '.join(f'{width:g}' for width in widths)})"
        self._spectra: dict[bytes, tuple[Reals, Reals]] = {}

    def __repr__(self) -> str:
        return f"{super().__repr__()}, {self.grid[0]}³ plane waves"

    @property
    def fingerprint(self) -> Mapping[str, Any]:
        return {
            "system": "gaussian model",
            "widths": self.widths.tolist(),
            "depth": self.depth,
            "bands": [self.n_occ, self.n_vir],
            "planewaves": self.grid[0],
            "lattice": self.lattice.tolist(),
            # The default stays out of the key, so that stored results are still found.
            **({} if self.tolerance == TOLERANCE else {"tolerance": self.tolerance}),
        }

    @cached_property
    def symmetries(self) -> list[Integers]:
        """The signed permutations of the axes that keep both the lattice and the well."""
        forms = [self.lattice * scale @ self.lattice.T for scale in (1, self.widths**-2)]
        operations = [
            np.diag(signs)[list(order)]
            for order in itertools.permutations(range(3))
            for signs in itertools.product((1, -1), repeat=3)
        ]
        return [
            s
            for s in operations
            if all(abs(s @ f @ s.T - f).max() < 1e-13 * f.max() for f in forms)
        ]

    def solve(self, k: Reals) -> tuple[Reals, Array]:
        # A reflection takes each k into the part of the zone that the basis was trained on.
        images = np.round(k[:, None] * self._mirrors % 1.0, 14) % 1.0
        chosen = np.argmax((images <= 0.5) @ [4, 2, 1], axis=1)
        signs, inside = self._mirrors[chosen], images[np.arange(len(k)), chosen]
        inside[inside > self._low + 1] -= 1
        energies, coefficients = map(np.stack, zip(*map(self._spectrum, inside), strict=True))
        modes = coefficients.reshape(-1, coefficients.shape[-1]) @ self._basis.vectors.T
        modes = modes.reshape(*energies.shape, *self.grid)
        for axis in range(3):
            flipped = signs[:, axis] < 0
            modes[flipped] = modes[flipped].take(-np.arange(self.grid[axis]), axis=axis + 2)
        periodic = scipy.fft.ifftn(modes, axes=(2, 3, 4), norm="forward")
        bloch = self.plane_waves.wave(inside * signs) / math.sqrt(self.volume)
        return energies, periodic.reshape(*energies.shape, -1) * bloch[:, None]

    def _spectrum(self, k: Reals) -> tuple[Reals, Reals]:
        """Energies [band] and coefficients [band, n] in the reduced basis."""
        if k.tobytes() not in self._spectra:
            energies, coefficients = self._basis.lowest(k, self.n_occ + self.n_vir)
            free = k @ self.plane_waves.metric @ k / 2
            self._spectra[k.tobytes()] = energies + free, coefficients.T.copy()
        return self._spectra[k.tobytes()]

    @cached_property
    def _mirrors(self) -> Integers:
        """The symmetries that only change signs, [mirror, axis]. The identity comes first."""
        return np.array([s.diagonal() for s in self.symmetries if s.diagonal().all()])

    @property
    def _low(self) -> float:
        """k runs from here over one period, so that the box of plane waves k + G stays centred."""
        return -0.5 if self.grid[0] % 2 else 0.0

    def solved(self, occupied: Mesh, virtual: Mesh) -> "GaussianModel":
        """Itself. Every energy warns of a cut, so that the cache repeats it for each."""
        edges = self._trained["edges"]
        require_gap(self.name, edges[:, : self.n_occ], edges[:, self.n_occ :])
        if (edges[:, -1] - edges[:, -2]).min() < DEGENERATE:
            warnings.warn(
                f"n_vir={self.n_vir} cuts through degenerate bands of {self.name}. The bands kept "
                "are not smooth in k, so the predicted rates no longer hold. Keep the whole group.",
                QuadsingWarning,
                stacklevel=1,
            )
        return self

    @cached_property
    def _trained(self) -> dict[str, Any]:
        return dict(cache.cached("model basis", self.fingerprint, self._train))

    @cached_property
    def _basis(self) -> ReducedBasis:
        self.solved(Mesh(1), Mesh(1))
        return ReducedBasis(**{key: each for key, each in self._trained.items() if key != "edges"})

    def _train(self) -> dict[str, Any]:
        """The reduced basis, and the energies of one more band where the band edges lie."""
        # Mirrors can make the first coordinate non-negative, then perhaps the second, and so on.
        halved = np.isin(range(3), [np.argmin(signs) for signs in self._mirrors[1:]])
        low, count = np.where(halved, 0.0, self._low), self.n_occ + self.n_vir
        hamiltonian = BlochOperator(self.plane_waves, self._potential())
        basis = train(hamiltonian, count, low, low + 1 - halved / 2)
        edges = [
            exact_eigenvalues(hamiltonian, basis, k, count + 1) for k in Mesh((2, 2, 2)).points
        ]
        return vars(basis) | {"edges": np.array(edges)}

    def _potential(self) -> Reals:
        """V on the grid, from the images within nine widths."""
        reach = np.ceil(
            0.5 + 9 * np.linalg.norm(self.widths * np.linalg.inv(self.lattice).T, axis=1)
        )
        scaled = self.lattice / self.widths
        points = wrap(self.plane_waves.points) @ scaled
        images = np.array(list(itertools.product(*(np.arange(-n, n + 1) for n in reach)))) @ scaled
        wells = sum(np.exp(-0.5 * ((points - image) ** 2).sum(axis=1)) for image in images)
        return np.reshape(self.depth * wells, self.grid)


def _numbers(name: str, value: ArrayLike, shape: tuple[int, ...]) -> Reals:
    try:
        numbers = np.array(np.broadcast_to(np.asarray(value, dtype=float), shape))
        if np.isfinite(numbers).all():
            return numbers
    except (TypeError, ValueError):
        pass
    raise InputError(f"`{name}` is {value!r}. Give {math.prod(shape)} finite number(s).")
