from dataclasses import replace

import numpy as np
import pytest

import chem
import quadsing as qs
from chem.methods import stability
from chem.methods.ccd import solver
from chem.methods.options import Options
from chem.methods.reference import Calculation, Reference
from quadsing.contractions import iteration
from quadsing.runtime import store


@pytest.mark.parametrize("method", ["ccd", "rpa-sosex"])
def test_amplitudes_that_do_not_converge_give_their_residuals(model, method, monkeypatch):
    monkeypatch.setattr(iteration, "MAX_ITERATIONS", 2)
    with pytest.raises(RuntimeError, match=r"did not converge.*residuals were \d") as refusal:
        chem.energy(model, method, (1, 1, 5))
    assert isinstance(refusal.value, qs.QuadsingError)


@pytest.mark.parametrize("method", ["ccd(6)", "ccd"])
def test_an_interrupted_run_goes_on_from_its_last_iteration(model, method, monkeypatch):
    calls, apply = [], solver.AmplitudeMap.__call__

    def counted(self, amplitude):
        calls.append(None)
        if len(calls) == stop:
            raise KeyboardInterrupt
        return apply(self, amplitude)

    monkeypatch.setattr(solver.AmplitudeMap, "__call__", counted)
    monkeypatch.setattr(solver, "CHECKPOINT_SECONDS", -1)
    stop = None
    whole = chem.energy(model, method, (1, 3, 2)).value
    stop, from_scratch = len(calls) + 5, len(calls)
    with store.empty():
        with pytest.raises(KeyboardInterrupt):
            chem.energy(model, method, (1, 3, 2))
        resumed = chem.energy(model, method, (1, 3, 2)).value
    assert len(calls) - stop < from_scratch
    assert resumed == pytest.approx(whole, abs=1e-10)


def test_ccd_converges_on_a_long_chain():
    """There ξ exceeds the gap. The corrected energy hardly depends on the length."""
    system = chem.preset("h2-z", potential="fixed")
    short, long = (chem.energy(system, "ccd", (1, 1, m), correction="zeta") for m in (12, 20))
    assert long.value == pytest.approx(short.value, rel=1e-4)


def test_lipschitz_constant_levels_off(model):
    """Its sums converge as 1/m, so its steps shrink; one that grew as m or log m would not."""
    steps = np.diff([stability.lipschitz_constant(model, m) for m in (2, 3, 4)])
    assert steps[1] / steps[0] == pytest.approx((1 / 3 - 1 / 4) / (1 / 2 - 1 / 3), abs=0.1)


@pytest.mark.parametrize(
    ("name", "mesh", "correction", "kind", "channels"),
    [
        ("diamond", (1, 1, 3), None, complex, 2),
        ("h2-z", (1, 1, 5), "zeta", complex, 3 + 1),
        ("h2-z", (1, 2, 4), None, complex, 6),
        ("diamond", (1, 2, 2), None, float, 4),
    ],
)
def test_time_reversal_halves_the_work_and_changes_no_energy(
    name, mesh, correction, kind, channels, monkeypatch
):
    system = chem.preset(name, potential="scf")
    options = Options("ccd", correction=correction)
    job = Calculation(system, qs.Mesh(mesh), qs.Mesh(mesh), options.treatment, {})
    amplitude = solver.AmplitudeMap(job.reference).first()
    assert (amplitude.dtype, len(amplitude)) == (kind, channels)
    halved = solver.ccd_energy(replace(job))
    monkeypatch.setattr("chem.methods.reference.in_reversal_gauge", lambda *_: None)
    assert halved == pytest.approx(solver.ccd_energy(replace(job)), abs=1e-9)


def test_orbitals_without_time_reversal_keep_every_channel():
    mesh = qs.Mesh((1, 1, 3))
    reference = Reference.on(chem.preset("h2-z"), mesh, mesh, Options("ccd").treatment)
    assert solver.AmplitudeMap(reference).space.time_reversal
    tilted = reference.virtual.energies + 1e-5 * mesh.points[:, 2:]
    mixed = reference.occupied.states + 1e-5j * reference.virtual.states[[1, 2, 0]]
    for broken in (
        replace(reference, virtual=replace(reference.virtual, energies=tilted)),
        replace(reference, occupied=replace(reference.occupied, states=mixed)),
    ):
        assert not solver.AmplitudeMap(broken).space.time_reversal
