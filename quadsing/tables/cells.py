"""The ways in which people write a number and a mesh."""

import math
import re
import unicodedata

_SIGNS = str.maketrans(
    dict.fromkeys("−–—‒‐‑", "-")
    | dict.fromkeys("×✕⨯", "x")
    | dict.fromkeys("“”„", '"')
    | dict.fromkeys("\u200b\u200e\u200f\u2060", "")
    | {"’": "'"}
)
_NUMBER = re.compile(
    r"(?P<sign>[+-]?) ?(?P<digits>[.,]?\d(?:[\d.,']| (?=\d{3}))*)"
    r"(?:(?:[ed]| ?[x*] ?10\^)(?P<power>[+-]?\d{1,3}))?"
    r"(?:\(\d+\))?",
    re.IGNORECASE,
)
_GROUPED = r"[1-9]\d{0,2}(?:[.,' ]\d{3})+"


def normalise(line: str) -> str:
    """Plain signs, digits and spaces, with a mesh such as (4, 4, 4) or 4 × 4 × 4 as one word."""
    line = re.sub("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+", r"^\g<0>", line)
    line = unicodedata.normalize("NFKC", line).translate(_SIGNS)
    line = re.sub(r"[(\[] *(\d+)[,; ]+(\d+)[,; ]+(\d+) *[)\]]", r"\1x\2x\3", line)
    return re.sub(r"(?<=\d) ?(?:[xX*]|\\times) ?(?=\d)", "x", line)


def number(cell: str) -> float | None:
    """The value of 1.5e-3, 1,5D-03, -1,234.5, 1.5x10^-3 or (1.5)."""
    if accounting := re.fullmatch(r"\(([\d.,]+)\)|([\d.,]+)-", cell):
        cell = f"-{accounting[1] or accounting[2]}"
    match = _NUMBER.fullmatch(cell.removeprefix("'"))
    if match is None:
        return None
    parts = re.fullmatch(rf"(\d*|{_GROUPED}?)(?:([.,])([\d ]*))?", match["digits"])
    if parts is None or (parts[2] and parts[2] in parts[1]):
        return None
    whole, fraction = (re.sub(r"\D", "", part or "") for part in (parts[1], parts[3]))
    value = float(f"{match['sign']}{whole}.{fraction}e{match['power'] or 0}")
    return value if math.isfinite(value) else None


def mesh(cell: str) -> tuple[int, ...] | None:
    """The counts in 4x4x4, 4 4 4, 4,4,4 or 4^3; or the single count in 4, 4.0 or Nk=64."""
    cell = re.sub(r"(?i)^(?:'|(?:n_?k|[mnk]) ?= ?)", "", cell)
    if power := re.fullmatch(r"(\d{1,9})\^([23])", cell):
        counts = [float(power[1])] * int(power[2])
    elif re.fullmatch(r"\d{1,9}(?:x\d{1,9}){1,2}|\d{1,9}(?:(?: +|, ?)\d{1,9}){2}", cell):
        counts = [float(count) for count in re.findall(r"\d+", cell)]
    else:
        counts = [number(cell) or 0.0]
    whole = all(count >= 1 and count.is_integer() for count in counts)
    return tuple(map(int, counts)) if whole else None


def without_grouping(column: list[str]) -> list[str]:
    """Read 1,000 and 1.728 as counts, in a column where smaller counts have no decimals."""
    if not any(cell.isdigit() for cell in column):
        return column
    return [re.sub(r"\D", "", cell) if re.fullmatch(_GROUPED, cell) else cell for cell in column]
