import json
from dataclasses import replace

import pytest

from paper_figs.main_job import claims, findings
from paper_figs.main_job.claims import Claim, Part
from quadsing import Convergence
from quadsing.errors import require
from quadsing.runtime import store


def power_law(rate, series=()):
    sizes = [8, 12, 16, 24]
    record = Convergence.from_values(sizes, [m**-rate for m in sizes], 3, exact=0, series=series)
    return Part("Power", "", lambda: iter([Claim("the error is 1/Nk", record, rival=1)]))


@pytest.mark.parametrize(("rate", "code", "verdict"), [(3, 0, "sharp"), (1, 1, "slower")])
def test_a_wrong_claim_fails_the_job(command, tmp_path, monkeypatch, rate, code, verdict):
    monkeypatch.setattr(findings, "PARTS", [power_law(rate)])
    result = command("reproduce", "--out", tmp_path, "--json")
    (claim,) = json.loads(result.out)["claims"]
    assert (result.code, claim["verdict"], claim["holds"]) == (code, verdict, not code)
    assert f">{verdict}</td>" in (tmp_path / "report.html").read_text("utf-8")


def test_a_wrong_constant_fails_the_job(command, tmp_path, monkeypatch):
    monkeypatch.setattr(findings, "PARTS", [power_law(3, series=[(3, 1.2)])])
    result = command("reproduce", "--out", tmp_path)
    assert (result.code, "0 of 1 claims hold" in result.out) == (1, True)


def test_parts_run_afresh_and_one_without_its_extra_is_named(command, tmp_path, monkeypatch):
    def needs_an_extra():
        assert not store.contents()
        require("no_such_module", "pyscf")

    store.save("earlier", {}, {})
    absent = replace(power_law(3), title="H2", claims=needs_an_extra)
    monkeypatch.setattr(findings, "PARTS", [absent, power_law(3)])
    result = command("reproduce", "--out", tmp_path)
    assert result.code == 0
    assert "Left out: H2." in result.out
    assert "1 of 1 claims hold" in result.out


def test_the_crystals_claims_are_the_papers(monkeypatch):
    pytest.importorskip("pyscf")
    for name in "EXCHANGE_SIZES", "CCD_SIZES":
        monkeypatch.setattr(claims, name, (2,))
    monkeypatch.setattr("chem.limits.prediction._RESPONSE_MESH", 2)
    made = [*claims.model_claims(), *claims.h2_claims()]
    assert [(claim.record.predicted_rate, claim.rival) for claim in made] == [(1, 3), (3, 1)] * 3


@pytest.mark.slow
def test_every_claim_holds(command, tmp_path):
    document = json.loads(command("reproduce", "--out", tmp_path, "--json").out)
    assert {(each["holds"], each["verdict"]) for each in document["claims"]} == {(True, "sharp")}
