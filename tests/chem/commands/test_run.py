import csv
import json

import pytest

from quadsing.runtime import store

NAME = "=A1 <b>&"


@pytest.fixture
def study(tmp_path):
    path = tmp_path / "sweep.toml"
    path.write_text(f"""
        title = "<script>"
        methods = "mp2"
        meshes = [2, 3, "1x1x6"]
        systems = [{{ name = "{NAME}", source = "model-anisotropic" }}]
    """)
    return path


def test_a_study_writes_a_table_and_a_report(command, study):
    result = command("run", study, "--json")
    folder = study.with_name("sweep-results")
    assert result.code == 0
    assert json.loads(result.out) == json.loads((folder / "results.json").read_text("utf-8"))
    with (folder / "results.csv").open(encoding="utf-8") as stream:
        rows = list(csv.DictReader(stream))
    # From a separate dense implementation, whose larger basis differs by 1e-4.
    expected = {"2x2x2": -0.0163313791, "3x3x3": -0.0161895331, "1x1x6": -0.0196123409}
    assert {row["mesh"]: float(row["energy"]) for row in rows} == pytest.approx(expected, rel=1e-4)
    assert {row["system"] for row in rows} == {f"'{NAME}"}
    (series,) = json.loads(result.out)["series"]
    assert (series["sizes"], series["predicted_rate"]) == ([2, 3], 3)
    page = (folder / "report.html").read_text("utf-8")
    assert "=A1 &lt;b&gt;&amp;" in page
    assert "<script>" not in page


def test_a_dry_run_computes_nothing_and_grows_as_theory_says(command, study):
    study.write_text('systems = "model-anisotropic"\nmethods = "ccd"\nmeshes = [20, 40]')
    with store.empty():
        result = command("run", study, "--dry-run", "--json")
        assert not store.contents()
    small, large = json.loads(result.out)["points"]
    assert large["memory"] / small["memory"] == pytest.approx(8**3, rel=0.05)
    assert large["seconds"] / small["seconds"] == pytest.approx(8**4, rel=0.1)
    assert "free here" in small["message"]


def test_an_unwritable_folder_is_refused_before_any_work(command, study):
    result = command("run", study, "--out", study / "below a file")
    assert (result.code, result.out) == (2, "")
    assert result.err.startswith("Error: Cannot write")
