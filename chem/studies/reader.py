"""A study's TOML file. Every name in it is checked before any work starts."""

import inspect
import tomllib
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from chem.methods.options import CORRECTIONS, MADELUNG, method_name
from chem.studies.sources import Source, locate
from chem.studies.study import Study
from chem.systems.model import gaussian_model
from chem.systems.presets import POTENTIALS
from chem.tables import cells
from quadsing.errors import InputError, choose
from quadsing.lattices.axes import axis_numbers, shape_along
from quadsing.runtime.files import read_text

T = TypeVar("T")

MAX_BYTES = 1_000_000
MAX_POINTS = 100_000
MAX_SIDE = 100_000
_KEYS = ("title", "systems", "methods", "meshes", "axes", "madelung", "staggered", "corrections")
_SYSTEM_KEYS = ("name", "source", "basis", "pseudo", "potential", "model")


def read_study(path: Path) -> Study:
    """Read a study. Files that it names are found relative to its own folder."""
    text = read_text(path, "study", MAX_BYTES).replace("\N{NO-BREAK SPACE}", " ")
    try:
        study = _study(tomllib.loads(text), path)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    except (ValueError, RecursionError) as error:
        raise InputError(
            f'{path} is not valid TOML: {error}. Write lines such as methods = ["mp2", "ccd"], '
            "with straight quotes and with / in paths, and save it as UTF-8."
        ) from error
    if study.size > MAX_POINTS:
        raise InputError(f"{path} has {study.size} points, above {MAX_POINTS}. Split the study.")
    return study


def _study(document: Mapping[str, Any], path: Path) -> Study:
    for key in document:
        choose("key", key, _KEYS)

    def each(key: str, read: Callable[[Any], T], default: object = None) -> tuple[T, ...]:
        return tuple(dict.fromkeys(map(read, _listed(document, key, default))))

    axes = _typed("axes", document.get("axes", "xyz"), str)
    return Study(
        _typed("title", document.get("title", path.stem), str),
        _systems(_listed(document, "systems"), path.parent),
        each("methods", method_name),
        each("madelung", lambda name: choose("madelung setting", name, MADELUNG), "both"),
        each("staggered", lambda value: _typed("staggered", value, bool), False),
        each("corrections", _correction, "none"),
        each("meshes", lambda mesh: _shape(mesh, axes)),
    )


def _listed(document: Mapping[str, Any], key: str, default: object = None) -> list[Any]:
    """A single value stands for a list of one."""
    value = document.get(key, default)
    if value is None or value == []:
        raise InputError(f"The study lists no {key}. Add `{key} = [...]` above any [[systems]].")
    return value if isinstance(value, list) else [value]


def _shape(mesh: object, axes: str) -> tuple[int, ...]:
    """The shape that "4x4x2" or [4, 4, 2] is, or that the size 4 has on the sampled `axes`."""
    text = "x".join(map(str, mesh)) if isinstance(mesh, list) else str(mesh)
    counts = cells.mesh(cells.normalise(text).strip()) or ()
    if len(counts) not in (1, 3) or max(counts) > MAX_SIDE:
        raise InputError(
            f'{mesh!r} is no mesh. Give a size such as 4, or a shape such as "4x4x2", with 1 to '
            f"{MAX_SIDE} points an axis."
        )
    return counts if len(counts) == 3 else shape_along(axis_numbers(axes), counts[0])


def _correction(name: object) -> str | None:
    return None if name == "none" else choose("correction", name, ("none", *CORRECTIONS))


def _systems(entries: list[Any], folder: Path) -> dict[str, Source]:
    systems: dict[str, Source] = {}
    for entry in entries:
        table = {"source": entry} if isinstance(entry, str) else _typed("a system", entry, dict)
        source = _source(table, folder)
        name = table.get("name", table.get("source", "model"))
        if systems.setdefault(name, source) != source:
            raise InputError(f"Two systems are called {name!r}. Give each its own `name`.")
    return systems


def _source(table: Mapping[str, Any], folder: Path) -> Source:
    for key, value in table.items():
        if key in _KEYS:
            raise InputError(
                f"`{key}` stands inside a system. Move it above the first [[systems]]."
            )
        _typed(choose("key of a system", key, _SYSTEM_KEYS), value, dict if key == "model" else str)
    if "model" in table and set(table) <= {"name", "model"}:
        for key in table["model"]:
            choose("key of a model", key, inspect.signature(gaussian_model).parameters)
        return Source(table["model"])
    if "model" in table or "source" not in table:
        raise InputError(
            f"The system {dict(table)} is unclear. Give either a `source`, which is a preset or a "
            "file, or a `model` with nothing but a `name` beside it."
        )
    choose("potential", table.get("potential", "scf"), POTENTIALS)
    settings = (table.get(key) for key in ("basis", "pseudo", "potential"))
    return Source(locate(table["source"], folder), *settings)


def _typed(what: str, value: object, kind: type[T]) -> T:
    if not isinstance(value, kind):
        wanted = {"str": "text in quotes", "bool": "true or false", "dict": "a table"}
        raise InputError(f"The value {value!r} does not suit {what}. Give {wanted[kind.__name__]}.")
    return value
