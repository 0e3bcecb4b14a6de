"""The derivative bound H^6 against the same derivatives by nested `jax.jacfwd`."""

import jax
import jax.numpy as jnp
import numpy as np

import quadsing as qs
from benchmarks.harness import Row, Target, agree, measure

LEVEL, ORDER = 6, -2


def watson(x):
    return 1 / (3 - jnp.cos(2 * jnp.pi * x).sum(-1))


def nested_bound(points):
    """The largest ratio at these points, from the full tensor of each order of derivatives."""

    def largest_ratio(x):
        derivative, ratios = watson, []
        for k in range(LEVEL + 1):
            ratios.append(abs(derivative(x)).max() * jnp.linalg.norm(x) ** (k - ORDER))
            derivative = jax.jacfwd(derivative)
        return jnp.array(ratios).max()

    with jax.enable_x64(True):
        return float(jax.jit(jax.vmap(largest_ratio))(points).max())


def rows():
    def bound():
        return qs.derivative_bound(qs.Integrand(watson, 3, [qs.Singularity(0, ORDER)]), LEVEL)

    qs.derivative_bound(qs.Integrand(lambda x: x[..., 0], 1), 1)  # starts JAX, for both sides
    ours = measure(bound, repeat=1)
    # The peer gets as many points, with the best one among them, and need not search.
    points = np.random.default_rng(0).uniform(-0.5, 0.5, (ours.value.samples, 3))
    points[0] = ours.value.point
    theirs = measure(lambda: nested_bound(points), repeat=1)
    yield Row(
        "H^6 in d = 3, compilation included",
        ours,
        "nested `jax.jacfwd`",
        theirs,
        Target(speedup=10),
        agree(float(ours.value), theirs.value, 1e-9 * theirs.value),
    )
