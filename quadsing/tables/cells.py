"""The ways in which people write a number and a mesh."""

import math
import re
import unicodedata
from functools import lru_cache

_SIGNS = str.maketrans(
    dict.fromkeys("−–—‒‐‑", "-")
    | dict.fromkeys("×✕⨯·⋅", "x")
    | dict.fromkeys("“”„", '"')
    | dict.fromkeys("│┃║", "|")
    | dict.fromkeys("\u200b\u200e\u200f\u2060", "")
    | {"’": "'"}
)
_NUMBER = re.compile(
    r"(?P<sign>[+-]?) ?(?P<digits>[.,]?\d(?:[\d.,']| (?=\d))*)(?:\((?P<inner>\d+)\))?"
    r"(?:(?:[edq]| ?[x*] ?10\^)(?P<power>[+-]?\d{1,3}))?"
    r"(?: ?\((?P<outer>\d+)\)| ?(?:±|\+/?-) ?(?P<spread>[\d.,ed+-]+))?",
    re.IGNORECASE,
)
_GROUPED = r"[1-9]\d{0,2}(?:[.,' ]\d{3})+"
#: As Python prints NumPy's numbers, and complex ones that are real but for rounding.
_PYTHON = r"(?:np\.\w+|(?=.*j))\((-?[\d.]+(?:e-\d+)?)(?:[+-](?:0|[\d.]+e-[1-9]\d)j)?\)"
#: A mark that points to a footnote or a reference.
_MARK = re.compile(r"(?<=[\d)]) ?(?:\^?[*†‡§¶]+|\^[(\[]?[a-z](?:,[a-z])*[)\]]?|\[\^?\w{1,3}\])$")
#: The row that a table's author has extrapolated.
LIMIT = re.compile(r"(?i)∞|\binf|\btdl\b|limit|extrap")
MISSING = re.compile(
    r"(?i)|-+|\.{1,3}|\?+|x|nan|n\.?a\.?|n/a|#.*|none|null|nil|t[bo]d|todo|oom|missing|γ|gamma"
    r"|fail(ed)?|running|pending|queued|crashed|killed|timeout|(not |un)converged"
)


def normalise(line: str) -> str:
    """Plain signs, digits and spaces, with a mesh such as (4, 4, 4) or 4 × 4 × 4 as one word.

    Such a word is padded, so that what follows stays in its column.
    """
    line = re.sub("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜᵈᵉᶠ]+", r"^\g<0>", line)
    line = re.sub(r"(?<=\d)[\u2009\u202f](?=\d)", "", line)
    line = unicodedata.normalize("NFKC", line).translate(_SIGNS)
    triple = r"[(\[{] *(\d+)[,; ]+(\d+)[,; ]+(\d+) *[)\]}]"
    line = re.sub(triple, lambda m: "x".join(m.groups()).ljust(len(m[0])), line)
    product = r"\d(?: ?[xX*] ?\d+)+[\d^+-]*"
    return re.sub(product, lambda m: re.sub(" ?[xX*] ?", "x", m[0]).ljust(len(m[0])), line)


def number(cell: str) -> float | None:
    """The value of 1.5e-3, 1,5D-03, -1,234.5, 1.5x10^-3, 1.5(2), 1.5 ± 0.2 or (1.5)."""
    return measurement(cell)[0]


@lru_cache(maxsize=2**14)
def measurement(cell: str) -> tuple[float | None, float]:
    """A cell's number, and the uncertainty that it states."""
    if not _may_count(cell):
        return None, 0.0
    cell = re.sub(r"(?<=[.,]\d{3})(\d*)\^\d{1,2}$", r"\1", _MARK.sub("", cell.removeprefix("'")))
    if printed := re.fullmatch(_PYTHON, cell):
        cell = printed[1]
    elif accounting := re.fullmatch(r"\(([\d.,]+)\)|([\d.,]+)-", cell):
        cell = f"-{accounting[1] or accounting[2]}"
    match = _NUMBER.fullmatch(cell)
    decimals = r"\d*|(?:\d{3} )+\d{1,3}|\d+(?: \d{3})+"
    parts = match and re.fullmatch(rf"(\d*|{_GROUPED}?)(?:([.,])({decimals}))?", match["digits"])
    if not match or not parts or (parts[2] and parts[2] in parts[1]):
        return None, 0.0
    whole, fraction = (re.sub(r"\D", "", part or "") for part in (parts[1], parts[3]))
    power = int(match["power"] or 0)
    value = float(f"{match['sign']}{whole}.{fraction}e{power}")
    spread = float(f"{match['inner'] or match['outer'] or 0}e{power - len(fraction)}")
    if match["spread"]:
        spread = number(match["spread"]) or 0.0
    return (value, abs(spread)) if math.isfinite(value + spread) else (None, 0.0)


@lru_cache(maxsize=2**14)
def mesh(cell: str) -> tuple[int, ...] | None:
    """The counts in 4x4x4, 4 4 4, 4-4-4, 4^3 or Si_4x4x4.out; or the count in 4, 4.0 or Nk=64."""
    if not _may_count(cell):
        return None
    cell = re.sub(r"(?i)^(?:'|(?:n_?k|[mnkl]) ?= ?|k(?=\d{3,6}$))", "", _MARK.sub("", cell))
    shapes = re.findall(r"(?<![\d.x])\d{1,9}(?:x\d{1,9}){2}(?![\dx]|\.\d)", cell)
    if power := re.fullmatch(r"(\d{1,9})\^([23])(?: *\(\d+\))?", cell):
        counts = [float(power[1])] * int(power[2])
    elif len(shapes) == 1 and not LIMIT.search(cell):
        counts = [float(count) for count in shapes[0].split("x")]
    elif re.fullmatch(
        r"\d{1,9}x\d{1,9}|\d{1,9}(?:(?: +|, ?)\d{1,9}){2}|[1-9]\d?(?:[-_][1-9]\d?){2}", cell
    ):
        counts = [float(count) for count in re.findall(r"\d+", cell)]
    else:
        counts = [number(cell) or 0.0]
    whole = all(1 <= count < 1e15 and count.is_integer() for count in counts)
    return tuple(map(int, counts)) if whole else None


def _may_count(cell: str) -> bool:
    return len(cell) < 200 and any(map(str.isdigit, cell))


def numeric(cell: str) -> bool:
    return number(cell) is not None or mesh(cell) is not None


def without_grouping(column: list[str]) -> list[str]:
    """Read 1,000 and 1.728 as counts, in a column where smaller counts have no decimals."""
    if not any(cell.isdigit() for cell in column):
        return column
    return [re.sub(r"\D", "", cell) if re.fullmatch(_GROUPED, cell) else cell for cell in column]
