"""The code in the README and the manual runs, and what they point to exists."""

import pkgutil
import re
from contextlib import suppress
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

import quadsing as qs

ROOT = Path(__file__).parents[1]
PAGES = [*ROOT.glob("*.md"), *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(<!-- not run[^\n]*\n)?```python\n(.*?)```", re.DOTALL)


def code_of(page):
    return [code for skip, code in BLOCK.findall(page.read_text(encoding="utf-8")) if not skip]


@pytest.mark.parametrize("page", [p for p in PAGES if code_of(p)], ids=lambda page: page.name)
def test_code_runs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plt.switch_backend("agg")
    namespace = {"qs": qs}
    for code in code_of(page):
        exec(compile(code, page.name, "exec"), namespace)
    plt.close("all")
    assert len(namespace) > 2


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_named_tests_exist(page):
    text = page.read_text(encoding="utf-8")
    links = re.findall(r"\]\((?!http)([^)#]+)", text)
    assert [link for link in links if not (page.parent / link).exists()] == []
    tests = "\n".join(f"{p.name} {p.read_text('utf-8')}" for p in ROOT.glob("tests/**/test_*.py"))
    assert [name for name in re.findall(r"`(test_[\w.]+)`", text) if name not in tests] == []


def resolves(name):
    """Whether a dotted name is code, written from one of the places that the pages start from."""
    for start in ("", "quadsing.", "chem.", "chem.short_range."):
        with suppress(ImportError, AttributeError):
            return pkgutil.resolve_name(start + re.sub(r"^qs\.", "quadsing.", name)) is not None
    return False


@pytest.mark.parametrize("page", ["papers.md", "short-range.md", "architecture.md"])
def test_code_that_a_table_names_exists(page):
    lines = (ROOT / "docs" / page).read_text(encoding="utf-8").splitlines()
    names = re.findall(r"`(\w+(?:\.\w+)+)`", "\n".join(x for x in lines if x.startswith("|")))
    assert [name for name in names if not name.endswith(".py") and not resolves(name)] == []
    assert names
    assert not resolves("methods.no_such_module")
