"""The zeta correction where orbitals exist on one mesh only."""

import numpy as np
import pytest

import chem
import quadsing as qs


@pytest.fixture(scope="module")
def chain():
    return chem.preset("h2-z")


@pytest.mark.parametrize("method", ["mp2", "ccd(2)"])
def test_most_of_the_error_goes_and_the_bar_covers_the_rest(chain, method):
    plain = chem.convergence(chain, method, [8, 10, 12, 16], "z")
    mesh = qs.Mesh((1, 1, 8))
    estimate = chem.limit(chain.solved(mesh, mesh), method)
    error = abs(estimate.value - plain.limit.value)
    assert error < abs(plain.errors[0]) / 5
    assert error < estimate.error
    assert not estimate.converged
    assert "single mesh" in estimate.message


def test_a_mean_field_cannot_be_twisted(chain):
    mesh = qs.Mesh((1, 1, 8))
    with pytest.raises(qs.QuadsingError, match="1×1×8"):
        chem.energy(chain.solved(mesh, mesh), "mp2", twist=0.25)


def test_degenerate_bands_keep_the_cubic_symmetry():
    """Three p bands are degenerate along the axes, and each axis must give the same energy."""
    system = chem.gaussian_model(0.2, n_vir=3, planewaves=10)
    meshes = 1 + 3 * np.eye(3, dtype=int)
    x, y, z = (chem.energy(system, "ccd(2)", mesh, correction="zeta").value for mesh in meshes)
    plain = chem.energy(system, "ccd(2)", (1, 1, 4)).value
    assert [x, y] == pytest.approx([z, z], abs=1e-5 * abs(z - plain))
