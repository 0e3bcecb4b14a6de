"""Checkpoints and structure files."""

import json
import shutil

import h5py
import pytest
from pyscf.data.nist import BOHR
from pyscf.lib import chkfile
from pyscf.pbc import dft, mp, scf

import chem
from chem.systems.mean_field import from_checkpoint
from chem.systems.presets import load_system
from chem.systems.sources import structure
from quadsing.errors import InputError, StorageError


def save(mf, folder):
    mf.dump_chk(str(folder / "scf.chk"))
    return folder / "scf.chk"


def assert_same_mp2(system, mf):
    assert chem.energy(system, "mp2").value == pytest.approx(mp.KMP2(mf).kernel()[0], abs=1e-8)


@pytest.mark.parametrize("source", ["fitted", "by_fft"])
def test_a_checkpoint_reveals_its_density_fitting(source, request, tmp_path):
    mf = request.getfixturevalue(source)
    assert_same_mp2(from_checkpoint(save(mf, tmp_path)), mf)


@pytest.mark.parametrize("exxdiv", [None, "vcut_sph"])
def test_a_checkpoint_reveals_its_exxdiv(cell, run, exxdiv, tmp_path):
    mf = run(scf.KRHF(cell, cell.make_kpts((2, 1, 1)), exxdiv=exxdiv))
    assert from_checkpoint(save(mf, tmp_path)).solution.exxdiv == exxdiv


def test_a_checkpoint_at_gamma(cell, run, tmp_path):
    mf = run(scf.RHF(cell).density_fit())
    ours = chem.energy(from_checkpoint(save(mf, tmp_path)), "mp2")
    assert ours.value == pytest.approx(mp.RMP2(mf).kernel()[0], abs=1e-8)


def test_a_mean_field_restored_by_hand(cell, fitted, tmp_path, snapshot):
    mf = scf.KRHF(cell).density_fit()
    vars(mf).update(chkfile.load(str(save(fitted, tmp_path)), "scf"))
    before = snapshot(mf), snapshot(mf.with_df)
    assert_same_mp2(chem.from_pyscf(mf), fitted)
    assert (snapshot(mf), snapshot(mf.with_df)) == before


def test_a_study_of_a_checkpoint(fitted, tmp_path):
    path = save(fitted, tmp_path)
    for potential, same in ("scf", chem.from_pyscf), ("fixed", chem.fixed_potential):
        ours = chem.energy(load_system(path, potential=potential), "mp2", (1, 2, 3))
        expected = chem.energy(same(fitted), "mp2", (1, 2, 3))
        assert ours.value == pytest.approx(expected.value, abs=1e-8)
    with pytest.raises(InputError, match="its own basis"):
        load_system(path, basis="gth-dzvp")


def test_checkpoints_that_are_not_converged_hartree_fock(cell, tmp_path):
    early = scf.KRHF(cell).run(max_cycle=0, init_guess="1e")
    for mf, cause in (
        (dft.KRKS(cell).run(), "Kohn–Sham"),
        (early, "not converged"),
        (scf.KUHF(cell).run(), "open-shell"),
    ):
        with pytest.raises(InputError, match=cause):
            from_checkpoint(save(mf, tmp_path))


@pytest.mark.parametrize("field", ["atom", "basis", "a", "_atom", "_basis"])
def test_text_in_a_checkpoint_is_never_run(fitted, tmp_path, field):
    marker, path = tmp_path / "marker", save(fitted, tmp_path)
    text = f"open({str(marker)!r},'w')"
    value = {"_atom": [["He", [text, 0, 0]]], "_basis": {"He": f"He S\n{text} 1"}}.get(field, text)
    with h5py.File(path, "a") as file:
        file["mol"] = json.dumps(json.loads(file.pop("mol")[()]) | {field: value})
    if field in ("atom", "basis"):
        assert load_system(path).n_occ == 2
    else:
        with pytest.raises(InputError, match="not the checkpoint"):
            load_system(path)
    assert not marker.exists()


def test_files_that_are_no_checkpoint(fitted, tmp_path):
    cut = tmp_path / "cut.chk"
    cut.write_bytes(save(fitted, tmp_path).read_bytes()[:3000])
    with pytest.raises(StorageError, match="copied whole"):
        load_system(cut)
    with pytest.raises(InputError, match="not the checkpoint"):
        load_system(shutil.copy(fitted.with_df._cderi, tmp_path / "factors.h5"))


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
