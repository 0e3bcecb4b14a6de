"""Whether `converged=True` can be trusted, on random integrands of four hard kinds.

Run as `python -m benchmarks.campaign [COUNT [SEED [KIND...]]]`. Each miss is printed as it occurs.
"""

import sys
import time
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

import quadsing as qs
from benchmarks._integrands import random_integrand
from benchmarks.families import Case, nearly_singular, rough, site_values, two_loop
from quadsing.display import Table


def wrongly_declared(rng: np.random.Generator) -> Case:
    """Lattice Green's functions at up to three points, with a fault in one declaration."""
    dim = int(rng.choice([1, 2, 2, 3]))
    fault = str(rng.choice(["order", "missing", "misplaced", "elsewhere", "mass"]))
    if fault == "mass":
        mass, power = 10 ** rng.uniform(-14, -3), rng.uniform(0.1, dim / 2 - 0.1)
        w, at = np.exp(rng.uniform(-1, 1, dim)), rng.random(dim) * rng.integers(2)
        f = qs.Integrand(
            lambda x: (mass + 2 * np.sin(np.pi * (x - at)) ** 2 @ w) ** -power,
            dim,
            [qs.Singularity(at, -2 * power)],
            traceable=False,
        )
        exact = site_values(mass, power, w, np.arange(1)).item()
        return Case(f, dim, exact, f"{f} with the mass {mass:.1e}")
    f = random_integrand(rng, dim, green_only=True)
    first, *others = f.singularities
    gap = rng.choice([-1, 1]) * 10 ** rng.uniform(-3, 0.4)
    faulty = {
        "order": [replace(first, order=max(first.order + gap, 0.05 - dim))],
        "missing": [],
        "misplaced": [
            replace(first, at=first.at + 10 ** rng.uniform(-9, -2) * rng.normal(size=dim))
        ],
        "elsewhere": [replace(first, at=rng.random(dim))],
    }[fault]
    return Case(replace(f, singularities=faulty + others), dim, f.exact, f"{fault}: {f}")


KINDS = {kind.__name__: kind for kind in (nearly_singular, rough, wrongly_declared, two_loop)}


class Trial(NamedTuple):
    kind: str
    converged: bool
    holds: bool
    seconds: float
    account: str


def trial(seed: int, number: int) -> Trial:
    kind, rng = list(KINDS)[number % len(KINDS)], np.random.default_rng([seed, number])
    case, tol, start = KINDS[kind](rng), 10 ** -rng.uniform(2, 10), time.process_time()
    with warnings.catch_warnings(action="ignore", category=qs.QuadsingWarning):
        result = qs.integrate(case.f, tol, dim=case.dim)
    error = abs(result.value - case.exact)
    # The exact means are sums in double precision themselves.
    holds = error <= result.error + 1e-14 * max(abs(case.exact), 1)
    account = f"{number}: {case.name}, tol {tol:.0e}, off by {error:.1e}: {result}"
    return Trial(kind, result.converged, holds, time.process_time() - start, account)


def trials(count: int, seed: int, kinds: Sequence[str] = (*KINDS,)) -> Iterator[Trial]:
    return (trial(seed, n) for n in range(count) if list(KINDS)[n % len(KINDS)] in kinds)


def table(done: Sequence[Trial]) -> Table:
    rows = []
    for kind in [*dict.fromkeys(t.kind for t in done), "all"]:
        some = [t for t in done if kind in (t.kind, "all")]
        held = [t.holds for t in some if t.converged]
        median = np.median([t.seconds for t in some])
        rows.append([kind.replace("_", " "), len(some), len(held), sum(held), f"{median:.2f} s"])
    return Table(["kind", "integrands", "converged", "of which the bar holds", "median time"], rows)


def main(count: str = "1000", seed: str = "0", *kinds: str) -> None:
    done = []
    for one in trials(int(count), int(seed), kinds or (*KINDS,)):
        done.append(one)
        if not (one.converged and one.holds) or one.seconds > 5:
            print(f"{one.seconds:.1f} s,", "" if one.holds else "OUTSIDE", one.account, flush=True)
    print(table(done).markdown())


if __name__ == "__main__":
    main(*sys.argv[1:])
