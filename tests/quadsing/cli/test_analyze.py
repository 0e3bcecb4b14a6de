import json
import math

import pytest


def test_watson(command):
    result = command("analyze", "1/(3-cos(2*pi*x)-cos(2*pi*y)-cos(2*pi*z))", "--json")
    found = json.loads(result.out)
    assert [(s["at"], s["order"]) for s in found["singularities"]] == [([0, 0, 0], -2)]
    assert (result.code, found["lemma"], found["verdict"]) == (0, "14", "sharp")
    # Watson's closed form, and Z(2) / 2π² with the zeta value from EpsteinLib 0.6.2.
    assert abs(found["value"] - 0.505462019717326) <= found["error"] < 1e-10
    assert found["constant"] == pytest.approx(-8.91363291758515 / (2 * math.pi**2))


def test_bad_input(command):
    assert command("analyze", "open(x)").code == 2
    assert command("analyze", "cos(2πx)", "--sizes", "8;x").code == 2


def test_a_near_pole_is_unresolved_and_measured_against_the_mean(command):
    """The mean of 1 / (a − cos 2πx) is 1 / √(a² − 1). Up to m = 96 its rule looks algebraic."""
    run = command("analyze", "1/(1.0001 - cos(2 pi x))", "--json")
    result = json.loads(run.out)
    assert (run.code, result["verdict"]) == (0, "unresolved")
    assert result["convergence"]["exact"] == pytest.approx((1.0001**2 - 1) ** -0.5, abs=1e-9)


def test_a_period_of_two_pi_and_a_parameter(command):
    found = json.loads(command("analyze", "|sin(kx/2)|^a", "--set", "a=-1/2", "--json").out)
    assert (found["periods"], found["predicted_rate"]) == ([2 * math.pi], 0.5)
    assert found["value"] == pytest.approx(math.gamma(0.25) / math.gamma(0.75) / math.pi**0.5)
    assert command("analyze", "cos(x) a", "--set", "a=x").code == 2


def test_a_kink_along_a_curve_gets_its_mean_and_no_lemma(command):
    run = command("analyze", "abs(cos(x) + cos(y))", "--json")
    found = json.loads(run.out)
    assert (run.code, found["lemma"], found["predicted_rate"]) == (0, None, None)
    assert "curve" in found["failed_hypotheses"][0]
    assert abs(found["value"] - 8 / math.pi**2) <= found["error"] < 1e-10
