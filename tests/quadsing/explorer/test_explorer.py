"""Expected rates are d + γ (Lemma 14), and expected profiles the functions' leading terms."""

import io
import sys

import numpy as np
import pytest
from PIL import Image

import quadsing as qs
from quadsing.explorer import scene


def power(order=-1.0, dim=2):
    def function(x):
        return (np.sin(np.pi * x) ** 2 @ np.arange(1, dim + 1) ** 2) ** (order / 2)

    return qs.Integrand(function, dim, [qs.Singularity((0,) * dim, order)])


def two_points(x):
    near, far = (abs(np.sin(np.pi * (x[..., 0] - at))) for at in (0, 0.25))
    return np.exp(2j * np.pi * x[..., 0]) * near**-0.5 * far**0.5


@pytest.fixture(scope="module")
def shared():
    return qs.explore(power, order=(-2.5, 1.5, 0.25), dim=[2, 1, 3, 4])


@pytest.fixture
def view(shared):
    return shared.set(order=-1, dim=2, shift=0, direction=30, sizes="")


def panel(view, n):
    return view.figure.axes[n]


def slopes(view):
    curves = [np.log(line.get_data()) for line in panel(view, 2).lines]
    return [np.polyfit(*curve[:, 4:9], 1)[0] for curve in curves]


@pytest.mark.parametrize(("dim", "order"), [(1, -0.5), (2, 0.5), (3, -2)])
def test_each_view_follows_the_order(view, dim, order):
    view.set(dim=dim, order=order)
    assert float(view.order) == pytest.approx(order, abs=0.01)
    assert slopes(view) == pytest.approx(order - np.arange(4), abs=0.02)
    assert view.record.admits(dim + order)
    assert view.record.excludes(dim + order - 0.5)
    assert view.record.excludes(dim + order + 0.5)
    assert view.record.verdict in panel(view, 3).get_title("left")
    assert panel(view, 3).lines[0].get_ydata() == pytest.approx(abs(view.record.errors))


def test_meshes_too_coarse_for_four_dimensions_decide_nothing(view):
    view.set(dim=4, order=-2, sizes=[2, 3, 4, 6])
    assert slopes(view) == pytest.approx([-2, -3, -4, -5], abs=0.02)
    assert (view.record.verdict, view.record.admits(2)) == ("unresolved", True)


@pytest.mark.parametrize(
    ("plane", "direction", "weight"), [((0, 1), 0, 1), ((0, 1), 90, 2), ((1, 2), 90, 3)]
)
def test_direction_and_plane_choose_the_ray(view, plane, direction, weight):
    view.set(dim=3, plane=plane, direction=direction, sizes=[4, 6, 8])
    radii, sizes = panel(view, 2).lines[0].get_data()
    assert radii[-1] * sizes[-1] == pytest.approx(1 / (np.pi * weight), rel=1e-3)
    *_, innermost, ray = panel(view, 1).lines
    assert ray.get_xdata()[0] == direction
    seen = np.interp(direction, *innermost.get_data())
    assert seen == pytest.approx(1 / (np.pi * weight), rel=5e-3)


def test_shift_and_sizes_choose_the_meshes(view):
    view.set(shift=0.5, sizes="8, 16 12")
    rule = [qs.trapezoid(power(), qs.Mesh((m, m), 0.5)) for m in (8, 12, 16)]
    assert view.record.values == pytest.approx(rule)
    assert abs(panel(view, 0).lines[0].get_xdata()).min() == pytest.approx(1 / 16)


def test_a_picture_does_not_depend_on_the_way_to_it(view):
    for settings in ({"dim": 1, "order": 0.5}, {"sizes": "100000", "dim": 3}, {"sizes": ""}):
        view.set(**settings)
    fresh = qs.explore(power())
    view.set(dim=2, order=-1, direction=30)
    pictures = [np.asarray(Image.open(io.BytesIO(each._sheet.png()))) for each in (view, fresh)]
    assert np.array_equal(*pictures)


