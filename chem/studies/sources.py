"""Where a study's system comes from: a preset, a file, or the parameters of a model."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from chem.systems.base import System
from chem.systems.model import gaussian_model
from chem.systems.presets import PRESETS, load_system
from quadsing.errors import InputError, choose


@dataclass(frozen=True)
class Source:
    """A system that has been named but not yet built."""

    origin: str | Path | Mapping[str, Any]
    basis: str | None = None
    pseudo: str | None = None
    potential: str | None = None

    def system(self) -> System:
        if isinstance(self.origin, Mapping):
            return gaussian_model(**self.origin)
        return load_system(self.origin, self.basis, self.pseudo, self.potential)


def locate(name: str, folder: Path) -> str | Path:
    """The preset of this name, or else the file, relative to `folder`."""
    if name.lower() in PRESETS:
        return name.lower()
    path = folder.absolute() / os.path.expanduser(name)
    if os.path.isfile(path):
        return path
    if Path(name).suffix or Path(name).name != name or "CAR" in name:
        raise InputError(f"There is no file {path}. Paths start from the study's own folder.")
    return choose("preset", name, PRESETS)
