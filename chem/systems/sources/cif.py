"""A CIF's atoms, held against its own formula."""

import math
import re
import warnings
from collections import Counter, defaultdict
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import Any

import gemmi
import numpy as np
from ase import Atoms
from ase.data import chemical_symbols
from ase.geometry import cellpar_to_cell

from chem.systems.sources.space_groups import Values, coincide, named_groups, orbit, settings
from quadsing.arrays import Reals
from quadsing.errors import InputError, QuadsingWarning

_ELEMENTS = {symbol: symbol for symbol in chemical_symbols[1:]} | {"D": "H", "T": "H"}
_CELL = "length_a", "length_b", "length_c", "angle_alpha", "angle_beta", "angle_gamma"
_warn = partial(warnings.warn, category=QuadsingWarning, stacklevel=2)


def read_cif(text: str, most: int) -> Atoms:
    """The last structure in the text. Sites beyond `most` atoms are not expanded."""
    blocks = [partial(_values, block) for block in gemmi.cif.read_string(_mended(text))]
    blocks = [values for values in blocks if values("_atom_site_fract_x", "_atom_site_Cartn_x")]
    if not blocks:
        raise InputError("It has no data_ block with _atom_site_fract_x. Add the atoms.")
    *earlier, values = blocks
    if earlier:
        _warn(f"It holds {len(earlier) + 1} structures, and the last is read.")
    if missing := [name for name in _CELL if not values(f"_cell_{name}")]:
        raise InputError(f"It has no cell: _cell_{missing[0]} is missing. Add it.")
    lattice = cellpar_to_cell([_numbers(values(f"_cell_{name}"))[0] for name in _CELL])
    formula = _formula(values)
    symbols, sites = _sites(values, lattice, formula)
    if len(sites) > most or not np.isfinite(sites).all():
        return Atoms(symbols, sites @ lattice, cell=lattice, pbc=True)
    found = {
        name: _filled(symbols, sites, operations, lattice, most)
        for name, operations in settings(values, lattice).items()
    }
    units = _numbers(values("_cell_formula_units_Z"))
    agreeing = {name: atoms for name, atoms in found.items() if _agrees(atoms, formula, units)}
    name, atoms = _settled(agreeing or dict([*found.items()][:1]))
    if not agreeing and len(atoms) <= most:
        raise InputError(
            f"Its atoms, {atoms.get_chemical_formula()} by {name}, contradict its formula "
            f"{values('_chemical_formula_sum')[0]!r}{f' with Z = {units[0]:g}' if units else ''}. "
            "Add the atoms that are missing, or correct the space group, the formula or Z."
        )
    if atoms.info["repeated"]:
        _warn(f"The sites {atoms.info['repeated']} repeat earlier ones, and are read once.")
    if not (formula and units) and name == "its operations":
        _require_named_group(values, atoms, symbols, sites, most)
    return atoms


def _mended(text: str) -> str:
    """Pardon what hands and other dialects write: dotted tags, and spaces without quotes."""
    text = re.sub(r"(?m)^\s*_[\w.-]+", lambda tag: tag[0].replace(".", "_"), text)
    text = re.sub(r"(?im)^[-+\dxyz/ \t]+,[-+\dxyz/ ]+,[-+\dxyz/ ]+$", _one_word, text)
    bare = r"""(?m)^([ \t]*_\S+[ \t]+)([^\s'"#_][^\n#"_]*?[ \t][^\n#"_]*?[^\s#"_]?)[ \t]*$"""
    text = re.sub(bare, lambda line: f'{line[1]}"{line[2].strip()}"', text)
    return text.encode("ascii", "replace").decode()


def _one_word(line: re.Match[str]) -> str:
    return re.sub(r" *([-+,/]) *", r"\1", re.sub(r"^(\s*\d+)\s+", r"\1\t", line[0]))


def _values(block: Any, *tags: str) -> list[str]:
    """Nothing for a tag whose values are all unknown."""
    columns = ([gemmi.cif.as_string(x).strip() for x in block.find_values(tag)] for tag in tags)
    return next(filter(lambda column: set(column) - {"", "?", "."}, columns), [])


def _numbers(texts: list[str]) -> list[float]:
    return [
        float(Fraction(text))
        if re.fullmatch(r"-?\d/[1-9]\d?", text)
        else gemmi.cif.as_number(re.sub("[dD]", "e", text))
        for text in texts
    ]


def _formula(values: Values) -> dict[str, float]:
    """In capitals, SI is silicon and CO is cobalt only if the name of a site begins so."""
    text, counts = "".join(values("_chemical_formula_sum")), defaultdict[str, float](float)
    starts = {name[:2].upper() for name in values("_atom_site_type_symbol", "_atom_site_label")}
    pairs = [symbol.upper() for symbol in _ELEMENTS if symbol.upper() in starts and symbol[1:]]
    part = rf"({'|'.join([*pairs, '[A-Z][a-z]?'])})(\d*\.?\d+)? *"
    parts = [(symbol.title(), float(count or 1)) for symbol, count in re.findall(part, text)]
    if re.sub(part, "", text) or any(symbol not in _ELEMENTS for symbol, _ in parts):
        _warn(f"Its formula {text!r:.60} is not understood, so the atoms are not held against it.")
        return {}
    for symbol, count in parts:
        counts[_ELEMENTS[symbol]] += count
    return dict(counts)


