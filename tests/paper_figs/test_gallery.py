"""The shipped data, and the page that is written from them."""

import re
from pathlib import Path

import pytest

from paper_figs.frame import catalogue, gallery, overview

DOCS = Path(__file__).parents[2] / "docs"


def numbered(kind, last):
    return [f"{kind} {n}" for n in range(1, last + 1)]


#: Counted in the papers. The first two number all their statements in one sequence.
STATEMENTS = {"coupled-cluster": 21, "inverse-volume": 22}
OTHERS = {
    "coupled-cluster": [
        "Fig. V.1",
        "Fig. VI.1",
        "Table V.1",
        "Table V.2",
        "Table B.1",
        "Table B.2",
    ],
    "inverse-volume": ["Fig. IV.1", "Table I.1"],
    "staggered-mp2": numbered("Fig.", 13),
    "staggered-rpa": numbered("Fig.", 9),
    "short-range": [*numbered("Fig.", 8), "Table 1", *numbered("Algorithm", 2)],
}


@pytest.fixture(scope="module")
def made():
    return gallery.gallery()


@pytest.mark.parametrize("paper", OTHERS)
def test_no_numbered_item_is_missing(paper):
    labels = [item.label for item in catalogue.items()[paper]]
    assert set(OTHERS[paper]) <= set(labels)
    numbers = {label.split()[1] for label in labels if label not in OTHERS[paper]}
    assert numbers >= {str(n) for n in range(1, STATEMENTS.get(paper, 0) + 1)}


def test_each_item_is_checked_or_implemented_and_each_doubt_is_explained(made):
    for entry in overview.entries(made):
        assert entry.figures or entry.item.code
        disputed = any(each.figure.disputed for each in entry.figures)
        assert disputed or entry.verdict != "contradicted", entry.item
        assert bool(entry.item.settle) == (entry.verdict == "undecided"), entry.item


def test_only_a_contradicted_figure_is_disputed(made):
    for each in made.values():
        assert each.figure.disputed == (each.verdict == "contradicted"), each.figure.name


def test_an_item_stands_for_its_figures():
    found = catalogue.find(["coupled-cluster/Lemma 16"])
    assert [figure.name.partition("/")[2] for figure in found] == ["lemmas-12-to-20", "table-v-1"]
    with pytest.raises(ValueError, match="5 of staggered-rpa makes no claim"):
        catalogue.find(["staggered-rpa/fig-5"])
    with pytest.raises(ValueError, match="Unknown figure"):
        catalogue.find(["coupled-cluster/lemma-17"])


def test_each_check_counts_towards_an_item(made):
    counted = {check for entry in overview.entries(made) for check in entry.checks}
    assert not {check for each in made.values() for check in each.checks} - counted


def test_the_page_has_every_figure_with_its_present_verdict(made):
    page = (DOCS / "gallery.md").read_text("utf-8")
    assert gallery.opening(made) in page, "Run `make figures`."
    assert re.findall(r'<a id="(.+)">', page) == [each.figure.stem for each in made.values()]
    pictures = {DOCS / name for name in re.findall(r"\]\((gallery/.+)\)", page)}
    assert pictures == set(DOCS.glob("gallery/*"))