def test_several_points_and_complex_values():
    f = qs.Integrand(two_points, 1, [qs.Singularity(0, -0.5), qs.Singularity(0.25, 0.5)])
    view = qs.explore(f, place=1)
    assert float(view.order) == pytest.approx(0.5, abs=0.01)
    assert "|f|" in panel(view, 0).get_title("left")
    for side in panel(view, 1).lines:  # √π over the other factor at ¼
        assert side.get_ydata()[0] == pytest.approx(np.pi**0.5 * 2**0.25, rel=0.01)


def test_a_singular_set_is_crossed():
    view = qs.explore(power(-0.5, 1).of("x1") * power(0.5, 1).of("x2-x1"), place=1)
    assert slopes(view) == pytest.approx(0.5 - np.arange(4), abs=0.02)


def test_a_formula_is_edited_and_no_rate_is_claimed_for_a_curve():
    view = qs.explore("(1 - cos(x))^(g/2)", g=(-0.5, 1.5, 0.25))
    assert view.set(g=0.25).record.rate == pytest.approx(1.25, abs=0.02)
    view.set(formula="1 / (1.2 - cos(x))")
    assert (view.order.smooth, view.record.rate) == (True, np.inf)
    view.set(formula="abs(cos(x) + cos(y) - g)")
    assert np.isnan(view.record.predicted_rate)
    assert view.record.verdict == "unresolved"


def test_a_formula_takes_a_period_and_a_dimension():
    f = qs.explore("abs(sin(x))", period=4 * np.pi, dim=2).integrand
    assert f(np.array([1 / 8, 0.3])) == pytest.approx(1)
    f = qs.explore("1 / (period - cos(x))", period=3.0).integrand
    assert f(np.array([0.0])) == pytest.approx(1 / 2)


def test_the_first_plane_shows_the_dependence_on_direction():
    def dipole(x):
        squares = np.sin(np.pi * x) ** 2
        return 1 + squares[..., 2] / squares.sum(-1)

    f = qs.Integrand(dipole, 3, [qs.Singularity((0, 0, 0), 0)])
    view = qs.explore(f, sizes=[4, 6, 8])
    assert view.settings["plane"] == (0, 2)
    assert np.ptp(panel(view, 1).lines[-2].get_ydata()) == pytest.approx(1, abs=0.01)
    assert view.set(plane=(0, 1)).set(shift=0.5).settings["plane"] == (0, 1)


def test_a_logarithm_is_divided_out_and_a_peak_is_not_taken_for_a_power():
    view = qs.explore("log(m + 2 - 2 cos(x))", m=[0, 1e-4])
    for side in panel(view, 1).lines:  # log (2πr)² / |log r|, at r = 0.001
        assert side.get_ydata()[0] == pytest.approx(-2 + 2 * np.log(2 * np.pi) / np.log(1e3), 1e-4)
    assert "try larger sizes" in repr(view.set(m=1e-4))
    assert view.set(sizes=[256, 512, 768, 1024, 1536, 2048]).record.rate == np.inf


def test_a_real_formula_with_complex_parts_has_a_real_constant():
    text = repr(qs.explore("abs(1 + exp(i x) + exp(i y))"))
    assert " is predicted" in text
    assert "j is predicted" not in text


def test_a_wrong_declaration_is_told():
    view = qs.explore(qs.Integrand(power(-0.5, 1).function, 1, [qs.Singularity(0, 0.5)]))
    assert (view.order.agrees, view.record.verdict) == (False, "slower")
    assert "Correct the declared order" in repr(view)


def test_a_claim_is_tested_only_where_it_applies():
    claim = qs.Lemma("mine", {"γ > −½": lambda f: f.orders[0] > -0.5}, [], 1.25)
    view = qs.explore(lambda order: power(order, 1), order=[0.25, -0.25, -0.5], claim=claim)
    assert view.record.verdict == "sharp"
    assert view.set(order=-0.25).record.verdict == "slower"
    assert "fails a hypothesis" not in repr(view)
    assert "fails a hypothesis" in repr(view.set(order=-0.5))


