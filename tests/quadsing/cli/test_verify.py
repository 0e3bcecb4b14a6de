import json

import pytest


def test_json(command):
    result = command("verify", "12", "14", "--dim", "1", "--json")
    rows = [
        (r["lemma"], r["dim"], r["predicted_rate"], r["verdict"]) for r in json.loads(result.out)
    ]
    assert rows == [("12", 1, "inf", "sharp"), ("14", 1, 1, "sharp"), ("14", 1, 1.5, "sharp")]
    assert result.code == 0


def test_a_wrong_claim_fails(command):
    result = command("verify", "14", "--dim", "1", "--overclaim", "0.5")
    assert result.code == 1
    assert "slower" in result.out


def test_an_unknown_lemma_is_bad_input(command):
    result = command("verify", "inverse-volume/16")
    assert result.code == 2
    assert "Did you mean 'inverse-volume/15'" in result.err


def test_a_counterexample_can_be_pasted(command):
    result = command("verify", "14", "--dim", "1", "--examples", "5", "--overclaim", "0.5")
    assert result.code == 1
    with pytest.raises(AssertionError, match="slower"):
        exec(result.out[result.out.index("from quadsing.testing") :], {})


MODULE = """
import quadsing as qs
from quadsing.testing import between, points

kind = points(between(0.25, 0.75))
claims = [qs.Lemma("mine", "one point", kind, lambda f: 1 + f.orders[0] + {}, dims=[1])]
theirs = qs.lemma("14")
"""


@pytest.mark.parametrize(
    ("source", "excess", "verdict"), [("own.py", 0, "supported"), ("own", 0.1, "refuted")]
)
def test_a_users_module(command, tmp_path, monkeypatch, source, excess, verdict):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "own.py").write_text(MODULE.format(excess))
    result = command("verify", source, "--examples", "3", "--json")
    assert {(row["lemma"], row["search"]) for row in json.loads(result.out)} == {("mine", verdict)}
    assert result.code == (verdict == "refuted")


@pytest.mark.parametrize(
    ("text", "words"),
    [(None, "no file"), ("x = 1", "declares no lemma"), ("\n1 / 0", "line 2: ZeroDivisionError")],
)
def test_a_module_that_cannot_be_searched(command, tmp_path, text, words):
    if text:
        (tmp_path / "own.py").write_text(text)
    result = command("verify", tmp_path / "own.py")
    assert result.code == 2
    assert words in " ".join(result.err.split())
