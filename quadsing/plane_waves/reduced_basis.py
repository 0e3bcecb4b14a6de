"""The lowest eigenpairs of a periodic Schrödinger operator at any k, from a small basis.

H(k) = ½ |k + G|² + V is a quadratic in k, and its low eigenvectors at all k lie close to the span
of those at a few k. Solving in that span makes a k-point cost a millisecond.
"""

import warnings
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.fft
import scipy.linalg
from scipy.sparse.linalg import lobpcg

from quadsing.arrays import Reals
from quadsing.errors import NotConvergedError
from quadsing.plane_waves.grid import Grid

#: The error of an eigenvector that the basis may leave.
TOLERANCE = 2e-8
#: The basis is complete once so many fresh k-points in a row need nothing more.
_CONFIRMATIONS = 24
#: Higher eigenvectors that seed the basis, so that none can cross into the wanted ones unseen.
_GUARDS = 5
_MOST_VECTORS = 4000


@dataclass(frozen=True, eq=False)
class BlochOperator:
    """−½∇² + V for an even potential, acting on real plane-wave coefficients [G, column]."""

    grid: Grid
    potential: Reals  # on the grid, in its shape

    @cached_property
    def momenta(self) -> Reals:
        """The integers G, [G, axis], in the order of the FFT."""
        axes = [scipy.fft.fftfreq(n, 1 / n) for n in self.grid.shape]
        return np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, 3)

    def kinetic(self, k: Reals) -> Reals:
        momenta = self.momenta + k
        return np.asarray(np.einsum("gi,gi->g", momenta @ self.grid.metric, momenta) / 2)

    def apply(self, k: Reals, vectors: Reals) -> Reals:
        shape, axes = self.grid.shape, (1, 2, 3)
        values = scipy.fft.rfftn(vectors.T.reshape(-1, *shape), axes=axes)
        values *= self.potential[..., : values.shape[-1]]
        local = scipy.fft.irfftn(values, shape, axes=axes).reshape(vectors.shape[::-1]).T
        return np.asarray(self.kinetic(k)[:, None] * vectors + local)

    def damping(self, k: Reals) -> Reals:
        """About 1 / (H − ε): it turns a residual into the error of its vector, [G, 1]."""
        floor = np.ptp(self.potential) / 4 + self.grid.metric.diagonal().min() / 4
        return np.asarray(1 / (self.kinetic(k)[:, None] + floor))

    def refine(self, k: Reals, guess: Reals, tolerance: float) -> Reals:
        damping = self.damping(k)
        with warnings.catch_warnings():
            # The caller checks the residuals itself.
            warnings.simplefilter("ignore")
            _, vectors = lobpcg(
                lambda block: self.apply(k, block),
                guess,
                M=lambda block: damping * block,
                tol=tolerance / damping.max(),
                maxiter=80,
                largest=False,
            )
        return np.asarray(vectors)


@dataclass(frozen=True, eq=False)
class ReducedBasis:
    """Orthonormal vectors [G, n], and in their span H(k) = constant + k·slopes + ½|k|²."""

    vectors: Reals
    constant: Reals
    slopes: Reals  # [axis, n, n]

    def lowest(self, k: Reals, count: int) -> tuple[Reals, Reals]:
        """Eigenvalues without ½|k|², and eigenvectors [n, count]."""
        matrix = self.constant + np.tensordot(k, self.slopes, axes=1)
        eigenvalues, coefficients = scipy.linalg.eigh(
            matrix, subset_by_index=(0, count - 1), check_finite=False, overwrite_a=True
        )
        return eigenvalues, coefficients

    def extended(self, operator: BlochOperator, new: Reals) -> "ReducedBasis":
        for floor in (TOLERANCE / 4, 0.5):
            new = new - self.vectors @ (self.vectors.T @ new)
            directions, sizes, _ = np.linalg.svd(new, full_matrices=False)
            new = directions[:, sizes > floor]
        if not new.size:
            return self
        vectors = np.hstack([self.vectors, new])
        velocities = (operator.momenta @ operator.grid.metric).T[:, :, None]
        images = np.hstack([operator.apply(np.zeros(3), new), *(velocities * new)])
        border = np.stack(np.hsplit(vectors.T @ images, 4))
        old, size = self.vectors.shape[1], vectors.shape[1]
        blocks = np.empty((4, size, size))
        blocks[0, :old, :old], blocks[1:, :old, :old] = self.constant, self.slopes
        blocks[:, :, old:], blocks[:, old:, :] = border, border.transpose(0, 2, 1)
        return ReducedBasis(vectors, blocks[0], blocks[1:])


def train(operator: BlochOperator, count: int, low: Reals, high: Reals) -> ReducedBasis:
    """A basis for the lowest `count` eigenvectors at every k in the box from `low` to `high`."""
    rng = np.random.default_rng(0)
    size, centre = operator.grid.size, (low + high) / 2
    basis = ReducedBasis(np.empty((size, 0)), np.empty((0, 0)), np.empty((3, 0, 0)))
    guess = rng.normal(size=(size, min(size, count + _GUARDS))) * operator.damping(centre) ** 2
    basis = basis.extended(operator, operator.refine(centre, guess, 1e-3))
    corners = list(np.indices((2, 2, 2)).reshape(3, -1).T)
    confirmed = stalls = 0
    while confirmed < _CONFIRMATIONS:
        # Chebyshev's density favours the faces of the box, where the error is largest.
        k = low + (high - low) * (corners.pop() if corners else rng.beta(0.5, 0.5, size=3))
        vectors = basis.vectors @ basis.lowest(k, count)[1]
        images = operator.apply(k, vectors)
        residuals = images - vectors @ (vectors.T @ images)
        error = np.linalg.norm(operator.damping(k) * residuals, axis=0).max()
        if error < TOLERANCE:
            confirmed += 1
            continue
        grown = basis.extended(operator, operator.refine(k, vectors, TOLERANCE / 8))
        basis, confirmed, stalls = grown, 0, stalls + (grown is basis)
        if basis.vectors.shape[1] > _MOST_VECTORS or stalls > 200:
            raise NotConvergedError(
                f"The lowest {count} eigenvectors keep an error of {error:.1e} in a basis of "
                f"{basis.vectors.shape[1]} vectors. Ask for fewer, or for isolated ones."
            )
    return basis


def exact_eigenvalues(operator: BlochOperator, basis: ReducedBasis, k: Reals, count: int) -> Reals:
    """The lowest eigenvalues at k, also those that the basis was not trained on."""
    vectors = operator.refine(k, basis.vectors @ basis.lowest(k, count)[1], 1e-5)
    return np.asarray(np.linalg.eigvalsh(vectors.T @ operator.apply(k, vectors)), dtype=float)
