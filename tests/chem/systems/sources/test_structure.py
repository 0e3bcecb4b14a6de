"""CIF and POSCAR files as databases and hands write them. Counts are the International Tables'."""

import warnings

import ase.io
import numpy as np
import pytest
import spglib
from ase.geometry import cellpar_to_cell

from chem import adapter
from chem.systems.sources.cif import read_cif
from chem.systems.sources.structure import read_structure
from quadsing import QuadsingWarning
from quadsing.errors import InputError

CUBE, HEXAGON = (5.431, 5.431, 5.431, 90, 90, 90), (3.57, 3.57, 5.83, 90, 90, 120)
HM, SUM, Z = "_symmetry_space_group_name_H-M", "_chemical_formula_sum", "_cell_formula_units_Z"
OPERATIONS = "loop_\n_symmetry_equiv_pos_as_xyz\n"
EIGHTH = "Si 0.125 0.125 0.125"


def cif(tags, sites, cell=CUBE, columns=("label",)):
    names = "length_a", "length_b", "length_c", "angle_alpha", "angle_beta", "angle_gamma"
    lines = [f"_cell_{name} {value}" for name, value in zip(names, cell, strict=True)]
    loop = [f"_atom_site_{name}" for name in (*columns, "fract_x", "fract_y", "fract_z")]
    return "\n".join(["data_x", *lines, tags, "loop_", *loop, sites, ""])


def poscar(elements="Li H\n1 1", atoms="Direct\n0 0 0\n.5 .5 .5", title="salt"):
    return f"{title}\n4.08\n0 .5 .5\n.5 0 .5\n.5 .5 0\n{elements}\n{atoms}\n"


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        path = tmp_path / ("crystal.cif" if "data_" in text else "POSCAR")
        path.write_text(text, encoding="utf-8")
        return read_structure(path, "gth-dzvp", "gth-pade", **options)

    return read


@pytest.mark.parametrize(
    ("text", "formula"),
    [
        (cif(f"{SUM} Si\n{Z} 8\n{HM} 'F d -3 m :2'\n_space_group_IT_number 227", EIGHTH), "Si8"),
        (cif(f"{HM} 'F d -3 m Z'", EIGHTH), "Si8"),
        (cif(f"{HM} 'F 41/d -3 2/m S'", "Si1 0 0 0"), "Si8"),
        (cif(f"{HM} Fd-3m\n_space_group_IT_coordinate_system_code 2", EIGHTH), "Si8"),
        (cif(f"{HM} Fd-3m\n{SUM} Si\n{Z} 8", EIGHTH), "Si8"),
        (cif(f"{SUM} Ne\n{Z} 4\n_symmetry_space_group_name_Hall '-F 4 2 3'", "Ne 0 0 0"), "Ne4"),
        (cif(f"{HM} F m -3 m\n{SUM} 'CL NA'", "NA1 0 0 0\nCL1 .5 .5 .5"), "Na4Cl4"),
        (cif("_space_group_IT_number 225", "Ne 0. 0. 0."), "Ne4"),
        (cif("", "SI1 SI 0 0 0\nSI2 SI .5 .5 .5", columns=("label", "type_symbol")), "Si2"),
        (cif("", "a Mg2+ 0 0 0\nb O2- .5000(2) .5 .5", columns=("label", "type_symbol")), "MgO"),
        (cif(f"{SUM} CO", "CA1 0 0 0\nO1 .2 0 0"), "CO"),
        (cif(f"{SUM} 'D2'", "D1 0 0 0\nD2 .14 0 0"), "H2"),
        (cif(f"{HM} 'P 63/m m c'", "He 0.333 0.667 0.25", HEXAGON), "He2"),
        (cif(f"{HM} 'R -3 m'", "He 0 0 0", HEXAGON), "He3"),
        (cif(f"{HM} 'R -3 m'", "He 0 0 0", (4, 4, 4, 70, 70, 70)), "He"),
        (cif(f"{HM} 'P 21/m'", "He .1 .2 .25", (4, 5, 6, 90, 90, 100)), "He2"),
        (cif(f"{OPERATIONS}x, y, z\n1/2 + X, 1/2 + Y, 1/2 + Z", "He 0 0 0"), "He2"),
        (cif(f"{OPERATIONS}'x, y, z'\n'0.5+x, 0.5+y, +z'", "He 1/3 0 0"), "He2"),
        # As pymatgen writes it: the formula is the cell's, and Z is not 1.
        (cif(f"{HM} 'P 1'\n{SUM} Si2\n{Z} 2", "Si0 0 0 0\nSi1 .25 .25 .25"), "Si2"),
        (cif("_publ_author_name Müller\n_cell.volume ?", "He 0 0 −0.5"), "He"),
        (poscar(), "LiH"),
        (poscar("LI_sv H/6a2f546d  ! elements\n1 1 # counts"), "LiH"),
        (poscar(atoms="Selective\nCart\n0 0 0 T T F Li\n5D-1 0 0 F F F H\n\n0 0 0\n0 0 0"), "LiH"),
        (poscar("1 1", "direct\n0 0 0 Li\n.5 .5 .5 H", title="H Li"), "LiH"),
    ],
)
def test_structures(read, text, formula):
    with warnings.catch_warnings(action="error", category=QuadsingWarning):
        assert adapter.formula(read(text)) == formula


