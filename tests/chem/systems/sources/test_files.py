"""Checkpoints and structure files."""

import pytest
from pyscf.data.nist import BOHR

import chem
from chem.systems.presets import load_system
from chem.systems.sources import structure
from quadsing.errors import InputError

STRUCTURES = {
    "POSCAR": "LiH\n4.0834\n0 .5 .5\n.5 0 .5\n.5 .5 0\nLi H\n1 1\nDirect\n0 0 0\n.5 .5 .5\n",
    "left.vasp": "\n4.0834\n.5 0 .5\n0 .5 .5\n.5 .5 0\nLi H\n1 1\nDirect\n0 0 0\n.5 .5 -.5\n",
    "lih.xyz": (
        '2\nLattice="0 2.0417 2.0417 2.0417 0 2.0417 2.0417 2.0417 0"\nLi 0 0 0\nH 2.0417 0 0\n'
    ),
    "LiH.CIF": (
        "data_LiH\n"
        + "".join(f"_cell_length_{axis} 2.88739983\n" for axis in "abc")
        + "".join(f"_cell_angle_{angle} 60\n" for angle in ("alpha", "beta", "gamma"))
        + "loop_\n_atom_site_label\n"
        + "".join(f"_atom_site_fract_{axis}\n" for axis in "xyz")
        + "Li1 0 0 0\nH1 0.5 0.5 0.5\n"
    ),
}


@pytest.mark.parametrize("name", STRUCTURES)
@pytest.mark.parametrize(
    ("encoding", "ending"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n")]
)
def test_structures(tmp_path, name, encoding, ending):
    (tmp_path / name).write_text(STRUCTURES[name] + "\n\n", encoding, newline=ending)
    system = load_system(str(tmp_path / name), basis="gth-dzvp")
    assert (system.n_occ, system.n_vir) == (2, 17)
    assert system.volume == pytest.approx((4.0834 / BOHR) ** 3 / 4)
    assert system.cell.energy_nuc() == pytest.approx(
        chem.preset("lih", None, "scf").cell.energy_nuc()
    )


def test_a_structure_with_all_its_electrons(tmp_path):
    (tmp_path / "ne.xyz").write_text('1\nLattice="4 0 0 0 4 0 0 0 4"\nNe 0 0 0\n')
    assert load_system(tmp_path / "ne.xyz", "3-21g", "none").n_occ == 5
    assert load_system(tmp_path / "ne.xyz", "gth-dzvp").n_occ == 4


CUBE = 'Lattice="3 0 0 0 3 0 0 0 3"'
HALF_FILLED = STRUCTURES["LiH.CIF"].replace("_z\n", "_z\n_atom_site_occupancy\n")


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.xyz", "2\nH2\nH 0 0 0\nH 0 0 0.7\n", "no cell"),
        ("a.xyz", f"2\n{CUBE}\nH 0 0 0\nH 0 0 3\n", "atoms 1 and 2"),
        ("a.xyz", f"2\n{CUBE}\nH 0 0 0\nH 0 0 nan\n", "finite"),
        ("a.xyz", f"1\n{CUBE}\nH 0 0 0\n", "open-shell"),
        ("a.xyz", f"3\n{CUBE}\nH 0 0 0\n", "Cannot read"),
        ("a.xyz", f"1\n{CUBE}\nOg 0 0 0\n", "cannot set up Og"),
        ("a.cif", "", "Cannot read"),
        ("a.cif", HALF_FILLED.replace("5\n", "5 1\n").replace("0 0 0", "0 0 0 0.5"), "partly"),
        ("a.cif", STRUCTURES["LiH.CIF"].replace("0 0 0", "0 0 0 0"), "Wrong number"),
        ("POSCAR", "title\n1.0\n", "Cannot read"),
    ],
)
def test_bad_structures(tmp_path, name, text, cause):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=cause):
        load_system(tmp_path / name)


def test_limits_and_names(tmp_path, monkeypatch):
    path = tmp_path / "POSCAR"
    path.write_text(STRUCTURES["POSCAR"])
    for options in {"basis": "gth-svz"}, {"pseudo": "gth-nothing"}, {"basis": "H S\n1 1"}:
        with pytest.raises(InputError, match="name"):
            load_system(path, **options)
    monkeypatch.setattr(structure, "MAX_ATOMS", 1)
    with pytest.raises(InputError, match="2 atoms"):
        load_system(path)
