import pytest

import chem
import quadsing as qs

# From zeta-corrected meshes up to 8³ in a separate dense implementation, to 3e-8 Ha.
MP2_LIMIT = -0.01619255


@pytest.fixture(scope="module")
def converged_model():
    return chem.gaussian_model(planewaves=24)


def test_mp2_limit_from_meshes_up_to_six(converged_model):
    estimate = chem.limit(converged_model, "mp2", max_size=6)
    assert estimate.value == pytest.approx(MP2_LIMIT, abs=1e-7)
    assert abs(estimate.value - MP2_LIMIT) - 3e-8 < estimate.error < 3e-7


@pytest.mark.parametrize("max_size", [2, 3, 4])
def test_tiny_meshes_get_a_bar_that_holds(converged_model, max_size):
    estimate = chem.limit(converged_model, "mp2", max_size)
    assert abs(estimate.value - MP2_LIMIT) < estimate.error < 0.05 * abs(MP2_LIMIT)
    assert estimate.converged or estimate.message
    assert max_size > 3 or not estimate.converged


def test_chain(model):
    estimate = chem.limit(model, "rpa", max_size=6, axes="z")
    reference = chem.energy(model, "rpa", (1, 1, 30), staggered=True).value
    assert abs(estimate.value - reference) < estimate.error < 1e-6


@pytest.mark.parametrize("max_size", [1, 2.5, "6"])
def test_bad_size(model, max_size):
    with pytest.raises(qs.QuadsingError, match="max_size"):
        chem.limit(model, "mp2", max_size)
