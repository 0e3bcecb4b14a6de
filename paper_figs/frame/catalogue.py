"""Finding the figures, in the modules of each paper's package.

A figure of a known kind is one variable, `fig_7 = comparison(...)`. A figure like no other is a
module: the first line of its docstring is its title, and it defines `CLAIM`, `compute`, `check`,
`draw` and perhaps `DIFFERENCES` and `DISPUTED`. The module `items` lists the paper's numbered items
as `ITEMS`.
"""

import importlib
import inspect
import pkgutil
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from types import ModuleType

from paper_figs.frame.figure import Item, PaperFigure
from quadsing.errors import InputError, choose

PAPERS = ("coupled_cluster", "inverse_volume", "staggered_mp2", "staggered_rpa", "short_range")


def find(names: Sequence[str] = ()) -> list[PaperFigure]:
    """The figures with these names, or all. A paper's name stands for all its figures.

    A numbered item, as in `coupled-cluster/lemma-16`, stands for the figures that check it.
    """
    figures = {figure.name: figure for paper in PAPERS for figure in _figures_of(paper)}
    chosen = [match for name in names for match in _matches(name, list(figures))] or figures
    return [figures[name] for name in dict.fromkeys(chosen)]


def items() -> dict[str, Sequence[Item]]:
    """Each paper's numbered items."""
    return {_name(x): importlib.import_module(f"paper_figs.{x}.items").ITEMS for x in PAPERS}


def _figures_of(paper: str) -> Iterator[PaperFigure]:
    package = importlib.import_module(f"paper_figs.{paper}")
    found: dict[str, PaperFigure] = {}
    for _, name, _ in pkgutil.iter_modules(package.__path__):
        module = importlib.import_module(f"{package.__name__}.{name}")
        found |= {key: x for key, x in vars(module).items() if isinstance(x, PaperFigure)}
        if hasattr(module, "CLAIM"):
            steps = module.compute, module.check, module.draw
            differences = getattr(module, "DIFFERENCES", "")
            figure = PaperFigure(_headline(module), module.CLAIM, *steps, differences)
            found[name] = replace(figure, disputed=getattr(module, "DISPUTED", False))
    for name in sorted(found, key=lambda name: re.sub(r"\d+", lambda n: n[0].zfill(4), name)):
        file = Path(package.__path__[0], "data", f"{_name(name)}.csv")
        yield replace(
            found[name], name=_name(f"{paper}/{name}"), paper=_headline(package), file=file
        )


def _matches(wanted: str, names: list[str]) -> list[str]:
    name = _name(wanted)
    if matches := [n for n in names if name in (n, n.replace("/", "-"), n.partition("/")[0])]:
        return matches
    matches = [n for n in names if name == n.partition("/")[2]]
    if len(matches) > 1:
        raise InputError(f"Several papers have a {wanted!r}. Choose from: {', '.join(matches)}.")
    return matches or _of_item(name, names) or [choose("figure", wanted, names)]


def _of_item(name: str, names: list[str]) -> list[str]:
    paper, _, label = name.partition("/")
    item = next((x for x in items().get(paper, ()) if _name(x.label) == label), None)
    if item and not item.figures:
        nearby = ", ".join(x for x in names if x.startswith(f"{paper}/"))
        raise InputError(
            f"{item.label} of {paper} makes no claim, and has no figure: see `{item.code}`. "
            f"That paper's figures are {nearby}."
        )
    return item.figures_in(paper) if item else []


def _name(text: str) -> str:
    return re.sub(r"[_. ]+", "-", text.lower())


def _headline(module: ModuleType) -> str:
    return (inspect.getdoc(module) or "").partition("\n")[0].rstrip(".")
