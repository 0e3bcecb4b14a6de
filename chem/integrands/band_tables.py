"""A system's bands and pair densities at all k at once, which no integrand's momenta change.

An isolated band is smooth and periodic in k, and nearly a product of one function for each axis:

    ψ_k(r) = Σ_abc core[a, b, c] X_a(k_1, r_1) Y_b(k_2, r_2) Z_c(k_3, r_3).

This is Tucker's form. A product of two bands has it too, so a pair density takes no eigenproblem
and no three-dimensional FFT.
"""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

import numpy as np

from chem.integrands.lines import Line
from chem.systems.bands import BandSystem
from quadsing.arrays import Array, Reals
from quadsing.integrands.poles.polynomials import along_axes, waves

#: Terms of a smaller relative weight are dropped.
NEGLIGIBLE = 1e-8
#: Each axis's functions come from so many lines of k along it, with so many nodes.
_LINES, _NODES = 8, np.arange(-16, 17) / 33
#: The nodes of each axis on whose product the core is fitted. No two are mirror images.
_SPARSE = [1, 7, 12, 18, 23, 28]
_MOST_TERMS = 64
#: A band whose last Fourier coefficients in k are larger than this meets another one.
_ROUGH = 1e-3

_bands: WeakKeyDictionary[BandSystem, dict[int, "Band | None"]] = WeakKeyDictionary()


def on_plane(core: Array, x: Array, y: Array) -> Array:
    """Σ_ab core[a, b, c] x[..., i, a] y[..., j, b], as [..., i j, c]. Leading axes broadcast."""
    partial = (x @ core.reshape(len(core), -1)).reshape(*x.shape[:-1], *core.shape[1:])
    plane = y[..., None, :, :] @ partial
    return np.asarray(plane.reshape(*plane.shape[:-3], -1, core.shape[2]))


@dataclass(frozen=True, eq=False)
class Separated:
    """A function of k and r in Tucker's form, whose factors are trigonometric polynomials in k."""

    core: Array
    polynomials: list[Array]  # for each axis, [term, r, a]

    def factor(self, axis: int, k: Reals) -> Array:
        """[..., r, a] at these values of one coordinate. Its columns fall with their weight."""
        return np.tensordot(waves(np.asarray(k), len(_NODES)), self.polynomials[axis], 1)

    def __call__(self, k: Sequence[Reals], r: Sequence[int] = (0, 0, 0)) -> Array:
        """At one point of the grid, for three coordinates of k that broadcast."""
        x, y, z = (self.factor(axis, k[axis])[..., r[axis], None, :] for axis in range(3))
        return np.asarray((on_plane(self.core, x, y) * z).sum((-2, -1)))


@dataclass(frozen=True, eq=False)
class Density:
    """The cell's mean of ψ*_k ψ'_k+q exp(−i (q + G)·r), in Tucker's form."""

    left: Separated
    right: Separated
    real: bool
    #: For each axis, from the products of the two bands' factors to the few that matter, [a, b, c].
    mixtures: list[Array]
    core: Array

    @classmethod
    def of(cls, left: Separated, right: Separated, real: bool) -> "Density":
        k, q = np.random.default_rng(0).random((2, 48)) - 0.5
        mixtures, inverses = [], []
        for axis in range(3):
            first, second = left.factor(axis, k), right.factor(axis, k + q)
            products = first.conj()[..., None] * second[..., None, :]
            products = _modes(products.reshape(*first.shape[:2], -1), q, real)
            _, sizes, rows = np.linalg.svd(np.concatenate(products), full_matrices=False)
            rows = rows[sizes > NEGLIGIBLE * sizes[0]]
            inverses.append(rows.reshape(len(rows), first.shape[-1], -1))
            mixtures.append(np.ascontiguousarray(np.moveaxis(inverses[-1].conj(), 0, 2), complex))
        operands = left.core.conj(), right.core, *inverses
        path = ["einsum_path", (0, 2), (0, 3), (0, 2), (0, 1)]
        core = np.einsum("abc,def,xad,ybe,zcf->xyz", *operands, optimize=path)
        return cls(left, right, real, mixtures, np.ascontiguousarray(core))

    def factor(self, axis: int, k: Reals, q: Reals) -> Array:
        """[..., G, a] at these values of one coordinate."""
        first, second = self.left.factor(axis, k), self.right.factor(axis, k + q)
        mixture = self.mixtures[axis]
        # The smaller array takes the first sum: one of the two momenta is usually fixed.
        if first.size // first.shape[-1] <= second.size // second.shape[-1]:
            mixed = _bilinear(first.conj(), mixture, second)
        else:
            mixed = _bilinear(second, mixture.swapaxes(0, 1), first.conj())
        return _modes(mixed, q, self.real)


@dataclass(frozen=True, eq=False)
class Band:
    """One band at all k. Its energy is a function on a grid of one point."""

    states: Separated
    energies: Separated
    real: bool
    _densities: dict[Separated, Density] = field(default_factory=dict)

    def density_with(self, other: "Band") -> Density:
        if other.states not in self._densities:
            self._densities[other.states] = Density.of(self.states, other.states, self.real)
        return self._densities[other.states]


