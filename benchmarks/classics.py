"""Classic lattice integrals and known traps, beside SciPy's `cubature` and `nquad`.

All are plain NumPy functions. The peer is the faster of the two routines to reach the tolerance;
both are stopped after `CAP` seconds, or once they are slower than we are. The difference must lie
within our bar. `peaks` has the rest: small masses, broadenings, the Fermi sea and the sunsets.
"""

from collections.abc import Iterator

from benchmarks import peaks
from benchmarks._classics import CLASSICS, TRAPS
from benchmarks.harness import Row, Target, agree, measure

CAP = 1.5


def rows() -> Iterator[Row]:
    CLASSICS["graphene"].integrate()  # The imports are timed in `peaks`.
    for name, case in (CLASSICS | TRAPS).items():
        if name not in peaks.CASES:
            ours = measure(case.integrate, repeat=1)
            bar = min(ours.value.error, case.tol) * ours.value.converged + case.slack
            peer, theirs = peaks.faster_peer(case, max(CAP, 1.2 * ours.seconds))
            target = Target(speedup=1 if theirs.seconds > 1 else None)
            work = f"{name}, to {case.tol:g}: {ours.value.rule}"
            yield Row(work, ours, peer, theirs, target, agree(ours.value.value, case.exact, bar))
