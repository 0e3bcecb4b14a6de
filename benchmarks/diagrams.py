"""ERIs and terms of the model in JAX, against the same from the orbitals at each point."""

import numpy as np

import chem
import quadsing as qs
from benchmarks.harness import Row, Target, agree, measure

LADDER, SIZES = "<KL|IJ> t_KL^AB", (18, 20, 24, 28, 32, 40, 48)
POINTS = np.random.default_rng(0).random((50_000, 3))
#: The orbitals are solved at so many of the points, and their time is scaled up.
SOLVED = 250


def values(name, f):
    ours = measure(lambda: f(POINTS), warm_up=True)
    direct = measure(lambda: f.function(POINTS[:SOLVED]), repeat=1)
    scaled = type(direct)(direct.seconds * len(POINTS) / SOLVED)
    return Row(
        f"{name}, {len(POINTS):,} values",
        ours,
        "orbitals at each point",
        scaled,
        Target(speedup=50, seconds=20e-6 * len(POINTS)),
        agree(ours.value[:SOLVED] / direct.value, 1, 1e-5),
    )


def rows():
    made = []

    def from_nothing():
        made.append(chem.term(chem.gaussian_model(), LADDER))
        return qs.integrate(made[0], 1e-9)

    ours = measure(from_nothing, repeat=1)
    [ladder] = made
    plain = [qs.trapezoid(ladder, (m, m, m)) for m in SIZES]
    limit = qs.extrapolate(SIZES, plain, powers=(1, 3, 5, 7))
    yield Row(
        "the hole ladder to 1e-9, with bands, interpolant and compilation",
        ours,
        target=Target(seconds=30),
        agreement=agree(ours.value.value, limit.value, 1e-9),
    )
    yield values("the hole ladder", ladder)
    yield values("an ERI of order −2", chem.eri(chem.gaussian_model(), (0, 0, 0, 0)))
