"""The sizes of the short-range figures, and the data that several of them show."""

from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from typing import Any

from paper_figs.frame import Row, Size, stage
from quadsing.runtime.progress import track

#: The paper's values of ω.
OMEGAS = (1.0, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1)
LABELS = {"TiO2": "TiO$_2$", "urea": "urea (stand-in)", "ISFQ0": "ISF$Q_0$", "ISFQl": "ISF$Q_l$"}
LABELS |= {f"O{a}v{b}": f"$O_{a}v_{b}$" for a in "0l" for b in "0l"}
CRYSTALS = ("SiC", "NaCl", "ZnS", "urea", "TiO2")
STAND_IN = "The urea is a stand-in: one molecule and two waters in a cube of 9 Å."
PREFACTOR = "The paper's prefactor f is raised where a dense crystal would spoil the precision."

_QUICK = dict.fromkeys(CRYSTALS[:2], (1.0, 0.5))
_DEAR = {"ZnS": (1.0, 0.5), "urea": (1.0, 0.5), "TiO2": (1.0,)}
#: The values of ω at which each crystal's two-centre and three-centre sums are evaluated.
OMEGAS_OF: dict[int, dict[Size, Mapping[str, tuple[float, ...]]]] = {
    2: {"quick": _QUICK, "paper": dict.fromkeys(CRYSTALS, OMEGAS)},
    3: {"quick": _QUICK, "paper": dict.fromkeys(CRYSTALS, OMEGAS) | _DEAR},
}


def label(name: str) -> str:
    return LABELS.get(name, name)


def crystal(name: str, **options: Any) -> tuple[Any, Any]:
    from chem.short_range import crystals

    return crystals.crystal(name, **options)


def sum_errors(centers: int, omegas: Mapping[str, Iterable[float]]) -> list[Row]:
    """The error and cost of every screening. Each crystal and ω is a stage of its own."""
    points = [(name, omega) for name, values in omegas.items() for omega in values]
    return [
        row
        for name, omega in track(points, "Screened sums")
        for row in stage(
            {"short-range errors": centers, "crystal": name, "omega": omega},
            partial(_errors_at, centers, name, omega),
        )
    ]


def _errors_at(centers: int, name: str, omega: float) -> Iterator[Row]:
    from chem.short_range.accuracy import three_center_errors, two_center_errors

    cell, aux = crystal(name)
    outcomes = (
        two_center_errors(aux, omega) if centers == 2 else three_center_errors(cell, aux, omega)
    )
    for outcome in outcomes:
        yield {"crystal": name, "omega": omega, **outcome._asdict()}
