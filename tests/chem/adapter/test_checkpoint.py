"""Checkpoints."""

import json
import shutil

import h5py
import pytest
from pyscf.lib import chkfile
from pyscf.pbc import df, dft, mp, scf

import chem
from chem.systems.mean_field import from_checkpoint
from chem.systems.presets import load_system
from quadsing.errors import InputError, QuadsingWarning, StorageError


def save(mf, folder):
    mf.dump_chk(str(folder / "scf.chk"))
    return folder / "scf.chk"


def assert_same_mp2(system, mf):
    assert chem.energy(system, "mp2").value == pytest.approx(mp.KMP2(mf).kernel()[0], abs=1e-8)


@pytest.mark.parametrize("source", ["fitted", "by_fft"])
def test_a_checkpoint_reveals_its_density_fitting(source, request, tmp_path):
    mf = request.getfixturevalue(source)
    assert_same_mp2(from_checkpoint(save(mf, tmp_path)), mf)


@pytest.mark.parametrize("exxdiv", [None, "vcut_sph", "vcut_ws"])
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


def run_into(folder, mf, run):
    return run(mf.set(chkfile=str(folder / "scf.chk")), conv_tol=1e-10, conv_tol_grad=1e-6)


@pytest.mark.filterwarnings("error::quadsing.errors.QuadsingWarning")
def test_a_checkpoint_with_another_fitting(hydrogen, run, tmp_path):
    cell = hydrogen()
    plain = scf.KRHF(cell, cell.make_kpts((1, 1, 2)))
    mf = run_into(tmp_path, plain.density_fit("weigend"), run)
    assert_same_mp2(from_checkpoint(mf.chkfile), mf)
    own = {"H": [[0, [0.5, 1]], [0, [1.5, 1]]]}
    mf = run_into(tmp_path, plain.density_fit(own), run)
    with pytest.warns(QuadsingWarning) as heard:
        from_checkpoint(mf.chkfile)
    assert "`auxbasis`" in str(heard[-1].message)
    assert_same_mp2(from_checkpoint(mf.chkfile, auxbasis=own), mf)


@pytest.mark.filterwarnings("error::quadsing.errors.QuadsingWarning")
@pytest.mark.parametrize(
    ("shape", "options"),
    [
        ((1, 1, 3), {"time_reversal_symmetry": True}),
        pytest.param((2, 2, 1), {"space_group_symmetry": True}, marks=pytest.mark.slow),
        pytest.param(
            (2, 2, 2),
            {"space_group_symmetry": True, "with_gamma_point": False},
            marks=pytest.mark.slow,
        ),
        pytest.param(
            (3, 3, 2),
            {"space_group_symmetry": True, "time_reversal_symmetry": True, "wrap_around": True},
            marks=pytest.mark.slow,
        ),
    ],
)
def test_a_checkpoint_with_k_point_symmetry(hydrogen, run, tmp_path, shape, options):
    cell = hydrogen(atom="H 0 0 -0.9; H 0 0 0.9", space_group_symmetry=True)
    kpts = cell.make_kpts(shape, **options)
    assert kpts.nkpts_ibz < kpts.nkpts
    mf = run_into(tmp_path, scf.KRHF(cell, kpts).density_fit(), run)
    whole = run(scf.KRHF(cell, kpts.kpts).density_fit())
    ours = chem.energy(from_checkpoint(mf.chkfile), "mp2")
    assert ours.mesh == shape
    assert ours.value == pytest.approx(chem.energy(chem.from_pyscf(whole), "mp2").value, abs=1e-7)


@pytest.mark.slow
@pytest.mark.filterwarnings("error::quadsing.errors.QuadsingWarning")
@pytest.mark.parametrize("changes", [{"ke_cutoff": 20}, {"basis": "6-31g", "pseudo": None}])
def test_a_checkpoint_with_range_separated_exchange(hydrogen, run, tmp_path, changes):
    cell = hydrogen(**changes)
    mf = run_into(tmp_path, scf.KRHF(cell, cell.make_kpts((1, 1, 2))).jk_method("RS"), run)
    mf.with_df = df.FFTDF(cell, mf.kpts).set(mesh=[61] * 3)
    ours = chem.energy(from_checkpoint(mf.chkfile), "mp2").value
    assert ours == pytest.approx(mp.KMP2(mf).kernel()[0], abs=1e-6)
