"""Systems by name: the papers' presets, and users' files."""

from pathlib import Path
from typing import Any

from chem.systems.base import System
from chem.systems.model import gaussian_model
from chem.systems.sources.crystals import crystal
from chem.systems.sources.loading import system_of_cell, system_of_file
from quadsing.errors import InputError, StorageError, choose

#: Widths and numbers of virtual bands, from Xing, Li and Lin, *Staggered mesh method*, 3.1.
MODELS = {"model-anisotropic": ((0.1, 0.2, 0.3), 1), "model-isotropic": ((0.2, 0.2, 0.2), 3)}
#: Each crystal with its usual potential.
CRYSTALS = {"h2": "scf", "h2-z": "scf", "lih": "fixed", "si": "fixed", "diamond": "fixed"}
PRESETS = (*MODELS, *CRYSTALS)
POTENTIALS = ("scf", "fixed")


def preset(
    name: str,
    basis: str | None = None,
    potential: str | None = None,
    *,
    frozen: Any = None,
    auxbasis: Any = None,
    lindep: float | None = None,
    fitting: str | None = None,
    tolerance: float | None = None,
) -> System:
    """A Gaussian model, or one of the crystals `h2`, `h2-z`, `lih`, `si` and `diamond`.

    `basis` is gth-szv by default. `potential` is `scf` for Hartree–Fock on each mesh (the default
    for H2), or `fixed` for bands from one `vcut_sph` SCF on 3×3×3 (the default for the solids).
    The keywords are those of `self_consistent`.
    """
    if choose("preset", name, PRESETS) in CRYSTALS:
        fixed = _is_fixed(potential, usual=CRYSTALS[name])
        cell = crystal(name, "gth-szv" if basis is None else basis)
        return system_of_cell(cell, fixed, frozen, auxbasis, lindep, fitting, tolerance)
    if basis is not None or not _is_fixed(potential, usual="fixed"):
        raise InputError(
            f"{name} has plane waves and a fixed potential, so basis={basis!r} and "
            f"potential={potential!r} do not apply. Leave them out."
        )
    if any(choice is not None for choice in (frozen, auxbasis, lindep, fitting, tolerance)):
        raise InputError(
            f"{name} has plane waves and one occupied band, so `frozen`, `auxbasis`, `lindep`, "
            "`fitting` and `tolerance` do not apply. Leave them out."
        )
    widths, n_vir = MODELS[name]
    return gaussian_model(widths, n_vir=n_vir)


def load_system(
    source: str | Path,
    basis: str | None = None,
    pseudo: str | None = None,
    potential: str | None = None,
    *,
    frozen: Any = None,
    auxbasis: Any = None,
    lindep: float | None = None,
    fitting: str | None = None,
    tolerance: float | None = None,
    primitive: bool = False,
) -> System:
    """A preset, a structure file (CIF, POSCAR, extended XYZ) or a PySCF checkpoint.

    A structure gets gth-szv and gth-pade by default; `pseudo="none"` keeps all electrons. Files get
    Hartree–Fock on each mesh unless `potential` is `fixed`. The keywords are those of
    `self_consistent`; for a checkpoint, `auxbasis` names the fitting that its SCF used.
    `primitive` reduces a structure to its primitive cell, which a preset has already.
    """
    path = Path(source).expanduser()
    choices = {"frozen": frozen, "auxbasis": auxbasis, "lindep": lindep}
    choices |= {"fitting": fitting, "tolerance": tolerance}
    if source not in PRESETS and path.is_file():
        return system_of_file(
            path, basis, pseudo, _is_fixed(potential, usual="scf"), primitive, **choices
        )
    if isinstance(source, Path) or path.suffix or path.name != source or source.endswith("CAR"):
        raise StorageError(
            f"There is no file {source}. Check the path, or name a preset: {', '.join(PRESETS)}."
        )
    name = choose("preset", source, PRESETS)
    if pseudo is not None and (name in MODELS or pseudo != "gth-pade"):
        raise InputError(
            f"The preset {name} has its own potential, so pseudo={pseudo!r} does not apply. "
            "Leave it out, or give a structure file."
        )
    return preset(name, basis, potential, **choices)


def _is_fixed(potential: str | None, usual: str) -> bool:
    return choose("potential", usual if potential is None else potential, POTENTIALS) == "fixed"
