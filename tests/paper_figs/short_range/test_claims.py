"""The short-range figures' checks tell data that bear out a claim from data that do not."""

import pytest

from paper_figs.frame.data import Data
from paper_figs.short_range import fig_6, fig_7, fig_8
from paper_figs.short_range.cutoffs import fig_2, fig_4
from paper_figs.short_range.errors import fig_3, fig_5


def holds(figure, rows):
    return all(check.holds for check in figure.check(Data(rows)))


def errors(excess, cost=None, diffuse=False):
    return [
        {"crystal": "SiC", "omega": 1.0, "estimator": name, "precision": 10.0**-digits}
        | {"error": factor * 10.0**-digits, "terms": (cost or {}).get(name, 1) * digits**3}
        | {"prefactor": "raised" if name == "ours" else "paper", "diffuse": diffuse}
        for name, factor in excess.items()
        for digits in (6, 8, 10)
    ]


@pytest.mark.parametrize(
    ("figure", "true", "false"),
    [
        (
            fig_3,
            {"O0v0": 1e4, "O0vl": 1e4, "Olv0": 300, "Olvl": 9, "ours": 9},
            [{"Olvl": 11}, {"ours": 11}, {"Olv0": 30}],
        ),
        (
            fig_5,
            {"ISF": 300, "ISFQ0": 9, "ISFQl": 3, "ME": 3, "ours": 3},
            [{"ISF": 30}, {"ISFQ0": 11}, {"ISFQl": 11}, {"ME": 11}, {"ours": 11}],
        ),
    ],
)
def test_errors_against_the_precision(figure, true, false):
    assert holds(figure, errors(true))
    assert not any(holds(figure, errors(true | change)) for change in false)


@pytest.mark.parametrize(("excess", "expected"), [(3, None), (300, False)])
def test_a_lower_bound_can_only_contradict(excess, expected):
    rows = errors(dict.fromkeys(["ISF", "ISFQ0", "ISFQl", "ME", "ours"], excess), diffuse=True)
    assert {x.holds for x in fig_5.check(Data(rows)) if "keeps" in x.statement} == {expected}


def test_cost_is_compared_at_equal_error():
    def found(isf=100, **changes):
        excess = {"ISF": isf, "ISFQ0": 1, "ISFQl": 1, "ME": 1}
        cost = {"ISFQ0": 1.5, "ISFQl": 1.5, "ME": 1.2} | changes
        return [check.holds for check in fig_6.check(Data(errors(excess, cost)))]

    assert found() == [True, True]
    assert found(ISFQl=3) == [False, True]
    assert found(ME=1.6) == [True, None]
    assert found(isf=1e5) == [None, True]


@pytest.mark.parametrize(
    ("figure", "true", "false"),
    [
        (fig_2, {"O0v0": -2, "O0vl": -2, "Olvl": 0.1}, [{"Olvl": 1}, {"O0vl": 2}, {"Olv0": 2}]),
        (
            fig_4,
            {"ISF": -3, "ISFQ0": -1, "ISFQl": 1, "ME": 0.2},
            [{"ISF": 3}, {"ISFQ0": -2}, {"ME": 1.5}],
        ),
    ],
)
def test_errors_of_the_cutoffs(figure, true, false):
    def rows(offsets):
        return [
            {"omega": omega, "exact": 10, "Olv0": 10 + bias}
            | {e: 10 + x for e, x in offsets.items()}
            for omega, bias in ((0.1, 2), (1.0, -2))
        ]

    assert holds(figure, rows(true))
    assert not any(holds(figure, rows(true | change)) for change in false)


@pytest.mark.parametrize(
    ("power", "plateau", "expected"), [(3, 50, True), (2, 5, False), (4, 50, False), (3, 0, False)]
)
def test_scaling_with_omega(power, plateau, expected):
    rows = [
        {"crystal": "SiC", "omega": w, "terms": w**-power + plateau} for w in (0.05, 0.07, 1, 2)
    ]
    assert holds(fig_7, rows) == expected


@pytest.mark.parametrize("power", [0.9, 1, 1.1])
def test_scaling_with_the_supercell(power):
    rows = [{"measure": "integrals", "omega": 1, "cells": n, "cost": n**power} for n in (1, 8, 27)]
    assert holds(fig_8, rows) == (power == 1)


@pytest.mark.parametrize(("power", "expected"), [(1.1, True), (1.3, None), (2, False)])
def test_time_against_the_supercell(power, expected):
    rows = [{"measure": "seconds", "omega": 1, "cells": n, "cost": n**power} for n in (1, 2, 4)]
    assert [check.holds for check in fig_8.check(Data(rows))] == [expected]
