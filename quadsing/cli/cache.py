"""`quadsing cache`."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from quadsing.cli.output import Output
from quadsing.display import Table
from quadsing.errors import StorageError, choose


def cache(
    kinds: Annotated[
        list[str] | None, typer.Argument(metavar="KIND", help="Only these kinds of entry.")
    ] = None,
    clear: Annotated[bool, typer.Option("--clear", help="Delete the entries.")] = False,
) -> Output:
    """Show or clear the cache of results."""
    from quadsing.runtime import store
    from quadsing.runtime.memory import in_words

    files = store.contents()
    if kinds and files:
        files = {kind: files[choose("kind of entry", kind, files)] for kind in kinds}
    sizes = {kind: sum(map(_size, paths)) for kind, paths in files.items()}
    if clear:
        for paths in files.values():
            for path in paths:
                _delete(path)
    rows = [{"kind": kind, "entries": len(files[kind]), "bytes": sizes[kind]} for kind in files]
    table = Table(
        ("kind", "entries", "size"), [(k, len(files[k]), in_words(sizes[k])) for k in files]
    )
    total = f"{in_words(sum(sizes.values()))} {'cleared from' if clear else 'in'} {store.root()}"
    return Output(
        {"folder": store.root(), "format": store.FORMAT, "cleared": clear, "kinds": rows},
        [table, total] if files else [f"The cache in {store.root()} is empty."],
    )


def _size(path: Path) -> int:
    with suppress(FileNotFoundError):  # Another run may have just replaced it.
        return path.stat().st_size
    return 0


def _delete(path: Path) -> None:
    try:
        path.unlink(missing_ok=True)
    except OSError as error:
        raise StorageError(f"Cannot delete {path}: {error.strerror}. Check its owner.") from error
