import numpy as np
import pytest
from scipy.integrate import quad

from quadsing.rules.half_line import half_line_rule


@pytest.mark.parametrize(("lowest", "highest"), [(0.3, 0.3), (0.1, 5), (0.01, 300)])
def test_frequency_rule(lowest, highest):
    def integrand(omega):
        return np.log1p(highest**2 / 2 / (omega**2 + lowest**2))

    nodes, weights = half_line_rule(lowest, np.hypot(lowest, highest))
    # ∫ ln((ω² + a²) / (ω² + b²)) dω = π (a − b).
    exact = np.pi * (np.hypot(lowest, highest / 2**0.5) - lowest)
    assert quad(integrand, 0, np.inf)[0] == pytest.approx(exact, rel=1e-6)
    assert weights @ integrand(nodes) == pytest.approx(exact, rel=1e-10)
