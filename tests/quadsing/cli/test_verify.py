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