def band_table(system: BandSystem, band: int) -> Band | None:
    """Made once for each system, from about 1,000 k-points. None if the band has no such form."""
    known = _bands.setdefault(system, {})
    if band not in known:
        known[band] = _tabulated(system, band)
    return known[band]


def _tabulated(system: BandSystem, band: int) -> Band | None:
    grid, random = system.plane_waves, np.random.default_rng(0)

    def solved(k: Reals) -> Line:
        return Line(k, *system.bands(k), np.arange(len(k))).only(range(band, band + 1))

    anchor = solved(np.array([[0.11, 0.17, 0.23]]))

    def sampled(k: Reals) -> tuple[Array, Array]:
        """The periodic part's coefficients and the energy, each as [k, G_1, G_2, G_3]."""
        line = solved(k).in_gauge_of(anchor, grid)
        modes = grid.transform(line.states[:, 0] * grid.wave(-k)) / grid.volume
        return modes.reshape(-1, *grid.shape), line.energies.reshape(-1, 1, 1, 1)

    factors = []
    for axis in range(3):
        lines = []
        for through in random.random((_LINES, 3)):
            modes, energies = sampled(np.where(np.arange(3) == axis, _NODES[:, None], through))
            rows = np.moveaxis(modes, 1 + axis, 1).reshape(len(_NODES), grid.shape[axis], -1)
            if _is_rough(rows):
                return None
            # Random combinations of the columns span the same functions, and are far fewer.
            lines.append((rows @ random.normal(size=(rows.shape[2], 16)), energies[..., 0]))
        factors.append([_leading(np.dstack(part)) for part in zip(*lines, strict=True)])
        if factors[-1][0].shape[2] > _MOST_TERMS:
            return None
    fitters = [_Fitter(part) for part in zip(*factors, strict=True)]
    for i, j in itertools.product(range(len(_SPARSE)), repeat=2):
        k = _NODES[np.stack(np.broadcast_arrays(_SPARSE[i], _SPARSE[j], _SPARSE), axis=1)]
        for fitter, values in zip(fitters, sampled(k), strict=True):
            fitter.add(i, j, values)
    return Band(fitters[0].separated(), fitters[1].separated(), grid.inversion)


class _Fitter:
    """The core that goes with orthogonal factors [node, G, a], by least squares on `_SPARSE`."""

    def __init__(self, factors: Sequence[Array]) -> None:
        self.factors, self.inverses = factors, []
        for factor in factors:
            sizes = np.linalg.norm(factor, axis=(0, 1))
            inverse = np.linalg.pinv(np.vstack(factor[_SPARSE] / sizes)) / sizes[:, None]
            self.inverses.append(np.split(inverse, len(_SPARSE), axis=1))
        self.core: Array = np.zeros([factor.shape[2] for factor in factors])

    def add(self, i: int, j: int, values: Array) -> None:
        """Values [k, G_1, G_2, G_3] along the third axis, at the i-th and j-th of the others."""
        x, y, z = self.inverses
        tensor = np.moveaxis(values, 0, 2).reshape(*values.shape[1:3], -1)
        self.core = self.core + along_axes(tensor, [x[i], y[j], np.hstack(z)])

    def separated(self) -> Separated:
        return Separated(np.ascontiguousarray(self.core), [*map(_polynomial, self.factors)])


def _leading(samples: Array) -> Array:
    """The columns' singular vectors that matter, each times its relative weight, [node, G, a]."""
    vectors, sizes, _ = np.linalg.svd(np.concatenate(samples), full_matrices=False)
    kept = sizes > NEGLIGIBLE * sizes[0]
    return np.asarray(vectors[:, kept] * sizes[kept] / sizes[0]).reshape(*samples.shape[:2], -1)


def _polynomial(modes: Array) -> Array:
    """From a periodic part's coefficients [node, G, a] to its Bloch function's [term, r, a]."""
    count = modes.shape[1]
    bloch = np.exp(2j * np.pi * np.outer(_NODES, np.arange(count) / count))[..., None]
    values = np.fft.ifft(modes, axis=1, norm="forward") * bloch
    return np.tensordot(np.linalg.inv(waves(_NODES, len(_NODES))), values, 1)


def _is_rough(modes: Array) -> bool:
    terms = _polynomial(modes)
    return bool(np.linalg.norm(terms[-2:]) > _ROUGH * np.linalg.norm(terms))


def _modes(values: Array, q: Reals, real: bool) -> Array:
    """The mean over r of values[..., r, a] exp(−i (q + G) r), as [..., G, a]."""
    count = values.shape[-2]
    phases = np.exp(-2j * np.pi * q[..., None] * np.arange(count) / count)
    modes = np.fft.fft(values * phases[..., None], axis=-2, norm="forward")
    return np.ascontiguousarray(modes.real) if real else modes


def _bilinear(x: Array, tensor: Array, y: Array) -> Array:
    """Σ_ab x[..., a] y[..., b] tensor[a, b, c]."""
    return np.asarray((y[..., None, :] @ np.tensordot(x, tensor, 1))[..., 0, :])
