"""Mesh sizes as they are typed after --sizes."""

import re
import unicodedata

from quadsing.errors import InputError


def sizes_in(text: str) -> list[int]:
    """The sizes in "2,3,4", "2 3 4" or "2-4"."""
    sizes: list[int] = []
    for item in re.split(r"[,;\s]+", unicodedata.normalize("NFKC", text).strip(" [](),")):
        match = re.fullmatch(r"([0-9]{1,9})|([0-9]{1,5})(?:[-–−]|\.\.)([0-9]{1,5})", item)
        ends = [int(end) for end in match.groups() if end] if match else [0]
        if not 0 < ends[0] <= ends[-1]:
            raise InputError(
                f"{item!r} is no mesh size. List points per axis, as in --sizes 2,3,4 or "
                "--sizes 2-6."
            )
        sizes += range(ends[0], ends[-1] + 1)
    return sizes
