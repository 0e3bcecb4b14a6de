"""The options that several sub-commands share."""

import re
from typing import Annotated

import typer

from quadsing.errors import InputError

Method = Annotated[
    str,
    typer.Option(
        help="hf, exchange, mp2, os-mp2, mp3, ccd(n), ccd, rpa or rpa-sosex.", show_default=False
    ),
]
Madelung = Annotated[
    str, typer.Option(help="Where the Madelung constant enters: none, orbitals, eri or both.")
]
Staggered = Annotated[
    bool, typer.Option("--staggered", help="Occupied orbitals lie half a step from virtual ones.")
]
Correction = Annotated[str, typer.Option(help="none, zeta, structure-factor or head-wing.")]
Potential = Annotated[
    str | None,
    typer.Option(help="scf: Hartree–Fock on each mesh. fixed: bands from one Fock operator."),
]
Frozen = Annotated[
    str | None,
    typer.Option(help="Leave uncorrelated so many lowest bands, or a list such as 0,1,7 or [3]."),
]
Auxbasis = Annotated[str | None, typer.Option(help="The name of the density-fitting basis.")]
Lindep = Annotated[
    float | None, typer.Option(help="Drop functions whose overlap eigenvalue is below this.")
]
Fitting = Annotated[
    str | None, typer.Option(help="interpolated: integrals whose memory grows only as the mesh.")
]
Tolerance = Annotated[
    float | None,
    typer.Option(help="Of that fit, in Hartree per cell; 3e-5 by default."),
]
Primitive = Annotated[
    bool, typer.Option("--primitive", help="Reduce a structure to its primitive cell.")
]


def frozen_in(text: str | None) -> int | list[int] | None:
    if text is None or re.fullmatch(r" *[0-9]{1,6} *", text):
        return None if text is None else int(text)
    if not re.fullmatch(r"\[? *(-?[0-9]{1,6}(?:[, ]+|(?=\]?$)))+\]?", text):
        raise InputError(f"{text!r} names no bands. Write --frozen 2, or --frozen 0,1,7.")
    return [int(band) for band in re.findall(r"-?[0-9]+", text)]
