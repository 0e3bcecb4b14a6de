"""Hartree–Fock and bands, against PySCF's own."""

from collections.abc import Iterator

import numpy as np
from pyscf.pbc import scf

import chem
from benchmarks.harness import Row, Target, Timing, agree, measure
from chem.systems.sources.crystals import crystal
from quadsing.lattices.mesh import Mesh


def rows() -> Iterator[Row]:
    yield hartree_fock(Mesh((5, 5, 5)))
    yield bands(Mesh((6, 6, 6)))


def hartree_fock(mesh: Mesh) -> Row:
    cell = crystal("h2")
    ours = measure(lambda: chem.self_consistent(cell).solved(mesh, mesh).total_energy, repeat=1)
    mf = scf.KRHF(cell, cell.make_kpts(mesh.shape), exxdiv=None).density_fit()
    theirs = measure(mf.kernel, repeat=1)
    return Row(
        f"Hartree–Fock, H2 at {mesh}, integrals included",
        ours,
        "PySCF's KRHF",
        theirs,
        Target(speedup=8),
        agree(ours.value, theirs.value, 1e-7),
    )


def bands(mesh: Mesh) -> Row:
    mf = _diamond()
    ours = measure(lambda: chem.fixed_potential(mf).bands(mesh.points)[0], repeat=1)
    # All of the mesh would take PySCF many minutes, and its time is linear in the points.
    sample = np.linspace(1, mesh.size - 1, 12, dtype=int)
    kpts = mf.cell.get_abs_kpts(mesh.points[sample])
    few = measure(lambda: mf.get_bands(kpts[:2]), repeat=1)
    more = measure(lambda: mf.get_bands(kpts)[0], repeat=1)
    per_point = (more.seconds - few.seconds) / (len(sample) - 2)
    return Row(
        f"Bands of diamond on {mesh}",
        ours,
        "PySCF's get_bands",
        Timing(more.seconds + per_point * (mesh.size - len(sample)), more.peak),
        Target(speedup=10),
        agree(ours.value[sample], more.value, 1e-6),
        note="PySCF's time is extrapolated from 2 and 12 of the points.",
    )


def _diamond() -> scf.khf.KRHF:
    """The preset's solution as a PySCF object, with the papers' cutoff of 100 Hartree."""
    solution = chem.preset("diamond").solution
    cell = solution.cell.copy()
    cell.mesh = cell.cutoff_to_mesh(100)
    mf = scf.KRHF(cell, cell.get_abs_kpts(solution.mesh.points), exxdiv="vcut_sph")
    mf.mo_energy, mf.mo_coeff = solution.bands.energies, solution.bands.states.mT
    mf.mo_occ, mf.converged = mf.get_occ(), True
    return mf
