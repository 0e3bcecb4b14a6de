from functools import partial
from types import SimpleNamespace

import jax.numpy as jnp
import numpy as np
import pytest

import quadsing as qs


class Slotted:
    __slots__ = ("level",)


def readers():
    """Each way to hold a parameter, as the functions that read it and that write it."""
    table, array, row, space, slotted = {}, np.zeros(1), [0], SimpleNamespace(), Slotted()
    return {
        "dict": (lambda: table["level"], partial(table.__setitem__, "level")),
        "method": (partial(table.get, "level"), partial(table.__setitem__, "level")),
        "array": (lambda: array[0], array.fill),
        "default": (lambda row=row: row[0], partial(row.__setitem__, 0)),
        "attribute": (lambda: space.level, partial(setattr, space, "level")),
        "slot": (lambda: slotted.level, partial(setattr, slotted, "level")),
    }


@pytest.mark.parametrize(("read", "write"), readers().values(), ids=readers())
def test_a_changed_parameter_is_seen_wherever_it_is_held(read, write):
    f = qs.Integrand(lambda x: 1 / (read() - jnp.cos(2 * np.pi * x[..., 0])), 1)
    for level in 2.0, 3.0:
        write(level)
        assert qs.integrate(f).value == pytest.approx((level**2 - 1) ** -0.5, abs=1e-10)


def test_an_expansion_follows_its_function():
    """The leading constant of Watson's integrand is Z(2) / 2π², from Epstein's zeta function."""
    scale = [1.0]
    f = qs.Integrand(
        lambda x: scale[0] / (3 - np.cos(2 * np.pi * x).sum(-1)), 3, [qs.Singularity(0, -2)]
    )
    for scale[0] in 1.0, 2.0:
        assert qs.error_series(f)[0][1] == pytest.approx(-0.45156991888 * scale[0])