def test_a_slow_function_is_refused_and_not_waited_for(monkeypatch):
    monkeypatch.setattr(scene, "_PATIENCE", 0)
    view = qs.explore(qs.Integrand(power().function, 2, power().singularities, traceable=False))
    assert (view.order, view.record) == (None, None)
    assert all("minute" in ax.texts[0].get_text() for ax in view.figure.axes)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"order": 7}, "from -2.5 to 1.5"),
        ({"order": "low"}, "slider"),
        ({"order": -2.5}, "not integrable"),
        ({"dim": 9}, "Choose from: 2, 1, 3, 4"),
        ({"order": 0.5, "plane": (1, 2)}, "Choose from: x1, x2"),
        ({"place": 3}, "Unknown place"),
        ({"sizes": "8 twelve"}, "whole numbers"),
        ({"sizes": [8, 8]}, "distinct"),
        ({"oder": 1}, "Did you mean 'order'"),
    ],
)
def test_a_bad_value_moves_nothing(view, settings, words):
    before = dict(view.settings), repr(view)
    with pytest.raises(qs.QuadsingError, match=words):
        view.set(**settings)
    assert (dict(view.settings), repr(view)) == before


@pytest.mark.parametrize(
    ("f", "controls", "words"),
    [
        (3, {}, "cannot be explored"),
        (qs.lemma("14"), {}, "the lemma as claim="),
        (two_points, {}, "goes inside Integrand"),
        (lambda a: a, {"a": [1]}, "Return an Integrand"),
        (power(), {"order": (0, 1)}, "no parameter 'order'"),
        (power, {"order": (0, 0, 0.5)}, "list of choices"),
        (power, {"order": []}, "makes no control"),
        (lambda shift: power(), {}, "Rename"),
        ("cos(x) + a", {"b": 1}, "Unknown parameter 'b'"),
        (power(), {"claim": -1}, "claims no convergence"),
    ],
)
def test_bad_requests(f, controls, words):
    with pytest.raises(qs.QuadsingError, match=words):
        qs.explore(f, **controls)


def test_widgets_redraw_complain_and_recover():
    def family(order, scale):
        return power(order, 1) / scale

    view = qs.explore(
        lambda order=-0.5, scale=1: family(order, scale), order=(-1, 1, 0.25), scale=1
    )
    (row, status, picture), findings = view.widget.children[0].children, view.widget.children[1]
    inputs, first = {widget.description: widget for widget in row.children}, bytes(picture.value)
    inputs["order"].value = 0.25
    assert "predicted: m^-1.25" in findings.value
    assert bytes(picture.value) != first
    for name, bad, good, words in [
        ("order", -1, 0.25, "not integrable"),
        ("scale", "<b>", "2", "&lt;b&gt;"),
        ("scale", "0", "2", "ZeroDivisionError"),
    ]:
        inputs[name].value = bad
        assert words in status.value
        assert (picture.layout.visibility, findings.value) == ("hidden", "")
        inputs[name].value = good
        assert (picture.layout.visibility, status.value) == ("visible", "&nbsp;")
    view.set(order=0.5)
    assert (inputs["order"].value, view.settings["scale"]) == (0.5, 2)


def test_without_widgets_the_picture_shows_and_the_extra_is_named(monkeypatch):
    view = qs.explore(power(-0.5, 1))
    monkeypatch.setitem(sys.modules, "ipywidgets", None)
    shown = []
    monkeypatch.setattr("IPython.display.display", lambda *parts, raw: shown.extend(parts))
    with pytest.raises(ImportError, match=r'pip install ".\[explore\]"'):
        view._ipython_display_()
    assert Image.open(io.BytesIO(shown[0]["image/png"])).size == (840, 600)
    assert "sharp" in shown[1]["text/html"]
