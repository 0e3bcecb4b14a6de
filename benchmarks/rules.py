"""The punctured rule against the same sum in plain NumPy."""

import jax.numpy as jnp
import numpy as np

import quadsing as qs
from benchmarks.harness import Row, Target, agree, measure

# Watson's closed form, and the constant Z(2) / 2π² of its error m^-1 (EpsteinLib 0.6.2).
WATSON, CONSTANT = 0.505462019717326, -8.91363291758515 / (2 * np.pi**2)


def watson(xp, x):
    return 1 / (3 - xp.cos(2 * np.pi * x).sum(-1))


def three_sets(xp, x):
    """Orders −2, −2 and 0 on x1 = 0, x2 = 0 and x2 − x1 = 0."""
    x1, x2 = x[..., :3], x[..., 3:]
    squares = xp.sin(np.pi * (x2 - x1)) ** 2
    return watson(xp, x1) * watson(xp, x2) * squares[..., 0] / squares.sum(-1)


def plain_rule(function, dim, m):
    """One slab of nodes at a time, with the values that are not finite left out."""
    axes = [np.zeros(1), *[np.arange(m) / m] * (dim - 1)]
    slab = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)
    total = 0.0
    for n in range(m):
        slab[..., 0] = n / m
        with np.errstate(all="ignore"):
            values = function(np, slab)
        total += values.sum(where=np.isfinite(values))
    return total / m**dim


def against_numpy(work, function, singularities, dim, m):
    def integrand():
        return qs.Integrand(lambda x: function(jnp, x), dim, singularities)

    f, mesh = integrand(), qs.Mesh((m, m, m))
    ours = measure(lambda: qs.trapezoid(f, mesh), warm_up=True)
    first = measure(lambda: qs.trapezoid(integrand(), mesh), repeat=1)
    theirs = measure(lambda: plain_rule(function, dim, m), repeat=2)
    note = f"{theirs.seconds / first.seconds:.1f}× on a first call, which compiles."
    agreement = agree(ours.value, theirs.value, 1e-12)
    return Row(work, ours, "plain NumPy", theirs, Target(speedup=5), agreement, note)


def rows():
    point = [qs.Singularity((0, 0, 0), -2)]
    f = qs.Integrand(lambda x: watson(jnp, x), 3, point)
    large = measure(lambda: qs.trapezoid(f, qs.Mesh((1024,) * 3)), repeat=1)
    # The next term of the error is about 0.1 m^-3.
    agreement = agree(large.value, WATSON + CONSTANT / 1024, 1024**-3)
    yield Row(
        "punctured rule, Watson at 1024³", large, target=Target(gigabytes=1), agreement=agreement
    )
    yield against_numpy("punctured rule, Watson at 256³", watson, point, 3, 256)
    orders = {"x1": -2, "x2": -2, "x2-x1": 0}
    sets = [qs.Singularity(on=form, order=order) for form, order in orders.items()]
    yield against_numpy("Lemma 20's double sum in d = 3, at 16³ × 16³", three_sets, sets, 6, 16)
