"""The zeta correction removes the error of order 1/Nk, and nothing else."""

import numpy as np
import pytest

import chem
import quadsing as qs
from chem.corrections import heads


@pytest.mark.parametrize("method", ["exchange", "mp2", "rpa", "rpa-sosex", "mp3", "ccd"])
def test_corrected_chain_is_at_the_limit_of_the_plain_one(triclinic, method):
    plain = chem.convergence(triclinic, method, [8, 12, 16, 24, 36], "z")
    corrected = chem.energy(triclinic, method, (1, 1, 12), correction="zeta").value
    assert abs(corrected - plain.limit.value) < 2e-3 * abs(plain.errors[1])


@pytest.mark.slow
@pytest.mark.parametrize(("method", "finest"), [("rpa", 16), ("mp3", 14)])
def test_corrected_slab_converges_as_the_fourth_power(model, method, finest, monkeypatch):
    # What the correction leaves is as small as the usual error of compression.
    monkeypatch.setattr(model, "tolerance", 1e-9)
    sizes, twist = range(6, finest + 1, 2), (0, 0.25, 0.25)
    values = [chem.energy(model, method, (1, m, m), correction="zeta", twist=twist) for m in sizes]
    record = qs.Convergence.from_values(sizes, map(float, values), 4, dim=2, powers=(4, 6))
    assert record.admits(4)
    assert record.excludes(3)
    assert record.excludes(6)


def test_dipoles_from_the_mesh_tend_to_the_exact_ones(triclinic, monkeypatch):
    mesh = qs.Mesh((1, 1, 12))
    orbitals = triclinic.occupied(mesh), triclinic.virtual(mesh)
    exact = heads.dipoles(triclinic, *orbitals, axis=2)
    monkeypatch.setattr(heads, "BandSystem", type(None))
    from_mesh = heads.dipoles(triclinic, *orbitals, axis=2)
    assert 0 < np.linalg.norm(from_mesh - exact) < 1e-3 * np.linalg.norm(exact)


def test_head_and_wings_mend_a_chain(model):
    """In one dimension there is one direction, so the jump at q = 0 is removable."""
    mended = chem.energy(model, "rpa", (1, 1, 10), correction="head-wing").value
    staggered = chem.energy(model, "rpa", (1, 1, 10), staggered=True).value
    assert mended == pytest.approx(staggered, abs=1e-7)


def test_interpolation_lies_between_the_two_meshes(model):
    """Xing, Li and Lin, *Staggered mesh method*, section 3.1."""
    standard, interpolated, staggered = (
        chem.energy(model, "mp2", (1, 1, 12), **settings).value
        for settings in ({}, {"correction": "structure-factor"}, {"staggered": True})
    )
    assert 0.1 < (interpolated - staggered) / (standard - staggered) < 0.9
