"""A study's TOML file. Every name in it is checked before any work starts."""

import tomllib
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, TypeVar, cast

from quadsing.errors import InputError, choose
from quadsing.lattices.axes import axis_numbers, shape_along
from quadsing.runtime.files import read_text
from quadsing.studies.study import Study
from quadsing.tables import cells

T = TypeVar("T")
S = TypeVar("S", bound=Study)

MAX_BYTES = 1_000_000
MAX_POINTS = 100_000
MAX_SIDE = 100_000
_IN_WORDS: dict[type, str] = {
    str: "text in quotes",
    bool: "true or false",
    int: "a whole number",
    float: "a number",
    list: "a list",
    dict: "a table",
}


def read_study(path: Path, kind: type[S]) -> S:
    """Read a study of some `kind`. Files that it names are found relative to its own folder."""
    text = read_text(path, "study", MAX_BYTES).replace("\N{NO-BREAK SPACE}", " ")
    try:
        study = _study(tomllib.loads(text), path, kind)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    except (ValueError, RecursionError) as error:
        raise InputError(
            f'{path} is not valid TOML: {error}. Write lines such as meshes = [2, "4x4x2"], '
            "with straight quotes and with / in paths, and save it as UTF-8."
        ) from error
    if study.size > MAX_POINTS:
        raise InputError(f"{path} has {study.size} points, above {MAX_POINTS}. Split the study.")
    return study


def _study(document: Mapping[str, Any], path: Path, kind: type[S]) -> S:
    keys = ("title", "systems", "meshes", "axes", *kind.settings())
    for key in document:
        choose("key", key, (*keys, *kind.shared))
    shared: dict[str, Any] = {
        key: typed(key, document[key], of) for key, of in kind.shared.items() if key in document
    }

    def each(key: str, read: Callable[[Any], T], default: object = None) -> Iterator[T]:
        value = document.get(key, default)
        if value is None or value == []:
            raise InputError(f"The study lists no {key}. Add `{key} = [...]` above [[systems]].")
        return map(read, value if isinstance(value, list) else [value])

    systems: dict[str, Any] = {}
    for entry in each("systems", lambda s: {"source": s} if isinstance(s, str) else s):
        table = typed("a system", entry, dict)
        if astray := [key for key in keys if key in table]:
            raise InputError(
                f"`{astray[0]}` stands inside a system. Move it above the first [[systems]]."
            )
        usual, source = kind.source(shared | table, path.parent)
        name = typed("name", table.get("name", usual), str)
        if systems.setdefault(name, source) != source:
            raise InputError(f"Two systems are called {name!r}. Give each its own `name`.")
    axes = typed("axes", document.get("axes", "xyz"), str)
    return kind(
        typed("title", document.get("title", path.stem), str),
        systems,
        *(tuple(dict.fromkeys(each(key, **how))) for key, how in kind.settings().items()),
        meshes=tuple(dict.fromkeys(each("meshes", lambda mesh: _shape(mesh, axes)))),
    )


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


def typed(what: str, value: object, kind: type[T] | tuple[type[T], ...]) -> T:
    kinds = kind if isinstance(kind, tuple) else (kind,)
    if type(value) not in kinds:
        wanted = " or ".join(_IN_WORDS[each] for each in kinds)
        raise InputError(f"The value {value!r} does not suit {what}. Give {wanted}.")
    return cast(T, value)
