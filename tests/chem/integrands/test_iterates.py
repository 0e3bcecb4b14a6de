"""CCD(n) amplitudes inside terms, against the solver's energies."""

import numpy as np
import pytest

import chem
import quadsing as qs
from chem.integrands.binding import with_iterate
from chem.integrands.iterates import Iterate


@pytest.mark.parametrize("twist", [0, pytest.param(0.25, marks=pytest.mark.slow)])
def test_energy_terms_sum_to_ccd_n(rephased, twist, monkeypatch):
    monkeypatch.setattr(type(rephased), "noise", 1e-5)  # so that time reversal is used
    system, mesh = rephased, qs.Mesh((1, 1, 3), twist)
    assert Iterate.solved(system, 1, mesh).space.time_reversal == (not twist)
    direct, exchange = (
        np.mean(
            [
                qs.trapezoid(chem.term(system, name, ki, kj, amplitude="ccd(3)"), mesh)
                for ki in mesh.points
                for kj in mesh.points
            ]
        )
        for name in chem.term_names()[:2]
    )
    parts = chem.energy(system, "ccd(3)", mesh.shape, twist=twist).parts
    assert parts == pytest.approx({"direct": 2 * direct, "exchange": -exchange}, rel=1e-6)


@pytest.mark.parametrize("name", ["<AK|CJ> t_KI^BC", "<KL|DC> t_KL^AD t_IJ^CB"])
def test_the_first_iterate_is_the_exact_amplitude(rephased, name):
    mesh = qs.Mesh((1, 3, 3))
    f = chem.term(rephased, name, *mesh.points[[1, 5, 3]], (0, 1, 3, 2), normalize=False)
    solved = with_iterate(f.function.costly.at.__self__, 1)
    # The solver's ERIs are compressed to 1e-7 of the largest, which are of order 1.
    assert qs.trapezoid(solved, mesh) == pytest.approx(qs.trapezoid(f, mesh), rel=1e-6, abs=1e-10)


def test_the_second_iterate_at_any_momentum_meets_the_solver(model):
    # The energy term at fixed ki and kj is the mean over q of ⟨ij|ab⟩ t_ij^ab.
    mesh, kj = qs.Mesh((1, 1, 2)), (0, 0, 0.5)
    first, second = (
        chem.amplitude(model, kj=kj, method=method, mesh=mesh.shape)(mesh.points)
        for method in ("ccd(1)", "ccd(2)")
    )
    plain, iterated = (
        chem.term(model, chem.term_names()[0], kj=kj, amplitude=f"ccd({n})") for n in (1, 2)
    )
    assert abs(second / first - 1).min() > 1e-3
    expected = qs.trapezoid(iterated, mesh)
    assert np.mean(plain(mesh.points) * second / first) == pytest.approx(expected, rel=1e-6)


def test_refusals(model):
    f = chem.term(model, "<KL|IJ> t_KL^AB", amplitude="ccd(2)")
    with pytest.raises(qs.QuadsingError, match="only on a mesh"):
        f([0.1, 0.2, 0.3])
    with pytest.raises(qs.QuadsingError, match="holds ki, kj and ka"):
        qs.trapezoid(f, (1, 1, 3))
    with pytest.raises(qs.QuadsingError, match="between the nodes"):
        chem.amplitude(model, method="ccd(3)")
