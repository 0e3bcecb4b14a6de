"""Our methods on a PySCF mean field, against PySCF's own, run live."""

import numpy as np
import pytest
from pyscf.pbc import mp, scf
from pyscf.pbc.cc.kccsd_rhf import RCCSD
from pyscf.pbc.gw.krpa import KRPA

import chem


class DoublesOnly(RCCSD):
    def update_amps(self, t1, t2, eris):
        singles, doubles = super().update_amps(t1, t2, eris)
        return np.zeros_like(singles), doubles


def test_the_orbitals_are_complex(fitted):
    densities = fitted.make_rdm1()
    assert abs(densities.imag).max() > 1e-3


@pytest.mark.parametrize("source", ["fitted", "by_fft"])
def test_mp2_equals_kmp2(source, request):
    mf = request.getfixturevalue(source)
    ours = chem.energy(chem.from_pyscf(mf), "mp2")
    assert ours.value == pytest.approx(mp.KMP2(mf).kernel()[0], abs=1e-9)


@pytest.mark.parametrize("source", ["fitted", "by_fft"])
def test_exchange_equals_pyscf(source, request):
    mf = request.getfixturevalue(source)
    density = mf.make_rdm1()
    theirs = -np.einsum("kmn,knm->", density, mf.get_k(dm_kpts=density)).real / 4 / len(mf.kpts)
    assert chem.energy(chem.from_pyscf(mf), "exchange").value == pytest.approx(theirs, abs=1e-8)


def test_ccd_equals_krccsd_without_singles(cell, run):
    mf = run(scf.KRHF(cell, cell.make_kpts((1, 1, 3))).density_fit())
    theirs = DoublesOnly(mf).run(conv_tol=1e-11, conv_tol_normt=1e-8)
    assert theirs.converged
    assert chem.energy(chem.from_pyscf(mf), "ccd").value == pytest.approx(theirs.e_corr, abs=1e-9)


def test_rpa_equals_krpa(fitted):
    theirs = KRPA(fitted)
    theirs.fc = False
    theirs.kernel(nw=60)
    assert chem.energy(chem.from_pyscf(fitted), "rpa").value == pytest.approx(
        theirs.e_corr, abs=1e-8
    )


@pytest.mark.parametrize("twist", [(0, 0, 0), (0.13, 0.5, 0.071)])
def test_pair_densities_sum_to_the_factors(cell, run, twist):
    """Σ_G 4π |ρ(q + G)|² / (|Ω| |q + G|²) = Σ_P |B|², one side analytic and the other by FFT."""
    system = chem.from_pyscf(run(scf.KRHF(cell, cell.make_kpts((1, 1, 3), scaled_center=twist))))
    pair = system.occupied(system.mesh), system.virtual(system.mesh)
    q = np.array([0, 0, 1 / 3])
    transfers = q + np.indices((17, 17, 17)).reshape(3, -1).T - 8
    kernel = 4 * np.pi / system.volume / ((transfers @ system.reciprocal) ** 2).sum(axis=1)
    densities = system.densities(pair, transfers).reshape(12, -1)
    factors = system.factors(pair)(q)[0].reshape(12, -1)
    expected = factors @ factors.conj().T
    assert densities * kernel @ densities.conj().T == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize(("twist", "symmetries"), [((0, 0, 1 / 6), 2), ((0, 0, 0.1), 1)])
def test_a_twist_is_recorded_and_time_reversal_used_only_where_it_holds(
    cell, run, twist, symmetries
):
    mf = run(scf.KRHF(cell, cell.make_kpts((1, 1, 3), scaled_center=twist)).density_fit())
    system = chem.from_pyscf(mf)
    ours = chem.energy(system, "mp2")
    assert len(system.symmetries) == symmetries
    assert ours.twist == pytest.approx((0, 0, 3 * twist[2]))
    assert ours.value == pytest.approx(mp.KMP2(mf).kernel()[0], abs=1e-9)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("bands", [[3], [2, 3]])
def test_freezing_at_k_but_not_at_its_opposite_breaks_time_reversal(fitted, bands):
    frozen = [[], bands, [], [], [], []]
    system = chem.from_pyscf(fitted, frozen)
    assert len(system.symmetries) == 1
    theirs = mp.KMP2(fitted, frozen).kernel()[0]
    assert chem.energy(system, "mp2").value == pytest.approx(theirs, abs=1e-9)
