"""The systems of the short-range figures, and the data that several of them show."""

from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from typing import Any, NamedTuple

from paper_figs.frame import Row, stage
from quadsing.runtime.progress import track

#: The paper's values of ω.
OMEGAS = (1.0, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1)
LABELS = {"TiO2": "TiO$_2$", "urea": "urea (stand-in)", "ISFQ0": "ISF$Q_0$", "ISFQl": "ISF$Q_l$"}
LABELS |= {f"O{a}v{b}": f"$O_{a}v_{b}$" for a in "0l" for b in "0l"}
CRYSTALS = ("SiC", "NaCl", "ZnS", "urea", "TiO2")
#: A name alone stands for the basis cc-pVDZ.
SYSTEMS = ("SiC", "NaCl", "ZnS", "ZnS/TZ", "ZnS/QZ", "urea", "TiO2")
STAND_IN = "The urea is a stand-in: one molecule and two waters in a cube of 9 Å."


class Omegas(NamedTuple):
    """Where an error is taken over the whole tensor, and where over its most diffuse kets."""

    whole: tuple[float, ...] = ()
    diffuse: tuple[float, ...] = ()


QUICK = dict.fromkeys(CRYSTALS[:2], Omegas((1.0, 0.5)))
TWO_CENTER = dict.fromkeys(SYSTEMS, Omegas(OMEGAS))
#: In the three largest bases, a whole tensor at ω = 0.1 would take hours.
THREE_CENTER = dict.fromkeys(SYSTEMS, Omegas((1.0, 0.5, 0.1))) | dict.fromkeys(
    ("ZnS/TZ", "ZnS/QZ", "TiO2"), Omegas((1.0,), (0.1,))
)


def label(name: str) -> str:
    return LABELS.get(name, name)


def crystal(name: str, **options: Any) -> tuple[Any, Any]:
    from chem.short_range import crystals

    name, _, zeta = name.partition("/")
    return crystals.crystal(name, **{"basis": f"cc-pv{zeta.lower() or 'dz'}", **options})


def sum_errors(centers: int, cases: Mapping[str, Omegas]) -> list[Row]:
    """The error and cost of every screening. Each system and ω is a stage of its own."""
    points: list[Row] = [
        {"crystal": name, "omega": omega, "diffuse": diffuse}
        for name, omegas in cases.items()
        for diffuse, values in zip((False, True), omegas, strict=True)
        for omega in values
    ]
    return [
        point | row
        for point in track(points, "Screened sums")
        for row in stage(
            {"screened sums": centers, **point}, partial(_at, centers, *point.values())
        )
    ]


def _at(centers: int, name: str, omega: float, diffuse: bool) -> Iterator[Row]:
    from chem.short_range.accuracy import Outcome, three_center_errors, two_center_errors

    cell, aux = crystal(name)
    outcomes: Iterable[Outcome] = (
        two_center_errors(aux, omega)
        if centers == 2
        else three_center_errors(cell, aux, omega, diffuse)
    )
    for outcome in outcomes:
        yield outcome._asdict() | {"error": float(f"{outcome.error:.4g}")}
