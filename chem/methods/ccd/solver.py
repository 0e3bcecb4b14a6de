"""The amplitude map of CCD on one mesh, and the energies of MP3, CCD(n) and CCD."""

import time
from collections.abc import Mapping
from typing import Any

import numpy as np

from chem.cache import revision
from chem.methods.ccd.equation import eri, right_side
from chem.methods.ccd.integrals import Integrals
from chem.methods.reference import SMALL_GAP, Calculation, Reference
from chem.methods.result import Parts
from quadsing.arrays import Array
from quadsing.contractions.evaluation import Evaluator, chunks
from quadsing.contractions.iteration import fixed_point
from quadsing.contractions.plan import plan
from quadsing.errors import NotConvergedError
from quadsing.runtime import store
from quadsing.runtime.executors import Executor
from quadsing.runtime.progress import track
from quadsing.runtime.threads import spread

#: Amplitudes are saved after an iteration once this many seconds of work could be lost.
CHECKPOINT_SECONDS = 2.0


class AmplitudeMap:
    """t ↦ right_side(t) / (ε_I + ε_J − ε_A − ε_B), the map 𝓕 of Xing and Lin, Eq. 9.

    Amplitudes are arrays [q, (k_i i a), (k_j j b)] that hold the papers' t divided by Nk.
    """

    def __init__(
        self,
        reference: Reference,
        executor: Executor | None = None,
        quadratic: bool = True,
        damped: bool = False,
    ) -> None:
        integrals, mesh = Integrals(reference, executor), reference.transfers
        reference, self.space = integrals.reference, integrals.space
        self._equation = plan(right_side(quadratic))
        self._direct, self._exchange = plan(eri("AB|IJ")), plan(eri("BA|IJ"))
        self._evaluate = Evaluator(
            self.space, integrals, self._equation, self._direct, self._exchange
        )
        gaps = np.array([reference.gaps(q).ravel() for q in mesh.points])
        nodes = self.space.momenta(self._direct.layout)
        self._shift = reference.correction.ladder_shift(reference.system, mesh)
        # A long mesh has ξ ≫ 0, which makes the iteration stiff. On the left side of the equation
        # that term damps it instead, and the fixed point is the same.
        moved = max(self._shift, 0.0) if damped else 0.0
        self._shift -= moved
        self._inverse = -1 / (gaps[nodes, :, None] + gaps[mesh.negatives[nodes], None, :] + moved)

    def first(self) -> Array:
        """The image of zero: the MP2 amplitude."""
        amplitude = self._evaluate.constants[self._direct] * self._inverse
        return np.asarray(amplitude, dtype=self._evaluate.dtype)

    def __call__(self, amplitude: Array) -> Array:
        image = self._evaluate(self._equation, amplitude)

        def finish(part: slice) -> None:
            image[part] += self._shift * amplitude[part]
            image[part] *= self._inverse[part]

        spread(finish, chunks(image))
        return image

    def energy(self, amplitude: Array) -> Parts:
        weights = self.space.weights / self.space.mesh.size
        direct, exchange = (
            float(weights @ np.real(list(map(np.vdot, self._evaluate.constants[step], amplitude))))
            for step in (self._direct, self._exchange)
        )
        return Parts(2 * direct, -exchange)


def ccd_energy(job: Calculation) -> Parts:
    """The energy of the fixed point. An interrupted run goes on from its checkpoint."""
    update = AmplitudeMap(job.reference, job.executor, damped=True)
    latest = _Checkpoint(job.key, update)
    amplitude = fixed_point(update, latest.amplitude, "CCD amplitudes", SMALL_GAP, latest.reach)
    store.discard("amplitudes", job.key, revision("amplitudes"))
    return update.energy(amplitude)


def iterated_energy(job: Calculation, n: int, quadratic: bool = True) -> Parts:
    """CCD(n): the energy of the n-th image of zero. MP3 is CCD(2) without the quadratic terms."""
    update = AmplitudeMap(job.reference, job.executor, quadratic)
    latest = _Checkpoint(job.key, update)
    with np.errstate(over="ignore", invalid="ignore"):
        for done in track(range(latest.iterations, n), "Iterations"):
            latest.reach(update(latest.amplitude), last=done + 1 == n)
    store.discard("amplitudes", job.key, revision("amplitudes"))
    if not np.isfinite(latest.amplitude).all():
        raise NotConvergedError(
            f"The amplitudes of ccd({n}) overflowed: the plain iteration diverges here. "
            "Use fewer iterations, or 'ccd'."
        )
    return update.energy(latest.amplitude)


class _Checkpoint:
    """The latest amplitude, from the cache at first if an earlier run left one there."""

    def __init__(self, key: Mapping[str, Any], update: AmplitudeMap) -> None:
        self.key, self.saved_at = key, time.monotonic()
        self.amplitude, self.iterations = update.first(), 1
        # Orbitals solved anew may have other phases, and then the stored amplitude is no use.
        self.gauge = self.amplitude.sum(axis=2)
        saved = store.load("amplitudes", key, revision("amplitudes"))
        if not saved or saved["gauge"].shape != self.gauge.shape:
            return
        if abs(saved["gauge"] - self.gauge).max() <= 1e-9 * abs(self.gauge).max():
            self.amplitude, self.iterations = saved["amplitude"], saved["iterations"]

    def reach(self, amplitude: Array, last: bool = False) -> None:
        self.amplitude, self.iterations = amplitude, self.iterations + 1
        if not last and time.monotonic() - self.saved_at > CHECKPOINT_SECONDS:
            entry = {"amplitude": amplitude, "iterations": self.iterations, "gauge": self.gauge}
            store.save("amplitudes", self.key, entry, revision("amplitudes"))
            self.saved_at = time.monotonic()
