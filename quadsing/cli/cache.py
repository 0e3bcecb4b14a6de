"""`quadsing cache`."""

import re
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from quadsing.cli.output import Output
from quadsing.display import Table
from quadsing.errors import InputError, StorageError, choose


def cache(
    kinds: Annotated[
        list[str] | None, typer.Argument(metavar="KIND", help="Only these kinds of entry.")
    ] = None,
    clear: Annotated[bool, typer.Option("--clear", help="Delete the entries.")] = False,
    prune: Annotated[
        str | None,
        typer.Option(
            metavar="SIZE", help="Delete those unused for longest, down to a size such as 2GB."
        ),
    ] = None,
) -> Output:
    """Show, prune or clear the cache of results."""
    from quadsing.runtime import store
    from quadsing.runtime.memory import in_words

    if clear and prune is not None:
        raise InputError("--clear deletes all entries, and --prune only some. Give one of the two.")
    room = None if prune is None else _bytes_in(prune)
    files = store.contents()
    if kinds and files:
        files = {kind: files[choose("kind of entry", kind, files)] for kind in kinds}
    sizes = _sizes_by_last_use([path for paths in files.values() for path in paths])
    before = left = sum(sizes.values())
    for path in list(sizes):
        if clear:
            _delete(path)
        elif room is not None and left > room:
            _delete(path)
            left -= sizes.pop(path)
    listed = {kind: [sizes[p] for p in paths if p in sizes] for kind, paths in files.items()}
    rows = [{"kind": kind, "entries": len(s), "bytes": sum(s)} for kind, s in listed.items() if s]
    table = [(kind, len(s), in_words(sum(s))) for kind, s in listed.items() if s]
    total = f"{in_words(left)} {'cleared from' if clear else 'in'} {store.root()}"
    total += f", after pruning {in_words(before - left)}" * (prune is not None)
    about = {"folder": store.root(), "format": store.FORMAT, "cleared": clear}
    return Output(
        about | {"pruned": before - left, "kinds": rows},
        [Table(("kind", "entries", "size"), table), total]
        if files
        else [f"The cache in {store.root()} is empty."],
    )


def _bytes_in(text: str) -> float:
    match = re.fullmatch(r"(\d{1,15}(?:\.\d+)?) ?(?:([kmgt])(i?))?b?", text.strip().lower())
    if not match or (match[0] == match[1] and float(match[1])):  # 5 may mean 5GB
        raise InputError(f"{text!r} is no size. Write it with its unit, as in --prune 500MB.")
    return float(float(match[1]) * (1024 if match[3] else 1000) ** " kmgt".index(match[2] or " "))


def _sizes_by_last_use(paths: list[Path]) -> dict[Path, int]:
    found = {}
    for path in paths:
        with suppress(FileNotFoundError):  # Another run may have just replaced it.
            found[path] = path.stat()
    return {path: found[path].st_size for path in sorted(found, key=lambda p: found[p].st_mtime)}


def _delete(path: Path) -> None:
    try:
        path.unlink(missing_ok=True)
    except OSError as error:
        raise StorageError(f"Cannot delete {path}: {error.strerror}. Check its owner.") from error
