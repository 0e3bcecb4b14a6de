"""Finding the figures.

A figure is a module `paper_figs/<paper>/<name>.py`. The first line of its docstring is its title,
and it defines

    CLAIM        what the paper says that the figure shows
    DIFFERENCES  how ours departs from the paper's, if it does
    compute(size) -> Data
    check(data)   -> the Checks that decide the claim
    draw(data)    -> a Matplotlib figure

Modules whose names start with an underscore hold what a paper's figures share.
"""

import ast
import importlib
import inspect
import pkgutil
import re
from collections.abc import Sequence
from dataclasses import dataclass
from types import ModuleType

from quadsing.errors import InputError, choose

PAPERS = ("coupled_cluster", "inverse_volume", "staggered_mp2", "staggered_rpa", "short_range")


@dataclass(frozen=True)
class PaperFigure:
    """One figure or table, named as in `coupled-cluster/fig-vi-1`."""

    name: str
    module: ModuleType

    @property
    def title(self) -> str:
        return _headline(self.module)

    @property
    def paper(self) -> str:
        return _headline(importlib.import_module(self.module.__name__.rpartition(".")[0]))

    @property
    def claim(self) -> str:
        return " ".join(self.module.CLAIM.split())

    @property
    def differences(self) -> str:
        return " ".join(getattr(self.module, "DIFFERENCES", "").split())

    @property
    def stem(self) -> str:
        """The name of its files."""
        return self.name.replace("/", "-")

    @property
    def recipe(self) -> list[str]:
        """The code in its module that `compute` reaches: its data go stale when this changes."""
        statements = ast.parse(inspect.getsource(self.module)).body
        needed, reached = {"compute"}, []
        while found := [s for s in statements if s not in reached and _defines(s) & needed]:
            reached += found
            needed |= {n.id for s in found for n in ast.walk(s) if isinstance(n, ast.Name)}
        return [ast.unparse(statement) for statement in reached]

    def to_dict(self) -> dict[str, str]:
        fields = ("name", "title", "paper", "claim", "differences")
        return {field: getattr(self, field) for field in fields}


def find(names: Sequence[str] = ()) -> list[PaperFigure]:
    """The figures with these names, or all. A paper's name stands for all its figures."""
    modules = {
        _name(f"{paper}/{module}"): f"paper_figs.{paper}.{module}"
        for paper in PAPERS
        for module in _figure_modules(paper)
    }
    chosen = [match for name in names for match in _matches(name, list(modules))] or modules
    return [PaperFigure(n, importlib.import_module(modules[n])) for n in dict.fromkeys(chosen)]


def _figure_modules(paper: str) -> list[str]:
    package = importlib.import_module(f"paper_figs.{paper}")
    names = [m.name for m in pkgutil.iter_modules(package.__path__) if not m.name.startswith("_")]
    return sorted(names, key=lambda name: re.sub(r"\d+", lambda n: n[0].zfill(4), name))


def _matches(wanted: str, names: list[str]) -> list[str]:
    name = _name(wanted)
    if matches := [n for n in names if name in (n, n.replace("/", "-"), n.partition("/")[0])]:
        return matches
    matches = [n for n in names if name == n.partition("/")[2]]
    if len(matches) > 1:
        raise InputError(f"Several papers have a {wanted!r}. Choose from: {', '.join(matches)}.")
    return matches or [choose("figure", wanted, names)]


def _name(text: str) -> str:
    return re.sub(r"[_. ]+", "-", text.lower())


def _headline(module: ModuleType) -> str:
    return (inspect.getdoc(module) or "").partition("\n")[0].rstrip(".")


def _defines(statement: ast.stmt) -> set[str]:
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return {statement.name}
    names = (node for node in ast.walk(statement) if isinstance(node, ast.Name))
    return {name.id for name in names if isinstance(name.ctx, ast.Store)}
