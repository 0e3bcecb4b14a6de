"""The explorer, from a moved control to the encoded picture, once compiled."""

from statistics import median

import jax.numpy as jnp
import numpy as np

import chem
import quadsing as qs
from benchmarks.harness import Row, Target, Timing, measure

ORDERS = [-1.25, -0.75, -0.25, 0.25, 0.75]
NEW_TABLE = "New bands or a new k need a new interpolant, made from the orbitals at its nodes."


def power(order):
    def function(x):
        return (jnp.sin(np.pi * x) ** 2 @ np.array([1.0, 2.0, 4.0])) ** (order / 2)

    return qs.Integrand(function, 3, [qs.Singularity((0, 0, 0), order)])


def moves(what, view, name, values, note=""):
    """The median over the values. Each is set once, so none is timed on its own kept results."""
    assert view.widget  # With widgets, a change ends in a PNG.
    seconds = [measure(lambda v=v: view.set(**{name: v}), repeat=1).seconds for v in values]
    return Row(what, Timing(median(seconds)), target=Target(seconds=0.5), note=note)


def rows():
    view = qs.explore(power, order=(-1.5, 1.5, 0.25))
    yield moves("a JAX function in 3D: a new order", view, "order", ORDERS)
    yield moves("the same: a new direction", view, "direction", [45, 60, 75])
    yield moves("the same: a new shift", view, "shift", [0.1, 0.25, 0.5])
    view = qs.explore("(2 - cos(x) - cos(y))^(g/2)", g=(-1.5, 1.5, 0.25))
    yield moves("a formula in 2D: a new order", view, "g", ORDERS)

    model = chem.gaussian_model()
    bands = [(0, 0, 0, 0), (0, 0, 0, 1), (0, 0, 1, 1)]
    view = qs.explore(lambda bands: chem.eri(model, bands), bands=bands)
    yield moves("the model's ERI in 3D: a new direction", view, "direction", [45, 60, 75])
    yield moves("the same: a new shift", view, "shift", [0.1, 0.25, 0.5])
    yield moves("the same: new bands, with compilation", view, "bands", bands[1:], NEW_TABLE)
    yield moves("the same: bands seen before", view, "bands", bands)
    view = qs.explore(lambda k: chem.amplitude(model, ki=(0, 0, k), axes="yz"), k=(0, 0.5, 0.05))
    yield moves("its amplitude in 2D: a new k", view, "k", [0.05, 0.1, 0.15], NEW_TABLE)
    yield moves("the same: a k seen before", view, "k", [0.05, 0.1, 0.15])
