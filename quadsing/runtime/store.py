"""The cache: results on disk, under a key made from all that determines them.

Format 1. An entry is the file `<root>/format-1/<kind>/<SHA-256 of the key>.npz`. Its member
`__entry__` is UTF-8 JSON with the format, the key and the plain values; every other member is
one array. Nothing is pickled. Entries appear by an atomic rename, so runs may share a cache
without locks, and the archive's checksums expose a damaged one, which then counts as absent.
"""

import dataclasses
import hashlib
import json
import os
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeAlias, TypeGuard

import numpy as np
import platformdirs

from quadsing.arrays import Array
from quadsing.errors import InputTypeError
from quadsing.runtime.environment import variables
from quadsing.runtime.files import UNFINISHED, replacing

FORMAT = 1
_HEADER = "__entry__"
_DAMAGE = (OSError, EOFError, ValueError, KeyError, RuntimeError, zipfile.BadZipFile, zlib.error)

#: JSON values, arrays and dataclasses, nested freely.
Key: TypeAlias = Mapping[str, Any]
#: Each value is a numeric array, or JSON in which numbers may be complex or infinite.
Entry: TypeAlias = dict[str, Any]


def root() -> Path:
    """The cache folder: QUADSING_CACHE, or else the user's own."""
    return Path(
        os.environ.get("QUADSING_CACHE") or platformdirs.user_cache_dir("quadsing")
    ).expanduser()


def cached(kind: str, key: Key, compute: Callable[[], Mapping[str, Any]]) -> Entry:
    """The stored entry, computed and stored first if there is none."""
    entry = load(kind, key)
    return save(kind, key, compute()) if entry is None else entry


def load(kind: str, key: Key | str) -> Entry | None:
    """The entry with this key, or this digest of a key; None if it is absent or damaged."""
    try:
        with _path(kind, key).open("rb") as stream, np.lib.npyio.NpzFile(stream) as archive:
            header = json.loads(archive[_HEADER].tobytes(), object_hook=_decode)
            arrays = {name: archive[name] for name in header["arrays"]}
            return {**header["values"], **arrays} if header["format"] == FORMAT else None
    except _DAMAGE:
        return None


def save(kind: str, key: Key, entry: Mapping[str, Any]) -> Entry:
    """Store `entry` in place of any earlier one. Return it as `load` would, tuples as lists."""
    arrays: Entry = {name: value for name, value in entry.items() if _is_numeric_array(value)}
    values = {name: value for name, value in entry.items() if name not in arrays}
    header = json.dumps(
        {"format": FORMAT, "key": _canonical(key), "arrays": list(arrays), "values": values},
        default=_encode,
    )
    members: Entry = {_HEADER: np.frombuffer(header.encode(), dtype=np.uint8), **arrays}
    with replacing(_path(kind, key)) as stream:
        np.savez(stream, allow_pickle=False, **members)
    return {**json.loads(header, object_hook=_decode)["values"], **arrays}


def discard(kind: str, key: Key) -> None:
    """Remove one entry, such as the checkpoint of an iteration that has finished."""
    with suppress(OSError):
        _path(kind, key).unlink()


@contextmanager
def empty() -> Iterator[None]:
    """Run a block, and the processes that it starts, with a throw-away cache."""
    with (
        tempfile.TemporaryDirectory(prefix="quadsing-") as folder,
        variables(QUADSING_CACHE=folder),
    ):
        yield


def contents() -> dict[str, list[Path]]:
    """The files of each kind, with any that a killed run left unfinished."""
    files: dict[str, list[Path]] = {}
    for ending in (".npz", UNFINISHED):
        for path in (root() / f"format-{FORMAT}").glob(f"*/*{ending}"):
            files.setdefault(path.parent.name, []).append(path)
    return dict(sorted(files.items()))


def digest(key: Key) -> str:
    """A name for a key that is the same in every process and on every machine."""
    return hashlib.sha256(_canonical(key).encode()).hexdigest()


def _path(kind: str, key: Key | str) -> Path:
    name = key if isinstance(key, str) else digest(key)
    return root() / f"format-{FORMAT}" / kind / f"{name}.npz"


def _canonical(key: Key) -> str:
    return json.dumps(key, sort_keys=True, default=_identify)


def _is_numeric_array(value: object) -> TypeGuard[Array]:
    return isinstance(value, np.ndarray) and not value.dtype.hasobject


def _identify(part: object) -> object:
    if _is_numeric_array(part):
        content = hashlib.sha256(np.ascontiguousarray(part).data).hexdigest()
        return {"shape": part.shape, "dtype": part.dtype.str, "sha256": content}
    if dataclasses.is_dataclass(part):
        return {field.name: getattr(part, field.name) for field in dataclasses.fields(part)}
    return _encode(part)


def _encode(value: object) -> object:
    if isinstance(value, complex):
        return {"__complex__": [value.real, value.imag]}
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):
        return dict(value)
    raise InputTypeError(f"The cache cannot hold {value!r}. Use arrays, numbers and text.")


def _decode(value: dict[str, Any]) -> object:
    return complex(*value["__complex__"]) if "__complex__" in value else value
