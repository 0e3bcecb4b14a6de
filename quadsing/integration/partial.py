"""The mean over one of two variables, as an integrand in the other."""

import warnings
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from quadsing.errors import QuadsingWarning
from quadsing.integrands.integrand import Integrand, section
from quadsing.integrands.singularity import point_in_words
from quadsing.integration.adaptive import mean_of
from quadsing.integration.job import Budget


def integrate_out(f: Integrand, variable: int, tol: float) -> Integrand:
    kind = f.singularity_class.integrated(variable)

    def inner_mean(point: Iterable[float]) -> complex:
        estimate = mean_of(section(f, list(point), free=variable), tol, 0.0, Budget(3e7))
        if not estimate.converged:
            warnings.warn(
                f"The inner integral at {point_in_words(point)}: {estimate}",
                QuadsingWarning,
                stacklevel=2,
            )
        return estimate.value

    def function(points: Any) -> Any:
        return np.reshape([inner_mean(x) for x in points.reshape(-1, f.d)], points.shape[:-1])

    # A crossing of positive order leaves a finite value, which the rule must take.
    points = [
        replace(s, value=inner_mean(s.at)) if s.class_order == 0 < s.order else s
        for s in kind.singularities
    ]
    return Integrand(function, f.d, points, f.lattice, f.exact, traceable=False)
