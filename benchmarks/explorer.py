"""The explorer, from a moved control to the encoded picture, once compiled."""

from statistics import median

import jax.numpy as jnp
import numpy as np

import chem
import quadsing as qs
from benchmarks.harness import Row, Target, Timing, measure
from quadsing.testing import Point, Zero

ORDERS = [-1.25, -0.75, -0.25, 0.25, 0.75]
NEW_TABLE = "New bands or a new k need a new interpolant, made from the tables of the bands."


def power(order):
    def function(x):
        return (jnp.sin(np.pi * x) ** 2 @ np.array([1.0, 2.0, 4.0])) ** (order / 2)

    return qs.Integrand(function, 3, [qs.Singularity((0, 0, 0), order)])


def moves(what, view, name, values, note=""):
    """The median over the values. Each is set once, so none is timed on its own kept results."""
    assert view.widget  # With widgets, a change ends in a PNG.
    seconds = [measure(lambda v=v: view.set(**{name: v}), repeat=1).seconds for v in values]
    return Row(what, Timing(median(seconds)), target=Target(seconds=0.5), note=note)


def pieces(order):
    return (Point(order, weights=(1, 2)) * Zero(2) * Point(0, at=0.25, even=0.5)).integrand(2)


def rows():
    yield from _of_the_core()
    yield from _of_the_model()


def _of_the_core():
    view = qs.explore("(2 - cos(x) - cos(y))^(g/2)", g=(-1.5, 1.5, 0.25))
    yield moves("a typed formula in 2D: a new order", view, "g", ORDERS)
    yield from _own_controls(view)
    view = qs.explore(power, order=(-1.5, 1.5, 0.25))
    yield moves("a JAX function in 3D: a new order", view, "order", ORDERS)
    yield from _own_controls(view)
    lemma = qs.Lemma("mine", [], [], lambda f: f.d + sum(f.orders))
    view = qs.explore(pieces, order=(-1.5, 1.5, 0.25), claim=lemma)
    yield moves("a lemma of one's own in 2D: a new order", view, "order", ORDERS)
    yield from _own_controls(view)


def _of_the_model():
    model, slider, ks = chem.gaussian_model(), (0, 0.5, 0.05), [0.1, 0.15, 0.2]
    bands = [(0, 1, 1, 1), (0, 0, 0, 1), (1, 0, 1, 1), (0, 1, 0, 0)]
    view = qs.explore(lambda bands: chem.eri(model, bands, (0, 0, 0.2), axes="yz"), bands=bands)
    yield moves("the model's ERI in 2D: new bands", view, "bands", bands[1:], NEW_TABLE)
    yield moves("the same: bands seen before", view, "bands", bands[:-1])

    def amplitudes(system, tol=None):
        return qs.explore(
            lambda k: chem.amplitude(system, ki=(0, 0, k), axes="yz", tol=tol), k=slider
        )

    view = amplitudes(model)
    yield moves("its amplitude in 2D: a new k", view, "k", ks, NEW_TABLE)
    yield moves("the same: a k seen before", view, "k", ks)
    view = amplitudes(chem.gaussian_model(planewaves=12), 1e-3)
    yield moves("the same with 12³ waves and `tol=1e-3`: a new k", view, "k", ks, NEW_TABLE)
    view = qs.explore(lambda k: chem.term(model, "<KL|IJ> t_KL^AB", ki=(0, 0, k)), k=slider)
    yield from _own_controls(view, "its hole ladder in 3D")
    yield moves("the same: a new k", view, "k", ks, NEW_TABLE)
    yield moves("the same: a k seen before", view, "k", ks)
    view = qs.explore(lambda k: chem.term(model, "<KL|IJ> t_KL^AB", ki=(0.1, 0.2, k)), k=slider)
    yield moves("the same: a new k that no mirror keeps", view, "k", ks, NEW_TABLE)


def _own_controls(view, what="the same"):
    yield moves(f"{what}: a new direction", view, "direction", [45, 60, 75])
    yield moves("the same: a new shift", view, "shift", [0.1, 0.25, 0.5])
    view.set(shift=0)
