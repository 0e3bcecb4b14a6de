"""The estimators against PySCF's molecular integrals."""

import numpy as np
import pytest
from hypothesis import assume, given, reject
from hypothesis import strategies as st
from numpy.polynomial import Polynomial
from pyscf import gto
from scipy.special import gamma, gammaincc

from chem.adapter.shells import Shell
from chem.short_range import Primitives, three_center_estimate, two_center_estimate
from chem.short_range.cutoffs import bisect
from chem.short_range.estimators import Product
from chem.short_range.norms import schwarz
from chem.short_range.primitives import leading, radial_norm

exponents = st.floats(np.log(0.05), np.log(5)).map(np.exp)
omegas = st.floats(0.1, 1)
depths = st.floats(18, 28)  # ηR², at the cutoffs for 1e-8 to 1e-12
overlaps = st.floats(0, 6)  # η_ab d²
directions = st.floats(0, np.pi).map(lambda t: np.array([np.sin(t), 0, np.cos(t)]))
Z = np.array([0, 0, 1.0])


def shells(highest):
    return st.tuples(exponents, st.integers(0, highest))


def reduced(*zetas):
    return 1 / sum(1 / zeta for zeta in zetas)


def potential(l, eta, distance):
    """Eq. 21."""
    tail = gammaincc(l + 0.5, eta * distance**2) * gamma(l + 0.5)
    return tail / (np.sqrt(np.pi) * distance ** (l + 1))


def moment(zeta, l):
    """O_l / O_0, from Eq. 20."""
    return np.sqrt(2 * l + 1) / zeta**l


def exact(shells, positions, omega):
    """Up to a total l of 5, libcint subtracts the long range from the Coulomb integral.

    Its rounding is then 1e-15 of the energy of plain charges, so it cannot judge far below that.
    """
    value = libcint(shells, positions, omega)
    charges = libcint([(zeta, 0) for zeta, _ in shells], positions, 0.0)
    if sum(l for _, l in shells) <= 5 and value < 3e-13 * charges:
        reject()
    return value


def libcint(shells, positions, omega):
    atoms = [(f"He{i}", x) for i, x in enumerate(positions)]
    basis = {f"He{i}": [[l, [zeta, 1.0]]] for i, (zeta, l) in enumerate(shells)}
    mol = gto.M(atom=atoms, basis=basis, unit="Bohr", verbose=0)
    with mol.with_range_coulomb(-omega):
        ranges = [end for i in range(len(shells)) for end in (i, i + 1)]
        return np.linalg.norm(mol.intor(f"int{len(shells)}c2e", shls_slice=ranges))


def distance_at(depth, omega, *zetas):
    """R with ηR² = depth, if there the densities overlap by less than e^−12 of the integral."""
    eta = reduced(*zetas, omega**2)
    assume(depth * (reduced(*zetas) / eta - 1) > 12)
    return np.sqrt(depth / eta), eta


def three_center_ratio(estimator, a, b, c, omega, distance, apart):
    first = -b[0] / (a[0] + b[0]) * apart
    primitives = (Primitives.normalized(*shell) for shell in (a, b, c))
    estimate = three_center_estimate(*primitives, omega, distance, np.linalg.norm(apart), estimator)
    return estimate / exact([a, b, c], [first, first + apart, distance * Z], omega)


def asymptotically_one(ratio, la, lb, depth):
    """Eq. 16 is exact if one shell is s, and else drops terms of relative order l_a l_b / ηR²."""
    return 0.99 < ratio < 1.01 + la * lb / depth


@pytest.mark.parametrize("estimator", ["O0v0", "O0vl", "Olv0", "Olvl"])
@given(shells(6), shells(6), omegas, depths)
def test_two_center_estimators_miss_only_what_they_leave_out(estimator, a, b, omega, depth):
    distance, eta = distance_at(depth, omega, a[0], b[0])
    primitives = Primitives.normalized(*a), Primitives.normalized(*b)
    ratio = two_center_estimate(*primitives, omega, distance, estimator)
    ratio /= exact([a, b], [0 * Z, distance * Z], omega)
    if estimator.startswith("O0"):
        ratio *= moment(*a) * moment(*b)
    if estimator.endswith("v0"):
        ratio *= potential(a[1] + b[1], eta, distance) / potential(0, eta, distance)
    assert asymptotically_one(ratio, a[1], b[1], depth)


@pytest.mark.parametrize("estimator", ["ISF", "ISFQ0", "ISFQl", "ME"])
@given(shells(0), shells(0), shells(6), omegas, depths, overlaps, directions)
def test_all_are_exact_for_two_s_shells(estimator, a, b, c, omega, depth, overlap, direction):
    """This fails with the paper's π^(3/4) in Eqs. 35 and 36, or its η_ab in Eq. 29."""
    distance, _ = distance_at(depth, omega, a[0] + b[0], c[0])
    apart = np.sqrt(overlap / reduced(a[0], b[0])) * direction
    ratio = three_center_ratio(estimator, a, b, c, omega, distance, apart)
    assert ratio == pytest.approx(1, abs=0.01)


