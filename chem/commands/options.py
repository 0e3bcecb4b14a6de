"""The options that several sub-commands share."""

from typing import Annotated

import typer

Method = Annotated[
    str, typer.Option(help="exchange, mp2, mp3, ccd(n), ccd, rpa or rpa-sosex.", show_default=False)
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
