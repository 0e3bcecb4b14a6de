"""A key holds contents, and what the first release stored is found where it is right."""

import pytest
from pyscf import gto as molecular
from pyscf.pbc import mp, scf

import chem
from chem import cache
from quadsing.errors import QuadsingWarning
from quadsing.runtime import store

MESH = (1, 1, 2)


def mp2(system):
    return chem.energy(system, "mp2", MESH).value


def kmp2(cell, run, auxbasis=None):
    mf = run(scf.KRHF(cell, cell.make_kpts(MESH)).density_fit(auxbasis))
    return pytest.approx(mp.KMP2(mf).kernel()[0], abs=1e-7)


def test_the_same_shells_with_and_without_their_name(hydrogen, run):
    """PySCF chooses the auxiliary basis by that name."""
    values = []
    for basis in {"H": "6-31g"}, {"H": molecular.basis.load("6-31g", "H")}:
        values.append(mp2(chem.self_consistent(cell := hydrogen(basis=basis))))
        assert values[-1] == kmp2(cell, run)
    assert abs(values[0] - values[1]) > 1e-4


@pytest.mark.parametrize("named_by", ["path", "element", "alias"])
def test_an_edited_file_of_auxiliary_functions(hydrogen, run, tmp_path, monkeypatch, named_by):
    path, values = tmp_path / "fit.dat", []
    monkeypatch.setitem(molecular.basis.USER_BASIS_ALIAS, "myfit", str(path))
    auxbasis = {"path": str(path), "element": {"H": str(path)}, "alias": "my-fit"}[named_by]
    for exponents in (0.5, 1.5), (0.4, 1.0, 3.0):
        shells = "".join(f"H S\n {exponent} 1.0\n" for exponent in exponents)
        path.write_text(f"#BASIS SET:\n{shells}END\n")
        values.append(mp2(chem.self_consistent(hydrogen(), auxbasis=auxbasis)))
        assert values[-1] == kmp2(hydrogen(), run, auxbasis)
    assert abs(values[0] - values[1]) > 1e-5


def test_the_keys_of_the_first_release_are_kept():
    """The digests are those of commit 2e74580."""
    released = {
        "h2": "afd78fb7ba40db1e680e4f0e07298b4ae4428a113399da1a4d7f777fedc8699b",
        "model-anisotropic": "b64d7ff1e048474d2fc26eed892c6bc6cc2fa2d705f7f2f51967ef31c2b5b1ad",
    }
    assert {name: store.digest(chem.preset(name).fingerprint) for name in released} == released


def test_a_revision_retires_its_stage_and_the_later_ones(model, monkeypatch):
    def entries():
        chem.energy(model, "exchange", MESH)
        return [len(store.contents()[kind]) for kind in ("exchange", "energy")]

    with store.empty():
        assert entries() == entries() == [1, 1]
        monkeypatch.setitem(cache.REVISIONS, "energy", 1)
        assert entries() == [1, 2]
        monkeypatch.setitem(cache.REVISIONS, "bands", 1)
        assert entries() == [2, 3]


def test_each_energy_repeats_its_warnings_and_carries_its_versions():
    for _ in range(2):
        system = chem.gaussian_model(0.2, planewaves=8)
        for method in "mp2", "rpa":
            with pytest.warns(QuadsingWarning, match="degenerate"):
                energy = chem.energy(system, method, MESH)
            assert "numpy" in energy.versions
