"""The error model, and how well it explains some values if the rate is p.

    error(m) = C m^-p + higher powers + erratic part + smooth part + noise + reference's error

Each unknown but p is a Gaussian of mean 0. The errors on n meshes are then one Gaussian vector,
whose covariance is a sum over the parts, and whose density at the data says how well p explains
them. Covariances have the axes [entry, entry, rate, scenario].
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import special

from quadsing.arrays import Array, Reals
from quadsing.rates.scenarios import Scenarios, scenarios

#: An error bar counts as this many standard deviations, which hold 99.5% of a Gaussian.
SIGMAS = 2.8
#: No value is fitted to more than six digits, which keeps the covariance far from singular.
_FLOOR = 1e-6
#: More higher powers than the meshes of a study can tell apart.
_TERMS = 12


@dataclass(frozen=True)
class Errors:
    """Values minus a reference, on meshes from coarse to fine, and what is known about them.

    Attributes:
        uncertainty: The reference's error; infinite if there is no reference.
        smooth: On each mesh, a bound on the smooth part, if data give one.
        rest: On each mesh, a bound on all but the leading term, if a prediction gives one.
    """

    sizes: Reals
    values: Array
    uncertainty: float
    noise: float
    powers: Sequence[float] = ()
    steady: bool = True
    smooth: Reals | None = None
    rest: Reals | None = None

    @cached_property
    def view(self) -> Reals:
        """What can be observed, [entry, mesh]: each error, or without a reference each step."""
        identity = np.eye(len(self.sizes))
        return np.diff(identity, axis=0) if math.isinf(self.uncertainty) else identity

    @cached_property
    def cases(self) -> Scenarios:
        return scenarios(self.sizes[-1], self.steady, bool(self.powers))

    @cached_property
    def signal(self) -> Array:
        return self.view @ self.values

    @cached_property
    def envelope(self) -> Reals:
        """The largest entry from each one on, or the noise."""
        return np.maximum.accumulate(np.maximum(abs(self.signal), self.noise)[::-1])[::-1]


class Fit(NamedTuple):
    """For each rate and scenario: the log density of the data, and what they then say of C."""

    density: Reals
    constant: Array
    variance: Reals


def fit(errors: Errors, rates: Reals, widths: Reals, cases: Scenarios) -> Fit:
    """Explain the errors by each rate, which stands for a cell of the given width around it."""
    gaps, logarithms, sizes = _higher_powers(errors, cases)
    # Three rates of a cell span its m^-p to second order, so no narrow optimum falls between cells.
    powers = rates[:, None, None] + np.outer(widths, [-0.35, 0, 0.35])[..., None] + gaps
    terms = _terms(errors, powers)  # [rate, place in the cell, term, entry]
    if logarithms.any():  # m^-q log m is a derivative by q
        terms[:, :, logarithms] -= _terms(errors, powers[..., logarithms] + 1e-3)
        terms[:, :, logarithms] /= 1e-3
    products = np.einsum("rcti,rctj->tijr", terms, terms) / 3
    leading, higher = products[0, ..., None], np.tensordot(products[1:], sizes**2, (0, 1))

    envelope = (errors.sizes[:, None] / errors.sizes[-1]) ** -rates
    jumps = np.einsum("im,mr,jm->ijr", errors.view, envelope**2, errors.view)
    rest = higher + jumps[..., None] * cases.erratic**2
    # A power law that the smooth part buries on every mesh is not seen: that is `fit_smooth`.
    buried = np.exp(np.minimum(cases.decay * np.ptp(errors.sizes), 100))
    smooth = _smooth(errors, cases) * np.minimum(np.outer(envelope[0], cases.smooth), buried) ** 2

    scale = _scale(errors, leading + rest + smooth)
    covariance = scale * leading + _within(scale * rest, errors.rest)
    covariance += _within(_within(scale * smooth, errors.smooth), errors.rest)
    shape = np.sqrt(scale) * terms[:, :, 0].mean(axis=1).T[..., None]
    density, mean, variance = _gaussian(errors, cases, covariance, shape)
    # A rate is that of a term which is there, so each C counts in proportion to |C|².
    density += np.log(abs(mean) ** 2 + variance)
    unit = np.sqrt(scale) * (errors.sizes[-1] ** rates)[:, None]
    if math.isinf(errors.uncertainty):
        unit /= -rates[:, None]
    return Fit(density, unit * mean, unit**2 * variance)


def fit_smooth(errors: Errors, cases: Scenarios) -> Reals:
    """For each scenario, the log density of the errors if they hold no power at all."""
    smooth = _smooth(errors, cases)
    covariance = _within(_within(_scale(errors, smooth) * smooth, errors.smooth), errors.rest)
    density: Reals = _gaussian(errors, cases, covariance, np.zeros(covariance.shape[1:]))[0][0]
    return density


def _higher_powers(errors: Errors, cases: Scenarios) -> tuple[Reals, Array, Reals]:
    """Each term's gap above p, whether it has a logarithm, and sizes [scenario, higher term]."""
    known = np.subtract(errors.powers, errors.powers[:1])
    if len(known) > 1:
        gaps = np.r_[known, known[-1] + np.arange(1, max(_TERMS - len(known), 3))]
        present = True
    else:
        gaps = np.arange(_TERMS + 1) / 2
        present = gaps[1:] % cases.step[:, None] == 0
    sizes = cases.weight[:, None] * (cases.length[:, None] / errors.sizes[-1]) ** gaps[1:]
    sizes = present * sizes
    sizes /= np.maximum(sizes.max(axis=1, keepdims=True), 1)  # The leading term must be visible.
    return gaps, np.diff(gaps, prepend=-1) == 0, sizes


