"""The check that `make notebooks` runs catches a stale output, and passes mere rounding."""

import runpy
from pathlib import Path
from types import SimpleNamespace

import pytest

pytest.importorskip("nbclient")  # It is in the extra `dev`.
nbformat = pytest.importorskip("nbformat")

ROOT = Path(__file__).parents[2]
check = SimpleNamespace(**runpy.run_path(str(ROOT / ".ci" / "notebooks.py")))
CELLS = [
    "import runpy\nlibrary = runpy.run_path('library.py')",
    "print(library['verdict'])",
    "library['mean']",
    "import matplotlib.pyplot as plt\nplt.rc('font', size=library['font'])\n"
    "plt.loglog([8, 16, 32], [m ** -library['rate'] for m in (8, 16, 32)]);",
    "import ipywidgets\nipywidgets.IntSlider()",
]


def notebook_of(cells, folder):
    path = folder / "example.ipynb"
    nbformat.write(nbformat.v4.new_notebook(cells=[*map(nbformat.v4.new_code_cell, cells)]), path)
    return str(path)


def test_a_changed_library_makes_words_numbers_and_pictures_stale(tmp_path, capsys):
    path, library = notebook_of(CELLS, tmp_path), tmp_path / "library.py"
    library.write_text("verdict, mean, rate, font = 'sharp', 0.1 + 0.2, 1, 10")
    assert check.main(["--refresh", path]) == 0
    stored = Path(path).read_text()
    assert "image/png" in stored
    assert "widget-view" not in stored

    library.write_text("verdict, mean, rate, font = 'sharp', 0.3, 1 + 1e-12, 14")
    assert check.main([path]) == 0

    library.write_text("verdict, mean, rate, font = 'slower', 0.3001, 1.05, 10")
    assert check.main([path]) == 1
    told = capsys.readouterr().out
    assert [f"cell {n} is stale" in told for n in range(1, 6)] == [False, True, True, True, False]
    assert Path(path).read_text() == stored


@pytest.mark.parametrize(
    ("code", "words"),
    [
        (
            "import sys, warnings\nwarnings.warn('careful')\nprint(sys.executable)",
            ["warns", "path"],
        ),
        ("1 / 0", ["ZeroDivisionError"]),
    ],
)
def test_a_flawed_run_is_not_stored(code, words, tmp_path, capsys):
    path = notebook_of([code], tmp_path)
    assert check.main(["--refresh", path]) == 1
    told = capsys.readouterr().out
    assert all(word in told for word in words)
    assert nbformat.read(path, 4).cells[0].outputs == []


@pytest.mark.parametrize(
    ("old", "new", "same"),
    [
        ("rate 1.00 ± 0.02", "rate 0.99 ± 0.03", True),
        ("rate 1.00 ± 0.02", "rate 1.02 ± 0.02", False),
        ("true error -3.3e-15", "true error 1.1e-13", True),
        ("true error 3.3e-15", "true error 1.1e-09", False),
        ("9.99e-01", "1.00e+00", True),
        ("-0.00e0", "0.00e0", True),
        ("20 sharp", "19 sharp", False),
        ("m^-1", "m^1", False),
        ("order 2", "order 2.5", False),
        ("sharp", "sharp, with a note", False),
    ],
)
def test_only_rounding_may_differ(old, new, same):
    assert check.agree(old, new) is same


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda p: p.stem)
def test_a_visitor_sees_a_picture_and_no_broken_widget(path):
    cells = nbformat.read(path, 4).cells
    kinds = {kind for c in cells for out in c.get("outputs", []) for kind in out.get("data", {})}
    assert {"image/png"} <= kinds <= set(check.KEPT)
    assert path.name in (path.parent / "README.md").read_text("utf-8")
