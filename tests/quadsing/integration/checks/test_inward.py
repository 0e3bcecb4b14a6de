import numpy as np
import pytest

import quadsing as qs
from quadsing.integration.checks.inward import departure

FORMS = {
    "cosines": lambda x: 3 - np.cos(2 * np.pi * x).sum(-1),
    "sines": lambda x: 2 * (np.sin(np.pi * x) ** 2).sum(-1),
}


def test_a_smooth_part_that_outweighs_a_high_order_is_no_departure():
    well = FORMS["sines"]
    assert departure_of(lambda x: np.exp(well(x)) + well(x) ** 1.4, 2.8) == 0


def departure_of(function, order):
    return departure(qs.Integrand(function, 3, traceable=False), qs.Singularity([0, 0, 0], order))


@pytest.mark.parametrize("well", FORMS.values(), ids=FORMS)
@pytest.mark.parametrize("mass", [1e-6, 1e-10, 1e-14])
def test_the_departure_bounds_what_a_mass_changes(well, mass):
    """A mass lowers Watson's integral by √(2 mass) / 2π, to leading order."""
    change = np.sqrt(2 * mass) / (2 * np.pi)
    assert change < departure_of(lambda x: 1 / (mass + well(x)), -2) < 100 * change


@pytest.mark.parametrize("well", FORMS.values(), ids=FORMS)
@pytest.mark.parametrize("order", [-2.5, -2, -1, 0.5, 1])
def test_a_true_order_has_no_departure_and_one_too_high_has(well, order):
    assert departure_of(lambda x: 2 + well(x) ** (order / 2), order) == 0
    assert departure_of(lambda x: 2 + well(x) ** (order / 2 - 0.1), order) > 0
