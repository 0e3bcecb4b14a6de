"""Closed rings of pairs, at a cost of Nk log Nk.

    Π(q, iω) = (2/Nk) Σ [ρ_q ρ_q† / (Δ − iω) + ρ*_−q ρ_−q^T / (Δ + iω)]

is a convolution over k once the resolvent is a sum of exponentials (Rojas, Godby and Needs, Phys.
Rev. Lett. 74, 1827). Its halves are kept apart, so a mesh need not hold −k with k.
"""

from functools import partial

import numpy as np
import scipy.linalg

from quadsing.arrays import Array, Reals
from quadsing.fitting import fit
from quadsing.fitting.exponentials import resolvent_rule
from quadsing.fitting.pairs import Limits, Pairs
from quadsing.runtime.executors import Executor
from quadsing.runtime.threads import spread


def ring_sums(
    pairs: Pairs,
    transfers: Reals,
    frequencies: Reals,
    tolerance: float,
    executor: Executor | None = None,
) -> Reals:
    """−½ tr A² and ln |det(1 + A)| − tr A for A = Π W, as [q, ω, 2].

    `tolerance` is the relative accuracy of the resolvents.
    """
    times, weights = resolvent_rule(*pairs.gap_range, frequencies, tolerance)
    weights, size = 2 / pairs.transfers.size * weights, len(pairs.fit.points)
    batches = 1 + int(16 * len(transfers) * len(frequencies) * size**2 / fit.BATCH)
    at_transfer, results = partial(_at_transfer, pairs, frequencies), []
    for batch in np.array_split(transfers, min(batches, len(transfers))):
        tasks = list(zip(batch, pairs.responses(batch, times, weights), strict=True))
        results += spread(at_transfer, tasks, executor, "Rings")
        del tasks
    return np.array(results)


def _at_transfer(pairs: Pairs, frequencies: Reals, task: tuple[Reals, Array]) -> Reals:
    q, responses = task
    kernel, sums = pairs.fit.kernel(q).conj(), np.empty((len(frequencies), 2))
    limits = None if q.any() else pairs.limits
    borders = None if limits is None else _borders(pairs, limits, frequencies)
    for n, response in enumerate(responses):
        coupled = response @ kernel
        square, trace = np.einsum("ij,ji->", coupled, coupled).real, coupled.trace().real
        coupled[np.diag_indices(len(kernel))] += 1
        factors = scipy.linalg.lu_factor(coupled.T, overwrite_a=True, check_finite=False)
        logarithm = np.log(abs(factors[0].diagonal())).sum()
        if limits and borders:
            # One more row and column of A, by Schur's complement.
            row, column, corner = (part[n] for part in borders)
            row, solved = row @ kernel, scipy.linalg.lu_solve(factors, column.T, trans=1).T
            square += limits.weights @ (2 * (row * column).sum(axis=1).real + corner**2)
            trace += limits.weights @ corner
            logarithm += limits.weights @ np.log(abs(1 + corner - (row * solved).sum(axis=1)))
        sums[n] = -square / 2, logarithm - trace
    return sums


def _borders(pairs: Pairs, limits: Limits, frequencies: Reals) -> tuple[Array, Array, Array]:
    """The row [ω, limit, I], the column and the corner that each limit adds to Π(0, iω)."""
    products, gaps = pairs.products(slice(None), slice(None))
    products, columns = products.reshape(gaps.size, -1), limits.columns.reshape(-1, gaps.size)
    resolvents = 4 / len(gaps) / (gaps.ravel() - 1j * frequencies[:, None])
    rows = np.array([((columns * each).conj() @ products).imag for each in resolvents])
    sides = np.array([(columns.conj() * each @ products).imag for each in resolvents])
    return -1j * rows, 1j * sides, resolvents.real @ abs(columns.T) ** 2
