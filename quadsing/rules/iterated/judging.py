"""The error of each panel, and whether to accept it, halve it or probe it."""

from typing import NamedTuple

import numpy as np

from quadsing.arrays import Array, Reals
from quadsing.rules.iterated import lobatto
from quadsing.rules.iterated.lobatto import ORDER
from quadsing.rules.iterated.panels import FAR, Panels
from quadsing.rules.iterated.samples import Samples, Sentinels

_EPSILON = float(np.finfo(float).eps)
_TINY = 1e-300
#: A panel is resolved if its coefficients fall by this factor from the middle to the last.
_RESOLVED = 0.02
#: An unresolved panel is believed only once probing has cut its error by this factor.
_SHRUNK = 0.02
#: The median roughness over the largest: below 0.03 for a jump, kink or pole, and 0.3 for noise.
_LOCAL = 0.07


class Verdict(NamedTuple):
    """Arrays [panel]. A panel that is neither accepted nor probed at spot ± reach is halved."""

    integral: Samples
    accept: Array
    probe: Array
    spot: Reals
    reach: Reals
    worst: Reals
    plateau: Reals


class _Evidence(NamedTuple):
    """What the samples say of each panel, in units of its integral."""

    size: Reals
    late: Reals
    tail: Reals
    error: Reals
    resolved: Array
    #: Where a sentinel contradicts the panel; NaN if none does.
    surprise: Reals
    #: Whether one node brings too much error with it. It weighs less in a shorter panel.
    burdened: Array


def judge(
    panels: Panels, x: Reals, weights: Reals, samples: Samples, share: Reals, sentinels: Sentinels
) -> Verdict:
    """Hold each panel, with nodes `x` and `weights` [panel, node], to its `share` of the error."""
    terms = samples.values * weights
    size = (abs(terms) @ np.ones(ORDER)).max(axis=0)
    inner, heaviest, shaken = samples.weighted_errors(weights)
    floor = 2 * inner + 8 * shaken + 32 * _EPSILON * size
    middle, late, tail = lobatto.spectrum(terms)
    resolved, quiet = tail <= _RESOLVED * middle, tail <= floor
    # The rule has twice the degree of the coefficients, so their steady fall carries on.
    factor = np.where(resolved, np.clip((3 * tail / (late + _TINY)) ** 2, 0.03, 1), 3)
    error = tail * np.where(quiet, np.minimum(factor, 0.5), factor)

    miss, place = sentinels.missed(panels, terms, error <= np.maximum(share, floor))
    surprised = miss > 3 * tail + floor
    error, resolved = np.where(surprised, miss, error), resolved & ~surprised
    burdened = (inner > 2 * share) & (heaviest > 0.7 * inner)
    accept = (quiet | (resolved & (error <= share))) & ~surprised & ~burdened

    jitter, spot, reach, plateau = np.zeros((4, len(x)))
    integral, probe = Samples(terms @ np.ones(ORDER), error, jitter), np.zeros_like(accept)
    verdict = Verdict(integral, accept, probe, spot, reach, panels.worst.copy(), plateau + FAR)
    if len(k := np.flatnonzero(~accept)):
        rough = lobatto.roughness(terms[:, k])
        if burdened.any():
            rough = np.where(burdened[k, None], samples.error[k] * weights[k], rough)
        facts = size, late, tail, error, resolved, np.where(surprised, place, np.nan), burdened
        evidence = _Evidence(*(fact[k] for fact in facts))
        second = _look_closer(
            panels.select(k), x[k], samples.values[:, k], rough, share[k], evidence
        )
        wholes, parts = (*integral[1:], *verdict[1:]), (*second.integral[1:], *second[1:])
        for whole, part in zip(wholes, parts, strict=True):
            whole[k] = part
    error = error + inner + 4 * _EPSILON * size
    return verdict._replace(integral=Samples(integral.values, error, np.hypot(jitter, shaken)))


def _look_closer(
    panels: Panels, x: Reals, values: Array, rough: Reals, share: Reals, seen: _Evidence
) -> Verdict:
    """Tell a feature from noise and from a mere lack of nodes."""
    surprised, each = np.isfinite(seen.surprise), np.arange(len(x))
    node = rough.argmax(axis=1)
    if surprised.any():
        node[surprised] = abs(x[surprised] - seen.surprise[surprised, None]).argmin(axis=1)
    spot = np.where(surprised, seen.surprise, x[each, node])
    before, after = x[each, np.maximum(node - 1, 0)], x[each, np.minimum(node + 1, ORDER - 1)]
    reach = np.maximum(abs(spot - before), abs(after - spot))
    ranked = np.sort(rough, axis=1)
    local = (ranked[:, ORDER // 2] < _LOCAL * ranked[:, -1]) | surprised | seen.burdened

    # A small error may be the foot of a tall peak, unless it is what is left of a known one.
    worst = np.where(panels.is_probe | ~local | (node == 0), panels.worst, 0.0)
    small = (seen.error <= np.minimum(share, _SHRUNK * worst)) & ~seen.burdened

    # Rounding a node moves the value by ε f′. At a distance ℓ from a double zero of a denominator,
    # cancellation leaves ε / ℓ² of it. Such noise is as large in each half as in the whole.
    variation = (abs(np.diff(values)) @ np.ones(ORDER - 1)).max(axis=0)
    shaky = (seen.tail <= _EPSILON * variation) & ~surprised & ~seen.burdened
    level = seen.tail / (seen.size + _TINY)
    possible = np.minimum(10 * _EPSILON / np.minimum(panels.width, panels.offset) ** 2, 0.05)
    flat = (seen.tail > 0.2 * seen.late) & ~local
    noisy = flat & (level <= possible) & ((level > panels.plateau / 4) | (seen.tail <= share))

    spent = panels.width <= 32 * _EPSILON
    error = np.select([spent, shaky, noisy], [8 * seen.error, 0.0, seen.tail], seen.error)
    accept = small | shaky | noisy | spent
    return Verdict(
        Samples(values, error, seen.tail / 2 * (shaky & ~spent)),
        accept,
        ~accept & local & (~seen.resolved | seen.burdened),
        spot,
        reach,
        np.maximum(worst, seen.error),
        np.where(flat, level, FAR),
    )
