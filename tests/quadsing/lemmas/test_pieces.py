from random import Random

import numpy as np
import pytest

import quadsing as qs
from quadsing import testing
from quadsing.testing import Direction, Peak, Point, Wave, Zero, between, points

X = np.array([[0.1, 0.3], [0.7, -0.2]])


def test_values():
    sines = np.sin(np.pi * (X - 0.25))
    r = np.linalg.norm(sines, axis=1)
    zero = (np.sin(2 * np.pi * (X - 0.25)) + sines**2).sum(axis=1)
    cosine = np.sin(2 * np.pi * (X[:, 1] - 0.25)) / (2 * r)
    piece = (2 * Point(-1, logarithm=True) * Zero(3) - Direction((0, 1)) + 1).shifted(0.25)
    f = piece.integrand(2)
    assert f(X) == pytest.approx(2 * np.log(r) / r * zero**3 - cosine + 1)
    assert f.orders == (-1, 3, 0)


def test_a_zero_raises_the_order_that_it_sits_on():
    f = (Point(-1.5) * Point(0, at=0.5) * Zero(2)).integrand(2)
    assert [s.order for s in f.singularities] == [0.5, 0]
    assert qs.measure_order(f, at=0).agrees
    assert [[s.order for s in g.singularities] for g in f.factors] == [[-1.5], [0]]


def test_means():
    # The mean of |sin πx| is 2/π, and that of 1 / (a − cos) is 1 / √(a² − 1).
    assert (3 * Point(1) - Peak(3) + 1).integrand(1).exact == pytest.approx(6 / np.pi - 8**-0.5 + 1)
    pair = Point(1).of("x1") * Peak(3).of("x2+x1")
    assert pair.shifted(0.1).integrand(1).exact == pytest.approx(2 / np.pi / 8**0.5)
    assert (Point(1) * Zero(1)).integrand(1).exact is None


def test_a_shift_moves_sets_and_waves_alike():
    piece = Point(0.5).of("x1") * Point(1).of("x2") * Wave(0.3, 1).of("x2+x1")
    f, moved = piece.integrand(1), piece.shifted(0.125).integrand(1)
    assert moved(X) == pytest.approx(f(X - 0.125))
    assert moved.exact == pytest.approx(f.exact)


@pytest.mark.parametrize("seed", range(3))
def test_a_member_prints_as_its_code(seed):
    one = points(lambda d: between(1 - d, 2), at=between(0, 1)) + between(1, 2) * Wave([0.1, 0.2])
    kind = (one.of(["x1", "x2-x1"]) * -Zero([1, 2]).of("x2")).shifted((0.5, between(0, 1)))
    f, x = kind.member(2, Random(seed).randint), X.reshape(1, 4)
    assert eval(f.name, vars(testing))(x) == f(x)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: between(1, 0), "holds no number"),
        (lambda: Point(between(0.001, 0.002)), "holds no multiple"),
        (lambda: Point(1, at=(0, 0, 0)), "does not fit 2"),
        (lambda: Point("1/2"), "finite number"),
        (lambda: Point(1, weights=(1, 0)), "whole line"),
        (lambda: Zero(0.5), "whole powers"),
        (lambda: Point(1).of("x1") * Point(1), "mixes"),
        (lambda: Point(1).of("x1").of("x2"), "two variables already"),
        (lambda: Point(1) * "2", "cannot be combined"),
    ],
)
def test_refusals(make, words):
    with pytest.raises(qs.QuadsingError, match=words):
        make().integrand(2)
