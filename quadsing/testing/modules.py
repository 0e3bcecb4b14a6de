"""The lemmas that a user's module declares."""

import runpy
import sys
import traceback
from pathlib import Path

from quadsing.errors import InputError, StorageError
from quadsing.lemmas import catalogue
from quadsing.lemmas.lemma import Lemma

_ENDINGS = (".py", "/__init__.py")


def lemmas_in(source: str) -> list[Lemma]:
    """Run a Python file, or a module by its dotted name, and collect the lemmas that it names.

    They may stand alone, or in a list, a tuple or a dict. The papers' own are left out.
    """
    path = _located(source)
    sys.path[:0] = folders = [str(path.resolve().parent), str(Path.cwd())]
    try:
        names = runpy.run_path(str(path), run_name=path.stem)
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == str(path)]
        place = f"{path}, line {lines[-1]}" if lines else path
        raise InputError(f"{place}: {type(error).__name__}: {error}") from error
    finally:
        for folder in folders:
            sys.path.remove(folder)
    found: list[object] = []
    for value in names.values():
        items = list(value.values()) if isinstance(value, dict) else value
        found += items if isinstance(items, list | tuple) else [items]
    ours = [*catalogue.LEMMAS.values(), catalogue.VANISHING]
    lemmas = dict.fromkeys(x for x in found if isinstance(x, Lemma) and x not in ours)
    if not lemmas:
        raise InputError(f"{path} declares no lemma. Assign one, as in `claim = qs.Lemma(...)`.")
    return list(lemmas)


def _located(source: str) -> Path:
    path = Path(source).expanduser()
    if not source.endswith(".py") and not path.is_file():
        stem = Path(*source.split("."))
        files = (Path(root, f"{stem}{end}") for root in ("", *sys.path) for end in _ENDINGS)
        path = next((file for file in files if file.is_file()), path)
    if not path.is_file():
        raise StorageError(
            f"There is no file or module {source}. Give a Python file of lemmas, or the number of "
            "one of the papers' lemmas."
        )
    return path
