"""A crystal is the same however it is written."""

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from pyscf.pbc import mp, scf

import chem
from quadsing.errors import InputError

UNWRAPPED = "H2\n1.0\n3.175 0 0\n0 3.175 0\n0 0 3.175\nH\n2\nDirect\n0.5 0.5 0.35\n0.5 0.5 {}\n"
shears = st.tuples(st.permutations(range(3)), st.integers(-1, 1), st.sampled_from([1, -1]))
rewritings = st.fixed_dictionaries(
    {
        "images": st.lists(st.tuples(*[st.integers(-7, 7)] * 3), min_size=2, max_size=2),
        "order": st.permutations(range(2)),
        "translation": st.tuples(*[st.floats(-9, 9)] * 3),
        "steps": st.lists(shears, max_size=2),
    }
)
EVERYTHING = {
    "images": [(0, 5, -3), (7, 0, 1)],
    "order": [1, 0],
    "translation": (1.3, -4.1, 0.7),
    "steps": [([1, 0, 2], 1, 1)],
}


def rewritten(make_cell, images, order, translation, steps):
    cell = make_cell()
    lattice = cell.lattice_vectors()
    positions = cell.atom_coords() + images @ lattice + translation
    for rows, multiple, sign in steps:
        lattice = lattice[list(rows)]
        lattice[0] = sign * (lattice[0] + multiple * lattice[1])
    return make_cell(a=lattice, atom=[(cell.atom[n][0], positions[n]) for n in order])


def energies(cell):
    """A mesh with equal sizes is the same set of k-points for any lattice vectors."""
    system = chem.self_consistent(cell)
    return [chem.energy(system, method, 2).value for method in ("exchange", "mp2", "ccd(2)")]


def check(cell, make_cell, how):
    assert energies(rewritten(make_cell, **how)) == pytest.approx(energies(cell), abs=3e-8)


@settings(max_examples=3)
@given(how=rewritings)
@example(how=EVERYTHING)
def test_an_energy_is_unchanged(cell, make_cell, how):
    check(cell, make_cell, how)


@pytest.mark.slow
@settings(max_examples=6)
@given(how=rewritings)
@example(how=EVERYTHING)
def test_so_are_those_of_a_users_mean_field(cell, make_cell, run, how):
    def of(cell):
        mf = run(scf.KRHF(cell, cell.make_kpts((2, 2, 2))).density_fit())
        systems = chem.from_pyscf(mf), chem.fixed_potential(mf)
        return [chem.energy(system, "mp2", 2).value for system in systems]

    check(cell, make_cell, how)
    near = how | {"images": np.clip(how["images"], -2, 2)}  # or PySCF's SCF takes minutes
    assert of(rewritten(make_cell, **near)) == pytest.approx(of(cell), abs=1e-6)


def test_an_atom_three_cells_away(hydrogen, run):
    cells = hydrogen(), hydrogen(1.8 + 18)
    home, away = (run(scf.KRHF(c, c.make_kpts((1, 1, 3))).density_fit()) for c in cells)
    # PySCF's own factors for that atom are off by 3e-6 in this energy, and `from_pyscf` reads them.
    for system, peer in (chem.from_pyscf(away), away), (chem.self_consistent(away.cell), home):
        expected = mp.KMP2(peer).kernel()[0]
        assert chem.energy(system, "mp2", (1, 1, 3)).value == pytest.approx(expected, abs=1e-8)
    for make in chem.from_pyscf, chem.fixed_potential:
        first, second = (
            chem.energy(make(mf), "mp2", (1, 1, 3), correction="zeta").value for mf in (home, away)
        )
        assert first == pytest.approx(second, abs=1e-5)


def test_pyscf_own_fft_fails_for_such_an_atom(hydrogen):
    mf = scf.KRHF(hydrogen(1.8 + 30)).run()
    with pytest.raises(InputError, match="wrap them"):
        chem.from_pyscf(mf)


def test_a_structure_file_with_such_an_atom(tmp_path):
    values = []
    for z in 0.65, 3.65:
        (tmp_path / "POSCAR").write_text(UNWRAPPED.format(z))
        values.append(chem.energy(chem.load_system(tmp_path / "POSCAR"), "mp2", (1, 1, 2)).value)
    assert values[1] == pytest.approx(values[0], abs=1e-9)
