"""Reading text as people save it, and writing a file so that it is complete or unchanged."""

import codecs
import os
import re
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from quadsing.errors import InputError, StorageError
from quadsing.runtime.memory import in_words

#: The ending of a file that is still being written, or whose writer was killed.
UNFINISHED = ".unfinished"

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def read_text(path: Path, what: str, limit: int) -> str:
    """A text file of at most `limit` bytes, in any Unicode encoding or else Windows-1252.

    Lines end in "\\n". `what` names the kind of file in messages.
    """
    try:
        with path.open("rb") as stream:
            raw = stream.read(limit + 1)
    except OSError as error:
        raise StorageError(
            f"Cannot read the {what} {path}: {error.strerror}. Check the path."
        ) from error
    if len(raw) > limit:
        raise InputError(
            f"{path} is larger than {in_words(limit)}, the limit for a {what}. "
            "Check that it is the right file."
        )
    text = _decode(raw).replace("\ufeff", "").rstrip("\x1a\0")
    if "\0" in text:
        raise InputError(f"{path} is not a text file. Save the {what} as plain text.")
    return re.sub(r"\r{1,2}\n|\r", "\n", text)


def _decode(raw: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if raw.startswith(mark):
            return raw.decode(encoding, errors="replace")
    # Without a mark, UTF-16 shows in the zero half of every Latin letter and digit.
    for encoding, high_bytes in (("utf-16-le", raw[1::2]), ("utf-16-be", raw[::2])):
        if high_bytes.count(0) > len(raw) / 4:
            return raw.decode(encoding, errors="replace")
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return raw.decode("cp1252", errors="replace")


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A stream whose contents take the place of `path` once they are all on disk."""
    draft = path.with_name(f"{path.name}.{uuid.uuid4().hex[:12]}{UNFINISHED}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("wb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(path)
    except OSError as error:
        raise _unwritable(path, error) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def write_text(path: Path, text: str) -> None:
    """Replace `path` by `text` in UTF-8."""
    with replacing(path) as stream:
        stream.write(text.encode())


def make_folder(path: Path) -> None:
    """Create an output folder and try it, so that a long job fails before it starts."""
    try:
        path.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=path).close()
    except OSError as error:
        raise _unwritable(path, error) from error


def _unwritable(path: Path, error: OSError) -> StorageError:
    if isinstance(error, FileExistsError | NotADirectoryError):
        return StorageError(
            f"Cannot write {path}: a file is in its folder's place. Choose another."
        )
    return StorageError(
        f"Cannot write {path}: {error.strerror or error}. Earlier results are intact. "
        "Free some space or choose another folder."
    )
