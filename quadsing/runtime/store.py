"""The cache: results on disk, under a key made from all that determines them.

Format 1. An entry is the file `<root>/format-1/<kind>/<SHA-256 of the key>.npz`. Its member
`__entry__` is UTF-8 JSON with the format, the key and the plain values, and perhaps the versions
and warnings of the run that made it; every other member is one array. Nothing is pickled. Entries
appear by an atomic rename, so runs may share a cache without locks. Each member is read to its
end and held against its checksum, and a damaged entry counts as absent.

A key holds contents, never names. When a stage's numbers are corrected, its `revision` is raised
for the inputs concerned. Their old entries are then passed over, and all others still serve.
"""

import dataclasses
import hashlib
import json
import os
import tempfile
import warnings
import zipfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeAlias, TypeGuard

import numpy as np
import platformdirs

from quadsing.arrays import Array
from quadsing.errors import InputTypeError, QuadsingWarning, StorageError, StorageWarning, heard
from quadsing.runtime.environment import variables
from quadsing.runtime.files import UNFINISHED, replacing
from quadsing.runtime.versions import versions

FORMAT = 1
_HEADER = "__entry__"

#: JSON values, arrays and dataclasses, nested freely.
Key: TypeAlias = Mapping[str, Any]


class Entry(dict[str, Any]):
    """Each value is a numeric array, or JSON in which numbers may be complex or infinite."""

    #: Those of the run that made it. The first release recorded none.
    versions: Mapping[str, str]
    warnings: Sequence[str]


def root() -> Path:
    """The cache folder: QUADSING_CACHE, or else the user's own."""
    return Path(
        os.environ.get("QUADSING_CACHE") or platformdirs.user_cache_dir("quadsing")
    ).expanduser()


def cached(
    kind: str, key: Key, compute: Callable[[], Mapping[str, Any]], revision: int = 0
) -> Entry:
    """The stored entry, computed and stored first if there is none. Either way it warns alike."""
    if (entry := load(kind, key, revision)) is not None:
        return entry
    with heard() as messages:
        values = compute()
    return save(kind, key, values, revision, messages)


def load(kind: str, key: Key | str, revision: int = 0) -> Entry | None:
    """The entry with this key or digest, its warnings repeated; None if absent or damaged."""
    path = _path(kind, key if isinstance(key, str) else digest(key, revision))
    try:
        with zipfile.ZipFile(path) as archive:
            header = json.loads(_member(archive, _HEADER).tobytes(), object_hook=_decode)
            if (header["format"], _hashed(header["key"])) != (FORMAT, path.stem):
                return None
            entry = _entry(header, {each: _member(archive, each) for each in header["arrays"]})
    except Exception:  # Damage raises anything, from SyntaxError to MemoryError.
        return None
    with suppress(OSError):
        os.utime(path)  # Pruning spares what was used last.
    for message in entry.warnings:
        warnings.warn(message, QuadsingWarning, stacklevel=3)
    return entry


def save(
    kind: str, key: Key, entry: Mapping[str, Any], revision: int = 0, messages: Sequence[str] = ()
) -> Entry:
    """Store `entry` and its warnings, or warn that this failed. Return it as `load` would."""
    arrays = {name: value for name, value in entry.items() if _is_numeric_array(value)}
    values = {name: value for name, value in entry.items() if name not in arrays}
    name = _canonical(key, revision)
    about = {"format": FORMAT, "key": name, "versions": versions(), "warnings": messages}
    header = json.dumps(about | {"arrays": list(arrays), "values": values}, default=_encode)
    members: dict[str, Any] = {_HEADER: np.frombuffer(header.encode(), dtype=np.uint8), **arrays}
    try:
        with replacing(_path(kind, _hashed(name))) as stream:
            np.savez(stream, allow_pickle=False, **members)
    except StorageError as error:
        warnings.warn(
            f"Cannot write to the cache {root()}: {getattr(error.__cause__, 'strerror', error)}. "
            "Results are not kept for later runs. Free some space, as with `quadsing cache "
            "--prune 1GB`, or set QUADSING_CACHE to another folder.",
            StorageWarning,
            stacklevel=1,
        )
    return _entry(json.loads(header, object_hook=_decode), arrays)


def discard(kind: str, key: Key, revision: int = 0) -> None:
    """Remove one entry, such as the checkpoint of an iteration that has finished."""
    with suppress(OSError):
        _path(kind, digest(key, revision)).unlink()


@contextmanager
def empty() -> Iterator[None]:
    """Run a block, and the processes that it starts, with a throw-away cache."""
    with (
        tempfile.TemporaryDirectory(prefix="quadsing-", ignore_cleanup_errors=True) as folder,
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


def digest(key: Key, revision: int = 0) -> str:
    """A name for a key that is the same in every process and on every machine."""
    return _hashed(_canonical(key, revision))


def _hashed(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def _path(kind: str, name: str) -> Path:
    return root() / f"format-{FORMAT}" / kind / f"{name}.npz"


def _canonical(key: Key, revision: int) -> str:
    revised = {**key, "__revision__": revision} if revision else key
    return json.dumps(revised, sort_keys=True, default=_identify)


def _member(archive: zipfile.ZipFile, name: str) -> Array:
    with archive.open(f"{name}.npy") as stream:
        array: Array = np.lib.format.read_array(stream, allow_pickle=False)
        # The checksum is tested at the member's end, which a damaged shape would stop short of.
        if stream.read(1):
            raise zipfile.BadZipFile(name)
    return array


def _entry(header: Mapping[str, Any], arrays: Mapping[str, Array]) -> Entry:
    entry = Entry(header["values"], **arrays)
    entry.versions, entry.warnings = header.get("versions", {}), header.get("warnings", [])
    return entry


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
