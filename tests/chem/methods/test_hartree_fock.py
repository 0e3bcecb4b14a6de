"""The methods hf and os-mp2, against PySCF."""

import pytest
from pyscf.pbc import mp, scf

import chem
import quadsing as qs
from chem.limits.rates import error_powers
from chem.methods.options import Options


def test_energies_are_pyscfs(fitted, cell):
    second = mp.KMP2(fitted).run()
    for system in (chem.from_pyscf(fitted), chem.self_consistent(cell)):
        assert chem.energy(system, "hf", (1, 2, 3)).value == pytest.approx(fitted.e_tot, abs=1e-7)
        found = chem.energy(system, "os-mp2", (1, 2, 3)).value
        assert found == pytest.approx(second.e_corr_os, abs=1e-7)


@pytest.mark.parametrize(("exxdiv", "madelung"), [(None, "none"), ("vcut_sph", "both")])
def test_other_treatments_of_exchange(cell, by_fft, run, exxdiv, madelung):
    mf = run(scf.KRHF(cell, by_fft.kpts, exxdiv=exxdiv))
    system = chem.from_pyscf(mf)
    assert chem.energy(system, "hf", madelung=madelung).value == pytest.approx(mf.e_tot, abs=1e-9)
    if exxdiv is None:
        assert chem.energy(system, "hf").value == pytest.approx(by_fft.e_tot, abs=1e-8)
    else:
        with pytest.raises(qs.QuadsingError, match="exxdiv='ewald'"):
            chem.energy(system, "hf", correction="zeta")


def test_a_fixed_potential_has_pyscfs_functional_of_its_bands(by_fft):
    system = chem.fixed_potential(by_fft)
    filled = system.spectrum(by_fft.cell.get_scaled_kpts(by_fft.kpts))[1][:, :2]
    expected = by_fft.copy().energy_tot(2 * filled.mT @ filled.conj())
    assert chem.energy(system, "hf", (1, 1, 3)).value == pytest.approx(expected, abs=1e-5)


def test_rates():
    assert error_powers(Options("hf", "none"))[:2] == (1, 3)
    assert error_powers(Options("hf"))[:2] == (3, 5)
    assert error_powers(Options("hf", correction="zeta"))[0] == 6
    assert error_powers(Options("os-mp2")) == error_powers(Options("rpa"))


def test_what_has_no_total_energy_is_refused(model):
    with pytest.raises(qs.QuadsingError, match="no ions"):
        chem.energy(model, "hf", 2)
    with pytest.raises(qs.QuadsingError, match="no staggered form"):
        chem.energy(model, "hf", 2, staggered=True)
    for methods in ("mp2+rpa", "hf+exchange", [], 3):
        with pytest.raises(qs.QuadsingError):
            chem.limit(model, methods)
