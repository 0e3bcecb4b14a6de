import csv
import json
import math
import re
import sys

import pytest

import paper_figs.coupled_cluster
from paper_figs.frame import Data, Item, catalogue, making, overview, shipped
from paper_figs.frame.checks import overall, rate_check
from paper_figs.frame.data import stage
from paper_figs.frame.gallery import write_gallery
from quadsing import Convergence
from quadsing.errors import StorageError
from quadsing.runtime import store

FIGURE = '''"""Fig. 1: a power law."""
import quadsing as qs
from paper_figs.frame.checks import rate_check
from paper_figs.frame import Check, Data, Table, rows_of, stage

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
    return Table([HEADING], [[m] for m in data["m"]])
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
    endings = {path.suffix for path in (tmp_path / "out").iterdir()}
    assert endings == {".pdf", ".png", ".csv", ".json", ".md"}
    with (tmp_path / "out" / "coupled-cluster-fig-0.csv").open() as stream:
        assert [float(row["value"]) * int(row["m"]) for row in csv.DictReader(stream)] == [1] * 4


def test_shipped_data_are_redrawn_and_judged_afresh(figures, capsys):
    figures(FIGURE, "--list")
    (figure,) = catalogue.find()
    making.ship(figure)
    capsys.readouterr()
    reworded = FIGURE.replace("(size):", '(size: str):\n    """Words."""').replace(
        "is 1/m", "falls"
    )
    result = figures(reworded)
    (made,) = json.loads(result.out)
    assert (made["source"], made["size"], made["verdict"]) == ("shipped", "paper", "holds")
    assert "computing" not in result.err
    figure.file.write_text(figure.file.read_text("utf-8").replace(",1.0,0", ",2.0,0"), "utf-8")
    assert json.loads(figures(FIGURE).out)[0]["verdict"] == "contradicted"
    assert "computing" in figures(FIGURE.replace("32, 64", "32, 128"), "--size", "paper").err
    figure.file.write_text(figure.file.read_text("utf-8")[:-20], "utf-8")
    assert "is damaged" in figures(FIGURE).err


def test_the_file_keeps_every_kind_of_value(figures):
    figures(FIGURE, "--list")
    (figure,) = catalogue.find()
    texts = ["", "3", "null", "=1+1", "#a", 'a, "b"\nc', "⟨ij|ab⟩", '"quoted"']
    values = [*texts, 3, 0.1 + 0.2, -math.inf, None, True, [[1.0, 2]], 1 + 2j]
    data = Data([*({"x": x} for x in values), {"y": 1}], {"k": [0, 0.5]}, {"numpy": "2"})
    shipped.write(figure, data)
    assert repr(shipped.read(figure)) == repr(data)


def test_recompute_passes_over_every_cache(figures):
    staged = FIGURE.replace('print("computing")', 'stage({}, lambda: print("staging") or [])')
    assert "staging" in figures(staged).err
    assert "staging" not in figures(staged, "--size", "paper").err
    making.ship(catalogue.find()[0])
    assert "staging" in figures(staged, "--size", "paper", "--recompute").err


def test_the_page_gives_each_item_the_verdict_of_its_own_checks(figures, tmp_path, monkeypatch):
    listed = [
        Item("Fig. 1", "all", "fig-0", settle="Finer meshes."),
        Item("Lemma 2", "one", "fig-0", only="rate"),
        Item("Definition 3", "none", code="qs.Mesh"),
    ]
    monkeypatch.setattr(overview, "items", lambda: {"coupled-cluster": listed})
    figures(FIGURE.replace("(data):", '(data):\n    yield Check("open", None, "")', 1), "--list")
    with pytest.raises(StorageError, match="fig-0"):
        write_gallery(tmp_path)
    making.ship(catalogue.find()[0])
    write_gallery(tmp_path)
    page = (tmp_path / "gallery.md").read_text("utf-8")
    assert re.findall(r"\| ([\w ]+) \|\n", page)[1:4] == ["undecided", "holds", "no claim"]
    assert "Fig. 1.** Finer meshes." in page
    assert r"**Claim (undecided).** The error of \<KL\|IJ>" in page
    assert "| size |\n| --- |\n| 8 |" in page


def test_only_a_change_of_the_computation_recomputes(figures):
    assert "computing" in figures(FIGURE).err
    assert "computing" not in figures(FIGURE.replace("[HEADING]", '["m", ]')).err
    assert "computing" in figures(FIGURE, "--recompute").err
    changed = figures(FIGURE.replace("= 1, ", "= 2.0, "))
    assert (changed.code, json.loads(changed.out)[0]["verdict"]) == (1, "contradicted")
    known = figures(FIGURE.replace("= 1, ", "= 2.0, ") + "DISPUTED = True")
    assert (known.code, json.loads(known.out)[0]["verdict"]) == (0, "contradicted")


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
