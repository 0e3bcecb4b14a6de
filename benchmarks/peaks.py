"""Narrow peaks, Fermi seas and two loops, beside SciPy's `cubature` and `nquad`.

Each of our times is the first call in a new process, with the library's imports. The peer is the
faster of the two routines to reach the tolerance; both are stopped after `CAP` seconds.
"""

import json
import math
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy import cos

from benchmarks._classics import CLASSICS, Classic, Sunset, green
from benchmarks.harness import Row, Target, Timing, agree, measure_command

CAP = 5.0

#: The square lattice's Green's function, (2 / πz) K(4 / z²) at z = 0.5 + 1e-6 i, by mpmath.
SQUARE = 0.5080990707763134 - 0.891651556386416j
#: The mean of `_sheared`, as an integral of three Bessel functions.
SHEARED = 0.5412905590450838


def _sheared(x: Any, y: Any, z: Any) -> Any:
    return 1 / (1e-10 + 3.3 - cos(x - 1) - 2 * cos(x + y - 0.4) - 0.3 * cos(z + 2))


_MASS, _PLANE = Target(seconds=5), Target(seconds=2)
CASES: dict[str, tuple[Classic | Sunset, Target]] = {
    **{name: (CLASSICS[name], _MASS) for name in CLASSICS if name.startswith("mass")},
    "mass 1e-10, off centre, sheared": (Classic(_sheared, 3, SHEARED), _MASS),
    "η = 1e-3, d = 2": (CLASSICS["η = 1e-3, d = 2"]._replace(tol=1e-9), _PLANE),
    "η = 1e-6, d = 2": (Classic(green(0.5 + 1e-6j), 2, SQUARE, 1e-9), _PLANE),
    "Fermi sea": (CLASSICS["Fermi sea"], _PLANE),
    "η = 1e-3, d = 3": (CLASSICS["η = 1e-3, d = 3"], Target(seconds=60, gigabytes=2)),
    **{
        name: (case, Target(seconds=2 if case.d == 3 else 10))
        for name, case in CLASSICS.items()
        if isinstance(case, Sunset)
    },
}


class _TimeUp(Exception):
    pass


def rows() -> Iterator[Row]:
    for name, (case, target) in CASES.items():
        process = measure_command([sys.executable, "-m", "benchmarks.peaks", name])
        seconds, real, imaginary, error = json.loads(process.value)
        agreement = agree(complex(real, imaginary), case.exact, min(error, case.tol) + case.slack)
        peer, theirs = faster_peer(case, max(CAP, 1.2 * seconds))
        target = replace(target, speedup=1 if theirs.seconds > 1 else None)
        ours = Timing(seconds, process.peak)
        yield Row(f"{name}, to {case.tol:g}", ours, peer, theirs, target, agreement)


def faster_peer(case: Classic | Sunset, cap: float) -> tuple[str, Timing]:
    seconds, peer = min((_timed(way, case, cap), f"`{way.__name__}`") for way in (cubature, nquad))
    return (
        ("neither, when stopped", Timing(cap)) if math.isinf(seconds) else (peer, Timing(seconds))
    )


def cubature(f: Callable[..., Any], case: Classic | Sunset) -> complex:
    from scipy import integrate

    def parts(x: Any) -> Any:
        values = f(*(2 * np.pi * x.T)) + 0.0
        return np.stack([values.real, values.imag], -1) if np.iscomplexobj(values) else values

    rule = "gk21" if case.dim < 4 else "genz-malik"
    ends = np.zeros(case.dim), np.ones(case.dim)
    result = integrate.cubature(parts, *ends, rule=rule, rtol=0, atol=case.tol)
    return complex(*np.atleast_1d(result.estimate))


def nquad(f: Callable[..., Any], case: Classic | Sunset) -> complex:
    from scipy import integrate

    def mean(part: Callable[[Any], float]) -> float:
        options = {"epsabs": case.tol * math.tau, "epsrel": 0, "limit": 200}
        cell = [(0, math.tau)] * case.dim
        return integrate.nquad(lambda *k: part(f(*k)), cell, opts=options)[0] / math.tau**case.dim

    return mean(np.real) + 1j * mean(np.imag) if np.iscomplexobj(case.exact) else mean(float)


def _timed(way: Callable[..., complex], case: Classic | Sunset, cap: float) -> float:
    """The seconds that a routine takes; infinite if it is stopped or misses the tolerance."""
    start = time.perf_counter()

    def watched(*k: Any) -> Any:
        if time.perf_counter() - start > cap:
            raise _TimeUp
        return case.function(*k)

    try:
        with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
            reached = np.abs(way(watched, case) - case.exact) <= case.tol
    except _TimeUp:
        return math.inf
    return time.perf_counter() - start if reached else math.inf


if __name__ == "__main__":
    begun = time.perf_counter()
    found = CASES[sys.argv[1]][0].integrate()
    print(
        json.dumps([time.perf_counter() - begun, found.value.real, found.value.imag, found.error])
    )
