import csv
import html
import io
import re

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from quadsing import Convergence
from quadsing.display import Table, escape_markdown
from quadsing.reports.documents import to_csv
from quadsing.reports.html import Section, picture_of, write_report

NAME = '"><img src=x> & $\\frac{a$'


@pytest.mark.parametrize("text", ["=1+1", "+x", "-x", "@x", " =x", "\t=x"])
def test_text_is_no_formula_in_a_spreadsheet_and_numbers_stay_numbers(text):
    rows = [{text: text}, {"energy": -0.1 - 0.2, "name": 'a,"b"\nc'}]
    header, first, second = csv.reader(io.StringIO(to_csv(rows), newline=""))
    assert header[0] == first[0] == f"'{text}"
    assert (float(second[1]), second[2]) == (-0.1 - 0.2, 'a,"b"\nc')


def test_a_report_holds_its_pictures_and_names_stay_text(tmp_path):
    record = Convergence.from_values([2, 4, 8], [1 / 2, 1 / 4, 1 / 8], 1, exact=0, label=NAME)
    section = Section(NAME, [NAME, Table([NAME], [[NAME]])], [picture_of(NAME, record, record)])
    write_report(tmp_path / "report.html", NAME, [section])
    page = (tmp_path / "report.html").read_text("utf-8")
    (source,) = re.findall(r"<(?:img|link|script) \w+=(.{20})", page)
    assert source.startswith('"data:image/svg+xml')
    assert page.count("&#34;&gt;&lt;img src=x&gt; &amp;") == 8 + 6  # and one for each value


def test_a_markdown_cell_stays_one_cell():
    line = Table(["term"], [["<KL|IJ>\n`a*b`"]]).markdown().splitlines()[-1]
    assert line == r"| \<KL\|IJ> `a*b` |"


@settings(max_examples=300)
@given(st.lists(st.sampled_from([*"\\|<>*_~#-+=[]()!&:.$ a1", "&lt;", "``"]), min_size=1))
@example(["[link](x) ![picture](x) __bold__ ~~struck~~ &copy; <b>"])
@example(["1. item"])
def test_markdown_shows_text_as_it_was_written(parts):
    text = " ".join("".join(parts).split()) or "a"
    renderer = MarkdownIt("commonmark").enable(["table", "strikethrough"])
    for page, tag in (escape_markdown(text), "p"), (Table(["h"], [[text]]).markdown(), "td"):
        (shown,) = re.findall(f"<{tag}>([^<]*)</{tag}>", renderer.render(page))
        assert html.unescape(shown) == text


def test_a_label_that_starts_with_an_underscore_stays_in_the_legend():
    record = Convergence.from_values([2, 4, 8], [1 / 2, 1 / 4, 1 / 8], 1, exact=0, label="_mine")
    (ax,) = picture_of("", record).figure.axes
    assert any("_mine" in text.get_text() for text in ax.get_legend().get_texts())


def test_a_repeated_remark_is_one_footnote():
    table, *notes = Table(["n", "note"], [[1, "odd"], [2, ""], [3, "odd"]]).with_footnotes()
    assert (table.rows, notes) == ([[1, "[1]"], [2, ""], [3, "[1]"]], ["[1] odd"])


def test_rates_get_raised_exponents_and_nothing_else_becomes_markup(tmp_path):
    text = "m^-1.5 (Nk^-1/2) <sup>x</sup>"
    write_report(tmp_path / "report.html", "", [Section("", [text, Table([""], [[text]])])])
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert page.count("m<sup>−1.5</sup> (Nk<sup>−1/2</sup>) &lt;sup&gt;x&lt;/sup&gt;") == 2
