import subprocess
import sys

import numpy as np
import pytest
from pyscf.pbc import scf

import chem
from chem.systems.presets import PRESETS, load_system
from quadsing.errors import InputError, StorageError


@pytest.mark.parametrize(
    ("name", "basis", "bands"),
    [
        ("h2", "gth-dzvp", (1, 9)),
        ("lih", None, (2, 1)),
        ("si", None, (4, 4)),
        ("diamond", "gth-dzvp", (4, 22)),
    ],
)
def test_band_counts(name, basis, bands):
    system = chem.preset(name, basis, potential="scf")
    assert (system.n_occ, system.n_vir) == bands
    assert "each mesh" in system.name


def test_the_two_dimers_differ_by_a_rotation():
    def mp2(name, mesh):
        return chem.energy(chem.preset(name), "mp2", mesh).value

    assert mp2("h2", (2, 1, 1)) == pytest.approx(mp2("h2-z", (1, 1, 2)), abs=1e-9)
    assert abs(mp2("h2", (1, 1, 2)) - mp2("h2-z", (1, 1, 2))) > 1e-4


@pytest.mark.parametrize("name", ["h2", pytest.param("si", marks=pytest.mark.slow)])
def test_the_fixed_potential_is_self_consistent_in_pyscf(name):
    system = chem.preset(name, potential="fixed")
    assert "fixed potential from 3×3×3" in system.name
    cell, bands = system.cell.copy(), system.solution.bands
    cell.mesh = [40 if name == "h2" else 21] * 3
    mf = scf.KRHF(cell, cell.get_abs_kpts(bands.mesh.points), exxdiv="vcut_sph")
    energies, _ = mf.get_bands(mf.kpts[5], dm_kpts=system.solution.density)
    assert bands.energies[5] == pytest.approx(energies, abs=1e-6)
    assert system.solve(bands.mesh.points)[0] == pytest.approx(bands.energies, abs=1e-6)


def test_the_isotropic_model():
    energies, _ = load_system("model-isotropic").solve(np.zeros((1, 3)))
    # From a separate dense implementation with converged plane waves.
    assert energies[0] == pytest.approx([-106.1925269, *[-52.9433239] * 3], rel=1e-4)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"source": "daimond"}, "Did you mean 'diamond'"),
        ({"source": "h2", "potential": "fix"}, "Did you mean 'fixed'"),
        ({"source": "h2", "basis": "gth-svz"}, "gth-svz"),
        ({"source": "h2", "pseudo": "gth-pbe"}, "its own potential"),
        ({"source": "model-isotropic", "basis": "gth-szv"}, "plane waves"),
    ],
)
def test_bad_names(arguments, message):
    with pytest.raises(InputError, match=message):
        load_system(**arguments)


def test_a_missing_file():
    with pytest.raises(StorageError, match=f"no file si.cif.*{PRESETS[0]}"):
        load_system("si.cif")


def test_without_pyscf_the_models_work_and_crystals_say_what_to_install():
    script = (
        "import sys; sys.modules['pyscf'] = None; import chem\n"
        "print(chem.preset('model-anisotropic').n_vir); chem.preset('h2')"
    )
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert result.stdout == "1\n"
    assert 'pip install ".[pyscf]"' in result.stderr


def test_help_needs_no_pyscf():
    script = "import sys; sys.modules['pyscf'] = None; import chem; help(chem)"
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "from_checkpoint(" in result.stdout