@pytest.mark.parametrize(
    ("text", "formula", "doubt"),
    [
        (cif(f"{HM} 'F d -3 m'", EIGHTH), "Si8", "read as 'F d -3 m:2'"),
        (cif("", "SI1 0 0 0\nSI2 .5 .5 .5"), "Si2", "read as Si"),
        (cif(f"{HM} 'I m -3 m'", "He 0 0 0\nHe .5 .5 .5"), "He2", "read once"),
        (cif(f"{HM} 'F m -3 m'\n{OPERATIONS}x,y,z", "Ne 0 0 0"), "Ne", "more atoms"),
        (cif("", "Ne 0 0 0") + cif("", "He 0 0 0").replace("_x\n_c", "_y\n_c"), "He", "the last"),
        (poscar("1 1", title="Li H"), "LiH", "its title"),
        (poscar(atoms="Cartesian\n0 0 0\n.1 .1 .1"), "LiH", "apart"),
    ],
)
def test_a_doubt_is_passed_on(read, text, formula, doubt):
    with pytest.warns(QuadsingWarning, match=doubt):
        assert adapter.formula(read(text)) == formula


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (cif("", "Ne1 0 0 0\nAr1 0 0 0"), "at one site"),
        (cif(f"{SUM} 'H2 O'\n{Z} 2", "O1 0 0 0\nO2 .5 .5 .5"), "O2 by P 1, contradict"),
        (cif(f"{SUM} Ne\n{Z} 4\n{HM} 'I m -3 m'", "Ne 0 0 0"), "contradict"),
        (cif("", "O1 2 0 0 0", columns=("label", "attached_hydrogens")), "hydrogen"),
        (cif(f"{HM} 'F d -3 m'", "Si 0 0 0\nO .125 .125 .125"), "different crystals"),
        (cif(f"{HM} 'F m -3 m'", "Ne 0 0 0", HEXAGON), "does not have the symmetry"),
        (cif(f"{HM} 'F m -3 m'\n_space_group_IT_number 221", "Ne 0 0 0"), "225, not 221"),
        (cif(f"{HM} 'F q q'", "Ne 0 0 0"), "no space group"),
        (cif(f"{OPERATIONS}x,y,z\ny,z,x", "Ne .1 .2 .3"), "no group"),
        (cif(f"{SUM} Ne\n{Z} 4", "Ne 0 0 0"), "contradict"),
        (cif("", "Q1 0 0 0"), "no element"),
        (cif("", "Ne 0 0 0\nNe .5 .5 ?"), "finite"),
        (poscar(atoms="Direct\n0 0 0\n.5 .5 .5\n.25 .25 .25"), "3 positions"),
        (poscar("Li H\n2"), "a count for each"),
        (poscar(atoms="Direct\n0 0 0 H\n.5 .5 .5 Li"), "contradict"),
    ],
)
def test_refusals(read, text, reason):
    with pytest.raises(InputError, match=reason):
        read(text)


def test_a_rounded_third_becomes_exact():
    atoms = read_cif(cif(f"{HM} 'P 63/m m c'", "He 0.333 0.667 0.25", HEXAGON), 100)
    expected = np.array([[1 / 3, 2 / 3, 1 / 4], [2 / 3, 1 / 3, 3 / 4]])
    assert atoms.get_scaled_positions() == pytest.approx(expected, abs=1e-14)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("setting", range(2, 531, 23))
def test_hall_symbols_give_the_orbits_of_spglibs_tables(setting):
    table, site = spglib.get_symmetry_from_database(setting), np.array([0.031, 0.117, 0.283])
    metric = np.mean(
        [r.T @ [[90, 4, 7], [4, 100, 9], [7, 9, 110]] @ r for r in table["rotations"]], 0
    )
    lengths = np.sqrt(np.diag(metric))
    angles = np.degrees(np.arccos((metric / np.outer(lengths, lengths))[[1, 0, 0], [2, 2, 1]]))
    hall = f"_space_group_name_Hall\n;{spglib.get_spacegroup_type(setting).hall_symbol}\n;"
    atoms = read_cif(cif(hall, "He 0.031 0.117 0.283", (*lengths, *angles)), 1000)
    expected = (table["rotations"] @ site + table["translations"]) % 1
    assert atoms.cell.array == pytest.approx(cellpar_to_cell([*lengths, *angles]))
    assert sorted(atoms.get_scaled_positions().round(9).tolist()) == sorted(
        expected.round(9).tolist()
    )


def test_the_primitive_cell_is_the_same_crystal(read):
    text = cif(f"{HM} 'F d -3 m :2'", EIGHTH)
    whole, primitive = read(text), read(text, primitive=True)
    assert (adapter.formula(primitive), 4 * primitive.vol) == ("Si2", pytest.approx(whole.vol))
    assert 4 * primitive.energy_nuc() == pytest.approx(whole.energy_nuc(), abs=1e-6)


def test_a_cif_that_the_first_release_read_rightly_keeps_its_place_in_the_cache(read, tmp_path):
    """That release took ASE's atoms as they came, and keys hold them to the last bit."""
    cell = read(cif(f"{HM} 'F -4 3 m'", "Si 0 0 0\nC .25 .25 .25"))
    positions = ase.io.read(tmp_path / "crystal.cif").positions / adapter.BOHR
    assert np.array_equal(cell.atom_coords(), positions)