@given(shells(0), shells(6), shells(6), omegas, depths)
def test_me_is_tight_for_a_pure_multipole_which_isf_takes_for_a_charge(a, b, c, omega, depth):
    distance, eta = distance_at(depth, omega, a[0] + b[0], c[0])
    me, isf = (three_center_ratio(name, a, b, c, omega, distance, 0 * Z) for name in ("ME", "ISF"))
    left_out = moment(a[0] + b[0], b[1]) * potential(b[1] + c[1], eta, distance)
    assert asymptotically_one(me, b[1], c[1], depth)
    assert asymptotically_one(isf * left_out / potential(c[1], eta, distance), b[1], c[1], depth)


@pytest.mark.parametrize(
    ("estimator", "omegas"),  # where the paper finds each reliable: its Section IV.2
    [("ISFQ0", st.floats(0.1, 0.15)), ("ISFQl", omegas), ("ME", st.floats(0.3, 1))],
    ids=["ISFQ0", "ISFQl", "ME"],
)
@given(st.data(), shells(2), shells(2), shells(6), depths, overlaps, directions)
def test_no_shortfall_of_an_order_of_magnitude(
    estimator, omegas, data, a, b, c, depth, overlap, direction
):
    omega = data.draw(omegas)
    distance, _ = distance_at(depth, omega, a[0] + b[0], c[0])
    apart = np.sqrt(overlap / reduced(a[0], b[0])) * direction
    assume(overlap == 0 or overlap > 0.5)  # between, Eq. 39 lacks the low multipoles
    assert three_center_ratio(estimator, a, b, c, omega, distance, apart) > 0.1


def test_isf_does_fall_short_by_orders_of_magnitude():
    assert three_center_ratio("ISF", (0.1, 2), (0.1, 2), (1.0, 0), 1.0, 14.0, 6 * Z) < 0.01


@given(shells(6), shells(6), st.floats(0.1, 10))
def test_expansion_is_the_product_of_two_binomials(a, b, separation):
    bra = Product(Primitives.normalized(*a), Primitives.normalized(*b), np.array(separation), None)
    first, second = separation * np.array([-b[0], a[0]]) / (a[0] + b[0])
    product = Polynomial([first, 1]) ** a[1] * Polynomial([second, 1]) ** b[1]
    scale = abs(product.coef).max()
    assert [bra.expansion(l) for l in bra.orders] == pytest.approx(product.coef, abs=1e-12 * scale)


@given(exponents, exponents, omegas, overlaps)
def test_schwarz_integral_of_s_shells_has_the_corrected_prefactor_of_eq_34(a, b, omega, overlap):
    pair = [Shell(0, (zeta,), ((1.0,),)) for zeta in (a, b)]
    found = schwarz(pair, np.array(0), np.array(1), np.sqrt(overlap / reduced(a, b)), omega)
    eta = (a + b) / 2
    root = np.sqrt(np.sqrt(eta) - np.sqrt(reduced(eta, omega**2)))
    prefactor = np.sqrt(2) * np.pi**0.25 / (4 * (a + b) ** 1.5)
    assert found == pytest.approx(prefactor * np.exp(-overlap) * root, rel=1e-9)


@pytest.mark.parametrize("estimator", ["ISF", "ISFQ0", "ISFQl", "ME"])
def test_arrays_give_what_single_shells_give(estimator):
    a = Primitives.normalized([[0.2], [0.9], [0.4]], [[0], [3], [1]])
    c = Primitives.normalized([0.3, 1.1], [6, 0])
    b, apart = Primitives.normalized(0.5, 2), np.array([[0.0], [0.0], [2.0]])
    table = three_center_estimate(a, b, c, 0.4, 12.0, apart, estimator)
    for i, k in np.ndindex(3, 2):
        single = three_center_estimate(a[i, 0], b, c[k], 0.4, 12.0, apart[i, 0], estimator)
        assert table[i, k] == pytest.approx(single, rel=1e-13, abs=0)


def test_a_contraction_is_its_most_diffuse_primitive_unless_that_is_faint():
    zetas = np.array([9.0, 0.1, 1.0])

    def kept(*weights):
        shell = Shell(1, tuple(zetas), (tuple(weights * radial_norm(zetas, 1)),))
        return [zeta for zeta, _, _ in leading(shell)]

    assert kept(0.1, 0.6, 0.5) == [0.1]
    assert kept(0.1, 1e-4, 0.9) == [0.1, 1.0]
    assert kept(0.1, 0.0, 0.9) == [1.0]


def test_bisection_rounds_up_from_any_first_guess():
    eta = np.array([1e-3, 0.3, 40.0])
    roots = np.sqrt(np.log(1e30 / 1e-8) / eta)
    over = bisect(lambda radius: 1e30 * np.exp(-eta * radius**2), 1e-8, eta) - roots
    assert np.all((over >= 0) & (over <= 0.01))