def _terms(errors: Errors, powers: Reals) -> Reals:
    """What is observed of m^-q, in units of the finest mesh, along a new last axis."""
    log_m, q = np.log(errors.sizes / errors.sizes[-1]), powers[..., None]
    if math.isinf(errors.uncertainty):  # (1 − m^-q) / q, whose steps do not vanish at q = 0
        return np.diff(np.asarray(log_m * special.exprel(-q * log_m)))
    return np.asarray(np.exp(-q * log_m))


def _smooth(errors: Errors, cases: Scenarios) -> Reals:
    """The covariance of e^(−(decay + iω) m) for Gaussian ω, in units of the coarsest mesh."""
    m = errors.sizes[:, None] - errors.sizes[0]
    envelope = np.exp(-np.minimum(cases.decay * m, 100))
    kernel = envelope[:, None] * envelope * np.exp(-((cases.wobble * (m[:, None] - m)) ** 2) / 2)
    kernel /= -np.expm1(-cases.decay * (m[:, None] + m + 2 * errors.sizes[0]))  # at 2m, 3m, …
    kernel *= 1 + _FLOOR**2 * np.eye(len(m))[..., None]  # Its steps may cancel to rounding.
    return np.asarray(errors.view @ kernel.T @ errors.view.T).T[:, :, None]


def _scale(errors: Errors, covariance: Reals) -> Reals:
    """The factor that makes a covariance as large as the data."""
    return np.asarray(np.mean(abs(errors.signal) ** 2 / np.diagonal(covariance), axis=-1))


def _within(covariance: Reals, bound: Reals | None) -> Reals:
    """Shrink a part that would exceed its bound on some mesh."""
    if bound is None:
        return covariance
    room = bound**2 / (np.diagonal(covariance) + 1e-300)
    return np.asarray(covariance * np.minimum(room.min(axis=-1), 1))


def _gaussian(
    errors: Errors, cases: Scenarios, covariance: Reals, shape: Reals
) -> tuple[Reals, Array, Reals]:
    """The log density of the signal, and the mean and variance of the coefficient of `shape`."""
    shared = 0.0 if math.isinf(errors.uncertainty) else (errors.uncertainty / SIGMAS) ** 2
    floor = cases.floor * abs(errors.signal[-2:]).max() * (errors.rest is None)
    noise = np.multiply.outer(errors.view @ errors.view.T, errors.noise**2 + floor**2)
    matrix = covariance + (noise + shared)[:, :, None]
    np.einsum("ii...->i...", matrix)[...] *= 1 + _FLOOR**2
    signal = errors.signal[:, None, None] + np.zeros(shape.shape)
    density, mean, variance = cases.prior + np.zeros(shape.shape[1:]), 0.0, 1.0
    # Condition on one entry at a time. For matrices this small, that beats a batched Cholesky.
    while len(matrix):
        pivot, column = matrix[0, 0], matrix[1:, 0] / matrix[0, 0]
        density -= (np.log(pivot) + abs(signal[0]) ** 2 / pivot) / 2
        mean += shape[0] * signal[0] / pivot
        variance -= shape[0] ** 2 / pivot
        signal, shape = signal[1:] - column * signal[0], shape[1:] - column * shape[0]
        matrix = matrix[1:, 1:] - column[:, None] * matrix[0, 1:]
    return np.asarray(density), np.asarray(mean), np.maximum(variance, _FLOOR**2)
