"""The three-centre short-range sum, beside PySCF's implementation of the same paper."""

from collections.abc import Iterator
from functools import partial

import h5py
import numpy as np
from pyscf import lib
from pyscf.pbc.df import rsdf_helper

from benchmarks.harness import Row, Target, agree, growth, measure
from chem.short_range import three_center
from chem.short_range.crystals import crystal

PRECISION = 1e-8


def pyscf_sum(cell, aux, omega):
    with h5py.File("integrals", "w", driver="core", backing_store=False) as file:
        rsdf_helper._aux_e2_nospltbas(cell, aux, omega, file, precision=PRECISION)
        packed = np.hstack([part[0] for part in file["eri_mo/0"].values()])
    return lib.unpack_tril(packed.T).transpose(1, 2, 0)


def beside_pyscf(name: str, omega: float) -> Iterator[Row]:
    """Our precision is tightened until our error is no larger than PySCF's."""
    cell, aux = crystal(name)
    ours = partial(three_center, cell, aux, omega)
    reference = ours(PRECISION / 1000).values
    theirs = measure(lambda: pyscf_sum(cell, aux, omega), repeat=1)
    their_error, precision = abs(theirs.value - reference).max(), PRECISION
    while (error := abs(ours(precision).values - reference).max()) > their_error:
        precision /= 2
    for symmetry in (True, False):
        timing = measure(partial(ours, precision, symmetry=symmetry), repeat=1)
        yield Row(
            f"`three_center`, {name}, cc-pVDZ, ω = {omega:g}{'' if symmetry else ', no symmetry'}",
            timing,
            "PySCF's `rsdf_helper`",
            theirs,
            Target(speedup=1 / 1.5),
            agree(timing.value.values, theirs.value, 10 * PRECISION),
            f"Largest errors: ours {error:.1e}, PySCF's {their_error:.1e}.",
        )


def supercells() -> Row:
    shapes = [(1, 1, 1), (2, 1, 1), (2, 2, 1), (2, 2, 2)]
    cells = [crystal("SiC", shape, "sto-3g", "def2-universal-jfit") for shape in shapes]
    timings = [measure(partial(three_center, *c, 1.0, 1e-6, symmetry=False), 1) for c in cells]
    return Row(
        "`three_center`, 8 cells of SiC, STO-3G, ω = 1, no symmetry",
        timings[-1],
        note=f"Time grows as cells^{growth(np.prod(shapes, axis=1), timings):.2f}.",
    )


def rows() -> Iterator[Row]:
    yield from beside_pyscf("SiC", 1.0)
    yield from beside_pyscf("SiC", 0.4)
    yield supercells()
