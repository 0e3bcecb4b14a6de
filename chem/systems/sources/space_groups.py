"""A CIF's symmetry operations, through gemmi, and the atoms that they generate."""

import re
from collections.abc import Callable
from typing import Any

import gemmi
import numpy as np

from quadsing.arrays import Reals
from quadsing.errors import InputError

#: Images of an atom within this distance, in Å, are one atom on a special position.
SAME_SITE = 0.1
#: The ways to name origin choice 1 or 2, or hexagonal or rhombohedral axes, after a symbol.
_CHOICE = re.compile(r"(?i)(?: ?: ?| O| ?\(?origin choice )([12])\)?$|[ :]+([SZHR])$")

#: The values under the first of some tags that a file has.
Values = Callable[..., list[str]]


def settings(values: Values, lattice: Reals) -> dict[str, Reals]:
    """The operations [n, 4, 4] of each setting that the file may mean, by its name."""
    listed = values("_space_group_symop_operation_xyz", "_symmetry_equiv_pos_as_xyz")
    hall = values("_space_group_name_Hall", "_symmetry_space_group_name_Hall")
    if listed:
        found = {"its operations": [gemmi.Op(re.sub(r"\s", "", text)) for text in listed]}
    elif hall:
        found = {hall[0]: list(gemmi.symops_from_hall(hall[0]))}
    else:
        groups = named_groups(values)
        found = {group.xhm(): list(group.operations()) for group in groups}
    metric, fitting = lattice @ lattice.T, {}
    for name, operations in found.items():
        matrices = np.array([operation.float_seitz() for operation in operations])
        turned = matrices[:, :3, :3].swapaxes(1, 2) @ metric @ matrices[:, :3, :3]
        if np.allclose(turned, metric, rtol=0, atol=2e-3 * metric.max()):
            fitting[name] = matrices
    if not fitting:
        raise InputError(
            f"The cell does not have the symmetry of {' or '.join(found)}. Check both."
        )
    return fitting


def named_groups(values: Values) -> list[Any]:
    """The settings that the Hermann–Mauguin symbol and the number leave open, the usual first."""
    symbol = "".join(values("_space_group_name_H-M_alt", "_symmetry_space_group_name_H-M")[:1])
    number = values("_space_group_IT_number", "_symmetry_Int_Tables_number")
    stated = values("_space_group_IT_coordinate_system_code", "_symmetry_space_group_setting")
    suffix = _CHOICE.search(symbol)
    choice = (suffix[1] or suffix[2] if suffix else "".join(stated)[:1]).upper()
    choice, symbol = {"S": "1", "Z": "2"}.get(choice, choice), _CHOICE.sub("", symbol)
    # The short symbol keeps the planes of the full one, and an axis of order 4 or 6.
    shorter = re.sub(r"\b21?/", "", symbol), re.sub(r"\b[24]\d?/", "", symbol)
    group = next(filter(None, map(gemmi.find_spacegroup_by_name, (symbol, *shorter))), None)
    if not symbol or (number and not group):
        same = [g for g in gemmi.spacegroup_table_itb() if str(g.number) == (number or ["1"])[0]]
    elif group and number and str(group.number) != number[0]:
        raise InputError(f"{symbol} is space group {group.number}, not {number[0]}. Correct one.")
    elif group:
        same = [g for g in gemmi.spacegroup_table_itb() if g.hm == group.hm] or [group]
        if group.crystal_system_str() == "monoclinic" and symbol.split().count("1") < 2:
            # A short symbol does not say which axis is unique.
            short = group.hm.replace(" 1", "")
            same += [g for g in gemmi.spacegroup_table_itb() if g.hm.replace(" 1", "") == short]
    else:
        same = []
    if not same:
        raise InputError(f"{symbol or number[0]!r} is no space group. List its operations.")
    return [group for group in same if group.ext == choice] or same


def orbit(site: Reals, operations: Reals, lattice: Reals) -> Reals:
    """The distinct images of a site in the cell. One near a special position is moved onto it."""

    def images(point: Reals) -> Reals:
        return np.asarray(operations[:, :3, :3] @ point + operations[:, :3, 3])

    staying = images(site)[coincide(images(site), site[None], lattice)[:, 0]]
    shift = ((staying - site + 0.5) % 1 - 0.5).sum(axis=0) / max(1, len(staying))
    points = images(site + shift * (abs(shift) > 1e-12)) % 1
    return np.asarray(points[~np.tril(coincide(points, points, lattice), -1).any(axis=1)])


def coincide(first: Reals, second: Reals, lattice: Reals) -> Any:
    """Whether each of the first fractional points is at each of the second."""
    apart = (first[:, None] - second + 0.5) % 1 - 0.5
    return np.linalg.norm(apart @ lattice, axis=-1) < SAME_SITE
