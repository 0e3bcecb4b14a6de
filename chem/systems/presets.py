"""The papers' systems by name. PySCF is imported only for those that need it."""

from chem.systems.base import System
from chem.systems.model import gaussian_model
from quadsing.errors import InputError, choose

#: Widths and numbers of virtual bands, from Xing, Li and Lin, *Staggered mesh method*, 3.1.
MODELS = {"model-anisotropic": ((0.1, 0.2, 0.3), 1), "model-isotropic": ((0.2, 0.2, 0.2), 3)}
#: Each crystal with its usual potential.
CRYSTALS = {"h2": "scf", "h2-z": "scf", "lih": "fixed", "si": "fixed", "diamond": "fixed"}
PRESETS = (*MODELS, *CRYSTALS)
POTENTIALS = ("scf", "fixed")


def preset(name: str, basis: str | None = None, potential: str | None = None) -> System:
    """A Gaussian model, or one of the crystals `h2`, `h2-z`, `lih`, `si` and `diamond`.

    `basis` is gth-szv by default. `potential` is `scf` for Hartree–Fock on each mesh (the default
    for H2), or `fixed` for bands from one `vcut_sph` SCF on 3×3×3 (the default for the solids).
    """
    if choose("preset", name, PRESETS) in CRYSTALS:
        from chem.systems.gaussian_orbitals.crystals import crystal
        from chem.systems.gaussian_orbitals.sources import system_of_cell

        cell = crystal(name, "gth-szv" if basis is None else basis)
        return system_of_cell(cell, CRYSTALS[name] if potential is None else potential)
    if basis is not None or potential not in (None, "fixed"):
        raise InputError(
            f"{name} has plane waves and a fixed potential, so basis={basis!r} and "
            f"potential={potential!r} do not apply. Leave them out."
        )
    widths, n_vir = MODELS[name]
    return gaussian_model(widths, n_vir=n_vir)
