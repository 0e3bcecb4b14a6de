"""The figures' own checks, on made-up data that bear out their claim and on data that do not."""

import numpy as np
import pytest

from paper_figs.coupled_cluster import lemma_4
from paper_figs.frame import Check, Data, rows_of
from paper_figs.frame.checks import overall
from paper_figs.inverse_volume import hydrogen
from paper_figs.kinds.comparison import almost_all, staggered_is_closer
from paper_figs.kinds.rates import draw_rates
from paper_figs.staggered_mp2 import fig_1, fig_2, fig_3, fig_10
from paper_figs.staggered_rpa import fig_2 as two_formalisms
from quadsing import Convergence


def verdict(check, rows, **parameters):
    return overall(check(Data(rows, parameters)))


def curve(constant, sizes=(4, 6, 8, 12, 16), limit=0.0, **labels):
    values = [limit + constant / m for m in sizes]
    return rows_of(Convergence.from_values(sizes, values, 1, dim=1, powers=(1, 2)), **labels)


def meshes(ratio, **changes):
    standard = curve(1.0, panel="chain", scheme="standard", **changes)
    return standard + curve(ratio, panel="chain", scheme="staggered", **changes)


@pytest.mark.parametrize(
    ("ratio", "closer", "far", "alike"),
    [
        (0.1, True, True, False),
        (0.5, True, False, True),
        (-2, False, False, True),
        (9, False, False, False),
    ],
)
def test_staggered_against_standard(ratio, closer, far, alike):
    kinds = {}, {"far": "chain"}, {"alike": "chain"}
    found = [next(staggered_is_closer(Data(meshes(ratio)), **kind)).holds for kind in kinds]
    assert found == [closer, far, alike]


def test_an_uncertain_limit_decides_nothing():
    assert verdict(staggered_is_closer, meshes(0.5, sizes=(2, 3))) == "undecided"


def test_a_curve_with_another_limit_is_not_closer():
    astray = curve(0.1, limit=0.5, panel="chain", scheme="staggered")
    rows = curve(1.0, panel="chain", scheme="standard") + astray
    assert verdict(staggered_is_closer, rows) != "holds"


def test_a_flat_curve_does_not_vouch_for_its_own_limit():
    flat = curve(0.0, sizes=(2, 3), limit=0.3, panel="chain", scheme="staggered")
    rows = curve(1.0, sizes=(2, 3), panel="chain", scheme="standard") + flat
    assert verdict(staggered_is_closer, rows) == "undecided"


@pytest.mark.parametrize(
    ("others", "expected"),
    [
        ([False, True, True], "holds"),
        ([False, True, None], "undecided"),
        ([False, False, True], "contradicted"),
    ],
)
def test_almost_all_allows_one_exception(others, expected):
    checks = [Check(f"panel {n}: closer", holds, "") for n, holds in enumerate(others)]
    assert overall(almost_all([Check("chain: closer", True, ""), *checks], "chain")) == expected
    assert overall(almost_all([Check("chain: closer", False, ""), *checks], "chain")) != "holds"


def test_a_rate_without_a_known_limit_is_drawn_by_its_steps():
    (ax,) = draw_rates(Data(curve(1.0, sizes=(2, 4, 8), case="a")), "case").axes
    assert ax.lines[0].get_ydata() == pytest.approx([1 / 4, 1 / 8])


@pytest.mark.parametrize(("jump", "expected"), [(0.1, "holds"), (0.0, "contradicted")])
def test_a_kink_is_no_jump(jump, expected):
    def rows(kind, count, node):
        values = np.exp(-abs(np.arange(count) - node) / 32) + jump * (np.arange(count) == node)
        return [{"kind": kind, "x": 0.0, "value": value} for value in values]

    curves = rows("amplitude", 32, 8) + rows("h", 32, 16) + rows("S", 224, 144)
    assert {check.verdict for check in fig_2.check(Data(curves, {"m": 32}))} == {expected}


@pytest.mark.parametrize(("tilts", "holds"), [((0, 1), True), ((1, 0), False)])
def test_a_jump_that_depends_on_the_direction(tilts, holds):
    y, z = np.mgrid[-6:6, -6:6].reshape(2, -1) / 12
    square = y**2 + z**2
    rows = [
        {"model": model, "h": h}
        for model, tilt in zip(fig_10.MODELS, tilts, strict=True)
        for h in (square > 0) + square + tilt * y**2 / np.maximum(square, 1e-9)
    ]
    assert {check.holds for check in fig_10.check(Data(rows, {"m": 12}))} == {holds}


@pytest.mark.parametrize(
    ("error", "expected"), [(0.0, "holds"), (0.1, "undecided"), (0.2, "contradicted")]
)
def test_points_against_a_reference(error, expected):
    def rows(scheme, m, shift, h):
        return [{"scheme": scheme, "qz": (n + shift) / m - 0.5, "h": h} for n in range(m)]

    curves = rows("standard", 10, 0, 0.1) + rows("staggered", 10, 0.5, error)
    assert verdict(fig_3.check, curves + rows("reference", 100, 0, 0.0)) == expected


def test_meshes_that_share_a_point():
    rows = [{"orbitals": name, "ky": 0.0, "kz": 0.0} for name in ("occupied", "virtual")]
    assert verdict(fig_1.check, rows) == "contradicted"


def test_an_order_is_held_to_the_paper_not_to_its_declaration():
    def rows(*orders, steeper=0):
        return [
            {"function": n, "declared": x, "order": x, "radius": r, "modulus": r ** (x - steeper)}
            for n, x in enumerate(orders)
            for r in (0.001, 0.002, 0.004)
        ]

    assert verdict(lemma_4.check, rows(-2, -1, 0, 0)) == "holds"
    assert verdict(lemma_4.check, rows(-2, -2, 0, 0)) == "contradicted"
    assert verdict(lemma_4.check, rows(-2, -1, 0, 0, steeper=1)) == "contradicted"


def test_energies_that_differ_do_not_agree():
    assert verdict(two_formalisms.check, [{"difference": -1e-7}]) == "contradicted"
    rows = [
        {"centred": method, "madelung": name, "value": float(name == "both")}
        for method in ("ccd(1)", "ccd")
        for name in ("none", "eri", "both")
    ]
    assert verdict(hydrogen.check, rows) == "contradicted"
