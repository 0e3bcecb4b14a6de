"""How often a verdict on a rate is wrong, and how often it decides.

Run as `python -m benchmarks.verdicts [series | lemmas | steps] [COUNT [SEED]]`.
"""

import sys
import warnings
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

import hypothesis
import jax.numpy as jnp
import numpy as np

import quadsing as qs
from quadsing import testing
from quadsing.lemmas.meshes import suitable_meshes
from quadsing.lemmas.study import study


def random_series(rng: np.random.Generator) -> qs.Convergence:
    """m^-p, a next power and an exponential of either sign, on three to six meshes below 8.

    On the mesh m = 3, the next power is up to 3 times the first term, and the exponential from a
    tenth to 10 times. Half of the records know their limit, and half their powers.
    """
    count = rng.integers(3, 7)
    m = rng.integers(2, 9 - count) + np.arange(count)
    rate, gap = rng.uniform(0.5, 5), rng.choice([0.5, 1, 2])
    smooth = rng.choice([-1, 1]) * 10 ** rng.uniform(-1, 1) * np.exp(-rng.uniform(0.5, 2) * (m - 3))
    errors = (3 / m) ** rate * (1 + rng.uniform(-3, 3) * (3 / m) ** gap) + smooth
    exact, powers = (known if rng.random() < 0.5 else None for known in (1, (rate, rate + gap)))
    return qs.Convergence.from_values(m, 1 + errors, rate, exact, powers=powers)


def random_edge(rng: np.random.Generator) -> tuple[qs.Integrand, float]:
    """A step or a kink along a curved edge, undeclared, and a rate that its error cannot have.

    The Fourier coefficients of an edge of order γ fall like |k|^-(γ + (d + 1)/2), and so does the
    error in the mean (Kendall, Quart. J. Math. 19, 1). The false rate is higher by 1.
    """
    d, order = int(rng.integers(1, 4)), int(rng.integers(2))
    weights, centre = rng.uniform(0.5, 1.5, d), rng.random(d) * rng.integers(2)
    level = weights.sum() - rng.uniform(0.2, 1.8) * weights.min()

    def edge(x):
        height = sum(weights[i] * jnp.cos(2 * np.pi * (x[..., i] - centre[i])) for i in range(d))
        return jnp.where(height > level, (height - level) ** order, 0.0)

    return qs.Integrand(edge, d), order + (d + 1) / 2 + 1


def series(count: int, seed: int) -> Counter:
    return Counter(random_series(np.random.default_rng([seed, n])).verdict for n in range(count))


def lemmas(count: int, seed: int) -> Counter:
    """The verdicts on the default meshes, and on a rate that is too high by 0.1."""
    tally = Counter()

    @hypothesis.seed(seed)
    @hypothesis.settings(max_examples=count, database=None, deadline=None, phases=["generate"])
    @hypothesis.given(testing.integrands())
    def judge(f):
        record = study(f, suitable_meshes(f))
        tally[record.verdict] += 1
        if record.verdict == "sharp" and f.singularities:
            higher = replace(record, predicted_rate=record.predicted_rate + 0.1)
            tally[f"sharp and algebraic, and 0.1 higher is {higher.verdict}"] += 1

    judge()
    return tally


def steps(count: int, seed: int) -> Counter:
    tally = Counter()
    for n in range(count):
        f, false_rate = random_edge(np.random.default_rng([seed, n]))
        with warnings.catch_warnings(action="ignore", category=qs.QuadsingWarning):
            record = qs.convergence(f)
        smooth = record.verdict == "sharp" or "Lemma" in str(record)
        tally["called smooth" if smooth else "not called smooth"] += 1
        tally[f"the rate 6 {_outcome(f, 6)}"] += 1
        tally[f"a rate too high by 1 {_outcome(f, false_rate)}"] += 1
        tally[f"the true rate {_outcome(f, false_rate - 1)}"] += 1
    return tally


def _outcome(f: qs.Integrand, bound: float) -> str:
    with warnings.catch_warnings(action="error", category=qs.QuadsingWarning):
        try:
            testing.assert_rate(f, bound, sharp=False)
        except AssertionError:
            return "fails"
        except qs.QuadsingWarning:
            return "is undecided"
    return "passes"


CAMPAIGNS: dict[str, tuple[Callable[[int, int], Counter], int]] = {
    "series": (series, 2000),
    "lemmas": (lemmas, 1000),
    "steps": (steps, 100),
}

if __name__ == "__main__":
    for name in sys.argv[1:2] or CAMPAIGNS:
        campaign, count = CAMPAIGNS[name]
        count, seed, *_ = *map(int, sys.argv[2:] or [count]), 0
        outcomes = sorted(campaign(count, seed).items())
        print(f"{count} {name}, seed {seed}", *(f"{n:6} {what}" for what, n in outcomes), sep="\n")
