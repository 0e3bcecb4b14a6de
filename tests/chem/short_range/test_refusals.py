"""Bad input is named, with the reason and the remedy."""

import numpy as np
import pytest
from pyscf.pbc import gto

import quadsing as qs
from chem import short_range
from chem.short_range import Primitives
from quadsing.runtime import memory


@pytest.fixture(params=["two_center", "three_center", "count_two_center", "count_three_center"])
def call(request, cells):
    bases = cells()[1:] if "two" in request.param else cells()
    return lambda *arguments: getattr(short_range, request.param)(*bases, *arguments)


@pytest.mark.parametrize(
    ("arguments", "kind", "words"),
    [
        ((0, 1e-8), ValueError, "omega = 0"),
        ((-0.3, 1e-8), ValueError, "minus sign"),
        ((np.nan, 1e-8), ValueError, "omega = nan"),
        ((np.inf, 1e-8), ValueError, "omega = inf"),
        ((1e9, 1e-8), ValueError, "at most 30"),
        (("0.3", 1e-8), TypeError, "not a real number"),
        (([0.3, 0.4], 1e-8), TypeError, "one number a call"),
        ((0.3, 0), ValueError, "precision = 0"),
        ((0.3, 8), ValueError, "such as 1e-8"),
        ((0.3, 1e-17), ValueError, "beyond double arithmetic.*Ask for 1e-1[45]"),
        ((0.002, 1e-13), (ValueError, MemoryError), "double arithmetic|memory"),
        ((1e-5, 1e-8), MemoryError, "larger omega"),
        ((1e-300, 1e-8), MemoryError, "larger omega"),
        ((0.3, 1e-8, "Schwarz"), ValueError, "Choose from"),
    ],
)
def test_bad_numbers(call, arguments, kind, words):
    with pytest.raises(kind, match=words) as caught:
        call(*arguments)
    assert isinstance(caught.value, qs.QuadsingError)


def test_a_misspelt_estimator_gets_the_nearest_name(cells):
    with pytest.raises(ValueError, match="Did you mean 'ISFQl'"):
        short_range.three_center(*cells(), 0.5, 1e-8, "ISFQL")


def test_a_tensor_too_large_is_refused_but_can_be_counted(cells, monkeypatch):
    cell, aux = cells(auxbasis={"default": [[6, [2.0**n, 1.0]] for n in range(30)]})
    monkeypatch.setattr(memory, "available", lambda: 500_000)
    with pytest.raises(MemoryError, match=r"shape \(11, 11, 780\) needs about"):
        short_range.three_center(cell, aux, 1.0, 1e-4)
    with pytest.raises(MemoryError, match=r"shape \(780, 780\) needs about"):
        short_range.two_center(aux, 1.0, 1e-4)
    assert short_range.count_three_center(cell, aux, 1.0, 1e-4) > 0


def test_cells_that_do_not_belong_together(cells):
    cell, _ = cells()
    for aux, kind, words in [
        (cells(a=6 * np.eye(3))[1], ValueError, "different lattices"),
        (cells(cart=True)[1], ValueError, "Cartesian"),
        (cell.to_mol(), TypeError, "not a periodic cell"),
        ("weigend", TypeError, "make_auxcell"),
        (gto.Cell(), ValueError, "build"),
    ]:
        with pytest.raises(kind, match=words):
            short_range.three_center(cell, aux, 0.5, 1e-8)


def test_bad_shells_and_distances():
    s = Primitives.normalized([1.0, 2.0], 0)
    for attempt, words in [
        (lambda: Primitives.normalized(-1.0, 0), "exponent = -1"),
        (lambda: Primitives.normalized(1.0, 0.5), "l = 0.5"),
        (lambda: short_range.two_center_estimate(s, s, 0.3, 0.0), "distance = 0"),
        (lambda: short_range.two_center_estimate(s, s, 0.3, [1, 2, 3]), "do not broadcast"),
        (lambda: short_range.two_center_estimate(s, (1.0, 0), 0.3, 5.0), "not a shell"),
        (lambda: short_range.three_center_estimate(s, s, s, 0.3, 5.0, -1), "separation = -1"),
    ]:
        with pytest.raises(qs.QuadsingError, match=words):
            attempt()
