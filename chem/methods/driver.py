"""`energy`: one method on one mesh."""

from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from chem import cache
from chem.corrections.madelung import Correction
from chem.methods.cost import require_room
from chem.methods.options import Options
from chem.methods.reference import Calculation, Reference
from chem.methods.result import Energy, Parts
from chem.systems.base import System, require_system
from quadsing.errors import InputError
from quadsing.lattices.axes import sampled_axes
from quadsing.lattices.mesh import Mesh
from quadsing.lattices.twists import twist_along
from quadsing.runtime.executors import Executor
from quadsing.runtime.store import Entry
from quadsing.runtime.threads import serial_libraries

#: With so many particle–hole pairs of bands, single matrices are worth the threads of BLAS.
_LARGE = 512


def energy(
    system: System,
    method: str,
    mesh: int | Sequence[int] | None = None,
    madelung: str = "both",
    staggered: bool = False,
    correction: str | None = None,
    *,
    twist: ArrayLike = 0.0,
    executor: Executor | None = None,
) -> Energy:
    """The Hartree–Fock energy, its exchange part, or a correlation energy, in Hartree per cell.

    Args:
        system: a model, or a system made from PySCF.
        method: `hf` (the total), `exchange`, `mp2`, `os-mp2` (its opposite-spin part), `mp3`
            (second plus third order), `ccd(n)`, `ccd`, `rpa` or `rpa-sosex`.
        mesh: the points along each axis, as in (3, 3, 3) or just 3. `from_pyscf` needs none.
        madelung: where the Madelung constant ξ enters: `none`; `orbitals`, the occupied energies
            of a Hartree–Fock solved with a punctured sum; `eri`, the ladder terms; or `both`.
        staggered: whether the occupied orbitals lie half a step from the virtual ones.
        correction: `zeta` removes the error of order 1/Nk. `structure-factor` and `head-wing`
            are the older treatments of q = 0, for comparison.
        twist: a shift of all k-points, in steps: a number, one for each axis, or "balanced" for
            that of `limit`.
        executor: a `concurrent.futures` executor or Dask client for the momentum transfers.

    The result is cached.
    """
    options = Options(method, madelung, staggered, correction)
    holes, particles = checked_meshes(system, options, mesh, twist)
    found = _entry(system, holes, particles, options, None, executor)
    choices: dict[str, Any] = asdict(options) | {"mesh": holes.shape, "twist": particles.shift}
    return Energy(sum(Parts(**found)), dict(found), system.name, **choices, versions=found.versions)


def parts(
    system: System,
    holes: Mesh,
    particles: Mesh,
    options: Options,
    treatment: Correction | None = None,
    executor: Executor | None = None,
) -> Parts:
    """The energy with the correction of `options`, unless `treatment` is another."""
    return Parts(**_entry(system, holes, particles, options, treatment, executor))


def _entry(
    system: System,
    holes: Mesh,
    particles: Mesh,
    options: Options,
    treatment: Correction | None,
    executor: Executor | None,
) -> Entry:
    """Hand the method its correction, unless the cache has the result."""
    key = {"system": system.fingerprint, "mesh": holes.shape, **asdict(options)}
    if any(particles.shift):
        key["twist"] = particles.shift
    if treatment not in (None, options.treatment):
        key["treatment"] = treatment
    correction = treatment or options.treatment
    kernel = partial(correction.kernel, system, holes.transfers_to(particles))

    def compute() -> dict[str, float]:
        prepared = system.prepared(kernel, executor)
        job = Calculation(prepared, holes, particles, correction, key, executor)
        large = system.n_occ * system.n_vir >= _LARGE and not system.fitter
        with nullcontext() if executor or large else serial_libraries():
            if options.ladders and job.reference.regauged is None:
                require_room(system, options, holes.shape, time_reversal=False)
            return options.declaration.energy(job)._asdict()

    return cache.cached("energy", key, compute)


def reference_for(system: System, options: Options, mesh: int | Sequence[int] | None) -> Reference:
    return Reference.on(system, *checked_meshes(system, options, mesh), options.treatment)


def checked_meshes(
    system: System, options: Options, mesh: int | Sequence[int] | None, twist: ArrayLike = 0.0
) -> tuple[Mesh, Mesh]:
    """The occupied and the virtual mesh, once it is clear that the calculation can be done."""
    require_system(system)
    mesh = (mesh,) * 3 if isinstance(mesh, int | np.integer) else mesh
    shape = None if mesh is None else (mesh if isinstance(mesh, Mesh) else Mesh(mesh)).shape
    if shape is not None and (len(shape) != 3 or any(getattr(mesh, "shift", ()))):
        raise InputError(
            f"The mesh {mesh} is not three counts of points. Write (4, 4, 4), or (1, 1, 8) for a "
            "chain; `staggered` supplies the shift."
        )
    if options.declaration.degree and not (system.n_occ and system.n_vir):
        raise InputError(
            f"{system.name} has {system.n_occ} occupied and {system.n_vir} virtual bands to "
            "correlate. Use a larger basis, or freeze fewer orbitals."
        )
    if options.correction == "zeta" and options.missing_shifts(system.punctured_exchange):
        raise InputError(
            f"madelung={options.madelung!r} leaves {options.method} a larger error than the one "
            "that the zeta correction removes. Use madelung='both'."
        )
    meshes = system.meshes(shape, options.staggered)
    if isinstance(twist, str):
        counts = np.array(meshes[0].shape)[:, None] / max(meshes[0].shape)
        twist = twist_along(counts * system.lattice, sampled_axes(meshes[0]) or [0, 1, 2], twist)
    holes, particles = (
        Mesh(each.shape, np.add(each.shift, Mesh(each.shape, twist).shift)) for each in meshes
    )
    require_room(system, options, holes.shape, time_reversal=not any(holes.shift))
    return holes, particles
