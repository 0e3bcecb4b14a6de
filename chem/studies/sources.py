"""Where a study's system comes from: a preset, a file, or the parameters of a model."""

import inspect
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from chem.systems.base import System
from chem.systems.model import gaussian_model
from chem.systems.presets import POTENTIALS, PRESETS, load_system
from quadsing.errors import InputError, choose
from quadsing.studies.reader import typed

#: The keywords of `load_system`, and all keys of a system, with their types.
_CHOICES = {"frozen": (int, list), "auxbasis": str, "lindep": (float, int), "primitive": bool}
_CHOICES |= {"fitting": str, "tolerance": (float, int)}
_TEXTS = "name", "source", "basis", "pseudo", "potential"
_KEYS: dict[str, Any] = dict.fromkeys(_TEXTS, str) | {"model": dict} | _CHOICES


@dataclass(frozen=True)
class Source:
    origin: str | Path | Mapping[str, Any]
    basis: str | None = None
    pseudo: str | None = None
    potential: str | None = None
    choices: Mapping[str, Any] = field(default_factory=dict)

    def system(self) -> System:
        if isinstance(self.origin, Mapping):
            return gaussian_model(**self.origin)
        return load_system(self.origin, self.basis, self.pseudo, self.potential, **self.choices)


def read_source(table: Mapping[str, Any], folder: Path) -> tuple[str, Source]:
    for key, value in table.items():
        typed(key, value, _KEYS[choose("key of a system", key, _KEYS)])
    if "model" in table and set(table) <= {"name", "model"}:
        for key in table["model"]:
            choose("key of a model", key, inspect.signature(gaussian_model).parameters)
        return "model", Source(table["model"])
    if "model" in table or "source" not in table:
        raise InputError(
            f"The system {dict(table)} is unclear. Give either a `source`, which is a preset or a "
            "file, or a `model` with nothing but a `name` beside it."
        )
    choose("potential", table.get("potential", "scf"), POTENTIALS)
    settings = table.get("basis"), table.get("pseudo"), table.get("potential")
    choices = {key: table[key] for key in _CHOICES if key in table}
    return table["source"], Source(_locate(table["source"], folder), *settings, choices)


def _locate(name: str, folder: Path) -> str | Path:
    """The preset of this name, or else the file, relative to `folder`."""
    if name.lower() in PRESETS:
        return name.lower()
    path = folder.absolute() / os.path.expanduser(name)
    if os.path.isfile(path):
        return path
    if Path(name).suffix or Path(name).name != name or "CAR" in name:
        raise InputError(f"There is no file {path}. Paths start from the study's own folder.")
    return choose("preset", name, PRESETS)
