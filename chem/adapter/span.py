"""Which combinations of a nearly dependent basis are kept. One choice serves every k and mesh."""

import warnings
from dataclasses import dataclass

import numpy as np

from chem.adapter.cells import Cell, adjoint, formula, overlap
from quadsing.arguments import positive_number
from quadsing.arrays import Array
from quadsing.errors import InputError, QuadsingWarning
from quadsing.lattices.mesh import Mesh

#: The least eigenvalue of the overlap that is kept by default. Integrals err by about 1e-9.
LINDEP = 1e-7
#: The first release dropped those below 1e-6, at each k for itself.
_AT_RISK = 1.2e-6


@dataclass(frozen=True)
class Span:
    """At every k, the overlap's eigenvectors but for the `dropped` lowest."""

    dropped: int
    #: The lowest eigenvalue in the zone.
    lowest: float

    @classmethod
    def of(cls, cell: Cell, lindep: float | None = None) -> "Span":
        """Drop as many as lie below `lindep` anywhere in the zone."""
        lindep = LINDEP if lindep is None else positive_number("lindep", lindep, "eigenvalue")
        for m in (4, 12):
            points = Mesh((m, m, m)).points[: m * m * (m // 2 + 1)]  # −k has the same eigenvalues
            eigenvalues = np.linalg.eigvalsh(overlap(cell, points))
            if (lowest := float(eigenvalues.min())) > 30 * max(lindep, _AT_RISK):
                break
        dropped = int((eigenvalues < lindep).sum(axis=1).max())
        basis = f"The basis of {formula(cell)} has overlap eigenvalues down to {lowest:.1e}"
        if cell.nao - dropped < cell.nelectron // 2 or eigenvalues[:, dropped].min() < 1e-12:
            raise InputError(
                f"{basis}, and lindep={lindep:g} keeps too few functions for its electrons, or "
                "some that are mere rounding. Choose a value nearer 1e-7, or another basis."
            )
        if dropped:
            warnings.warn(
                f"{basis}, below lindep={lindep:g}. {dropped} of its {cell.nao} combinations are "
                "dropped, at every k of every mesh. They need not vary smoothly with k, so the "
                "predicted rates may fail. Lower `lindep` to keep them, or use a tighter basis.",
                QuadsingWarning,
                stacklevel=4,
            )
        return cls(dropped, lowest)

    @property
    def fingerprint(self) -> dict[str, int]:
        return {"dropped": self.dropped} if self.dropped or self.lowest < _AT_RISK else {}

    def orthonormal(self, metric: Array) -> Array:
        """The kept combinations [μ, n] at one k. A degenerate group is dropped as a whole."""
        values, vectors = np.linalg.eigh(metric if abs(metric.imag).max() > 1e-14 else metric.real)
        kept = values > (values[self.dropped - 1] * (1 + 1e-4) + 1e-13 if self.dropped else 0)
        return np.asarray(vectors[:, kept] / np.sqrt(values[kept]))

    def projector(self, metric: Array) -> Array:
        """On the kept combinations, for overlaps [..., μ, ν]."""
        if metric.ndim > 2:
            return np.stack([*map(self.projector, metric)])
        if not self.dropped:
            return np.eye(len(metric))
        kept = self.orthonormal(metric)
        kept = kept / np.linalg.norm(kept, axis=0)
        return np.asarray(kept @ adjoint(kept))

    def diagonalize(self, fock: Array, metric: Array) -> dict[str, Array]:
        """The energies [band] and states [band, μ] of one Fock matrix. Missing bands come last."""
        orthonormal = self.orthonormal(metric)
        size, count = orthonormal.shape
        energies, states = np.full(size, np.inf), np.zeros((size, size), dtype=complex)
        energies[:count], rotation = np.linalg.eigh(adjoint(orthonormal) @ fock @ orthonormal)
        states[:count] = (orthonormal @ rotation).T
        return {"energies": energies, "states": states}