def _sites(values: Values, lattice: Reals, formula: dict[str, float]) -> tuple[list[str], Reals]:
    kind = "fract" if values("_atom_site_fract_x") else "Cartn"
    sites = np.transpose([_numbers(values(f"_atom_site_{kind}_{axis}")) for axis in "xyz"])
    if any(abs(share - 1) > 0.0101 for share in _numbers(values("_atom_site_occupancy"))):
        raise InputError("It has partly occupied sites. Give an ordered structure.")
    if any(count > 0 for count in _numbers(values("_atom_site_attached_hydrogens"))):
        raise InputError("It has hydrogen atoms without positions. Give each a site.")
    types, labels = values("_atom_site_type_symbol"), values("_atom_site_label")
    symbols = [
        _element(given or label, bool(given), formula)
        for given, label in zip(types or [""] * len(sites), labels or types, strict=True)
    ]
    return symbols, sites if kind == "fract" else sites @ np.linalg.inv(lattice)


def _element(name: str, is_symbol: bool, formula: dict[str, float]) -> str:
    """The element in Si4+, SI or Si1. A label such as CA1 may be calcium or a carbon."""
    letters = re.sub(r"(?s)[^A-Za-z].*", "", name)
    starts = dict.fromkeys(letters[:count].title() for count in (2, 1))
    found = [_ELEMENTS[start] for start in starts if start in _ELEMENTS]
    if not found:
        raise InputError(f"The site {name!r} is no element. Give its _atom_site_type_symbol.")
    if (is_symbol and letters.title() in _ELEMENTS) or len(letters) == 1:
        return found[0]
    listed = [symbol for symbol in found if symbol in formula]
    if len(listed) != 1 and letters != found[0]:
        _warn(
            f"The label {letters!r} is read as {found[0]}. Give _atom_site_type_symbol to be sure."
        )
    return (listed or found)[0]


def _filled(
    symbols: list[str], sites: Reals, operations: Reals, lattice: Reals, most: int
) -> Atoms:
    names, points, repeated = list[str](), np.empty((0, 3)), []
    for number, (symbol, site) in enumerate(zip(symbols, sites, strict=True), start=1):
        if len(names) > most:
            break
        images = orbit(site, operations, lattice)
        if not coincide(orbit(images[-1], operations, lattice), images, lattice).any(axis=1).all():
            raise InputError("Its symmetry operations are no group. List them all.")
        if coincide(images[:1], points[np.array(names, str) == symbol], lattice).any():
            repeated.append(number)
        else:
            names, points = names + [symbol] * len(images), np.vstack([points, images])
    return Atoms(
        names, scaled_positions=points, cell=lattice, pbc=True, info={"repeated": repeated}
    )


def _agrees(atoms: Atoms, formula: dict[str, float], units: list[float]) -> bool:
    """The cell holds Z formula units. Some programs have already multiplied the formula by Z."""
    counts = Counter(atoms.get_chemical_symbols())
    multiples = units or [len(atoms) / (sum(formula.values()) or 1)]
    if units and units[0] and not any(count % units[0] for count in formula.values()):
        multiples = [*units, 1]
    return not formula or any(
        all(
            math.isclose(counts[s], z * formula.get(s, 0), rel_tol=0.011)
            for s in {*counts, *formula}
        )
        for z in multiples
    )


def _settled(found: dict[str, Atoms]) -> tuple[str, Atoms]:
    """Of several settings, the one that puts the atoms on the most special positions."""
    name, atoms = min(found.items(), key=lambda item: len(item[1]))
    rivals = {other: each for other, each in found.items() if not _congruent(atoms, each)}
    if any(len(each) == len(atoms) for each in rivals.values()):
        raise InputError(
            f"Its space group may be {' or '.join(map(repr, [name, *rivals]))}, which give "
            "different crystals. Write one of these as its symbol, or list the operations."
        )
    if rivals:
        _warn(f"Its space group is read as {name!r}, but may be {' or '.join(map(repr, rivals))}.")
    return name, atoms


def _congruent(first: Atoms, second: Atoms) -> bool:
    if first is second or len(first) != len(second):
        return first is second
    # Each distance is tagged with its pair of elements.
    a, b = (
        np.sort(each.get_all_distances(mic=True) + 1e3 * np.outer(each.numbers, each.numbers), None)
        for each in (first, second)
    )
    return np.allclose(a, b, rtol=0, atol=1e-3)


def _require_named_group(
    values: Values, atoms: Atoms, symbols: list[str], sites: Reals, most: int
) -> None:
    """Listed operations may lack the centring, or all but x,y,z, of the group that is named."""
    groups = []
    with suppress(InputError):
        groups = named_groups(values)
    listed = len(settings(values, atoms.cell.array)["its operations"])
    if groups and all(len(group.operations()) > listed for group in groups):
        every = (np.array([op.float_seitz() for op in group.operations()]) for group in groups)
        if all(
            len(_filled(symbols, sites, ops, atoms.cell.array, most)) > len(atoms) for ops in every
        ):
            _warn(
                f"Its {listed} operations are used, but its space group {groups[0].hm} would give "
                "more atoms. Check that the list is whole."
            )
