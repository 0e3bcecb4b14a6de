"""The exchange part of the model's orbital energies."""

from dataclasses import replace

import quadsing as qs
from chem.integrands.vertices import orbital_exchange
from paper_figs.frame import Data, Size, rows_of
from paper_figs.kinds.rates import rate_figure
from paper_figs.kinds.terms import model, record, with_integral


def compute(size: Size) -> Data:
    system, sizes = model(), [6, 8, 10, 12, 14, 16] if size == "paper" else [6, 8, 10, 12]

    def band(n: int) -> qs.Convergence:
        f, key = orbital_exchange(system, n), {"orbital": n, **system.fingerprint}
        return with_integral(record(f, key, sizes, 1e-9), f, key)

    occupied, virtual = band(0), band(1)
    shifted = [
        value + qs.madelung(system.lattice, (m, m, m))
        for m, value in zip(sizes, occupied.values, strict=True)
    ]
    corrected = replace(occupied, values=tuple(shifted), predicted_rate=3, powers=(3, 5, 7))
    return Data(
        rows_of(occupied, energy="occupied")
        + rows_of(corrected, energy="occupied + ξ")
        + rows_of(virtual, energy="virtual")
    )


lemma_12 = rate_figure(
    "Lemma 12: orbital energies with and without the Madelung correction",
    """Occupied energies err as Nk^-1/3 and virtual ones as Nk^-1. With the Madelung correction
    both err as Nk^-1.""",
    "The paper has no figure for this. The exchange part is measured on the model, at Γ.",
    compute,
    "energy",
)
