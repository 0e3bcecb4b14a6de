"""What ASE lets pass in a POSCAR: elements that are guessed, and atoms that are not counted."""

import re
import warnings

from quadsing.errors import InputError, QuadsingWarning, require


def checked_poscar(text: str) -> str:
    """The file without comments and velocities, with a plain line of elements if it has any."""
    title, *rest = text.split("\n")
    rest = [re.sub(r"(?<=[\d.])[dD](?=[-+]?\d)", "e", re.sub("[!#].*", "", line)) for line in rest]
    header, lines = rest[:4], [line.split() for line in rest[4:]]
    names = [] if lines[0][0].isdigit() else [_element(word) for word in lines.pop(0)]
    counts = [int(word) for word in lines.pop(0)]
    modes = [lines.pop(0)]
    if modes[0] and modes[0][0][0] in "sS":
        modes.append(lines.pop(0))
    block = lines[: [*lines, []].index([])]
    atoms = next((block[:n] for n, row in enumerate(block) if row[0][0].isalpha()), block)
    if len(atoms) != sum(counts) or len(names) not in (0, len(counts)):
        raise InputError(
            f"It lists {len(atoms)} positions for the counts {counts} of {names or 'elements'}. "
            "Give a count for each element, and a line for each atom."
        )
    labels = [_element(row[-1]) for row in atoms]
    elements = require("ase.data", extra="pyscf").chemical_symbols[1:]
    if set(labels) <= set(elements) and all(len(row) in (4, 7) for row in atoms):
        expanded = [name for name, n in zip(names, counts, strict=False) for _ in range(n)]
        if names and labels != expanded:
            raise InputError(
                f"The labels of its atoms contradict its elements {names}. Correct one."
            )
        names, counts = labels, [1] * len(labels)
    if not names:
        warnings.warn("It has no line of elements, so its title names them.", QuadsingWarning, 2)
    rows = [
        *[names] * bool(names),
        map(str, counts),
        *(mode or ["Direct"] for mode in modes),
        *atoms,
    ]
    return "\n".join([title, *header, *map(" ".join, rows), ""])


def _element(word: str) -> str:
    """The element in SI, Si_sv, Si1 or Si/6a2f546d."""
    return re.sub(r"[_/].*|(?<=[A-Za-z])\d*[+-]?$", "", word).title()
