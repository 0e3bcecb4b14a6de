import csv
import json
import sys
from dataclasses import replace
from functools import partial

import pytest

import paper_figs.coupled_cluster
from paper_figs.frame import catalogue, making
from paper_figs.frame.checks import overall, rate_check
from paper_figs.frame.data import stage
from paper_figs.frame.gallery import write_gallery
from quadsing import Convergence
from quadsing.runtime import store

FIGURE = '''"""Fig. 1: a power law."""
import quadsing as qs
from paper_figs.frame.checks import rate_check
from paper_figs.frame.data import Data, rows_of
from quadsing.plots.tables import draw_table
from quadsing.display import Table

CLAIM = "The error of <KL|IJ> is 1/m."
POWER, HEADING = 1, "size"

def compute(size):
    print("computing")
    sizes = [8, 16, 32, 64]
    record = qs.Convergence.from_values(sizes, [m**-POWER for m in sizes], 1, exact=0)
    return Data(rows_of(record, curve="only"), {"power": POWER})

def check(data):
    yield rate_check("the rate is 1", data.by("curve")["only"].convergence())

def draw(data):
    return draw_table(Table([HEADING], [[m] for m in data["m"]]))
'''


@pytest.fixture
def figures(command, tmp_path, monkeypatch):
    """Run `quadsing figures` with one figure, whose source is given, in place of the real ones."""
    monkeypatch.setattr(paper_figs.coupled_cluster, "__path__", [str(tmp_path)])
    monkeypatch.setattr(catalogue, "PAPERS", ("coupled_cluster",))
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def run(source, *arguments):
        (tmp_path / "fig_0.py").write_text(source)
        sys.modules.pop("paper_figs.coupled_cluster.fig_0", None)
        return command("figures", *arguments, "--out", tmp_path / "out", "--json")

    with store.empty():
        yield run


def test_a_figure_comes_with_its_data_and_verdict(figures, tmp_path):
    result = figures(FIGURE, "Fig. 0")
    (made,) = json.loads(result.out)
    assert (result.code, made["verdict"], made["parameters"]) == (0, "holds", {"power": 1})
    assert "numpy" in made["versions"]
    assert {path.suffix for path in (tmp_path / "out").iterdir()} == {
        ".pdf",
        ".png",
        ".csv",
        ".json",
    }
    with (tmp_path / "out" / "coupled-cluster-fig-0.csv").open() as stream:
        assert [float(row["value"]) * int(row["m"]) for row in csv.DictReader(stream)] == [1] * 4
    write_gallery(catalogue.find(), tmp_path)
    assert r"**Claim (holds).** The error of \<KL\|IJ>" in (tmp_path / "gallery.md").read_text(
        "utf-8"
    )
    with store.empty():
        write_gallery(catalogue.find(), tmp_path)
    assert "**Claim (not checked).**" in (tmp_path / "gallery.md").read_text("utf-8")


def test_only_a_change_of_the_computation_recomputes(figures):
    assert "computing" in figures(FIGURE).err
    assert "computing" not in figures(FIGURE.replace("[HEADING]", '["m", ]')).err
    assert "computing" in figures(FIGURE, "--recompute").err
    changed = figures(FIGURE.replace("= 1, ", "= 2.0, "))
    assert (changed.code, json.loads(changed.out)[0]["verdict"]) == (1, "contradicted")


def test_a_misspelt_figure_gets_the_nearest(figures):
    assert "Did you mean 'coupled-cluster/fig-0'" in figures(FIGURE, "coupled/fig0").err


def test_a_stage_is_computed_once():
    assert stage({"part": "test"}, lambda: iter([{"m": 2}])) == stage({"part": "test"}, pytest.fail)


def test_too_few_meshes_decide_nothing():
    record = Convergence.from_values([2, 3], [1 / 2, 1 / 3], 1)
    assert overall([rate_check("the rate is 1", record)]) == overall([]) == "undecided"


def test_every_real_figure_states_its_claim(command):
    listed = json.loads(command("figures", "--list", "--json").out)
    assert listed
    assert all(figure["title"] and figure["claim"] for figure in listed)


def test_data_stored_by_the_first_release_are_found():
    """The key is the one that release 0.1.0 made of its module `staggered_mp2/fig_8.py`."""
    recipe = [
        "def compute(size: Size) -> Data:\n"
        "    return Data(study('si', 'mp2', crystal_sizes('si', size)))"
    ]
    key = {"figure": "staggered-mp2/fig-8", "size": "quick", "recipe": recipe, "quadsing": "0.1.0"}
    (figure,) = catalogue.find([key["figure"]])
    with store.empty():
        store.save("figures", key, {"rows": [{"m": 2}], "parameters": {}, "versions": {}})
        assert making.stored(figure, "quick").data.rows == [{"m": 2}]
        changed = replace(figure, compute=partial(figure.compute, method="rpa"))
        assert making.stored(changed, "quick") is None


def test_no_earlier_entry_has_lost_its_figure():
    keys = [making._key(figure, size) for figure in catalogue.find() for size in ("quick", "paper")]
    assert set(making._EARLIER) <= set(map(making._summary, keys))
