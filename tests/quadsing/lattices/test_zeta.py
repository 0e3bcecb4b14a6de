import itertools
import math

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special

from quadsing import QuadsingError, epstein_zeta, madelung
from quadsing.lattices.gamma import gamma_tail

CUBE = np.eye(3)
SKEW = np.array([[1.1, 0.2, -0.1], [0.3, 0.9, 0.25], [-0.2, 0.15, 1.4]])
SHEAR = np.array([[1, 0, 0], [5, 1, 0], [0, 0, 1]])
EXPONENTS = [-9.3, -3, -1, -1e-9, 0.5, 1.5, 2.7, 3, 5, 6, 7 + 1e-9, 8, 13.5, 60]


def close(value, rel=1e-13):
    return pytest.approx(float(value), rel=rel, abs=0)


@pytest.mark.parametrize(
    ("s", "monomial", "unshifted", "shifted"),
    [  # EpsteinLib 0.6.2
        (1, (0, 0, 0), -2.8372974794806196, -0.8019359700280241),
        (2, (0, 0, 0), -8.91363291758515, -5.4901360921732305),
        (2, (2, 0, 0), -0.3333333333333333, 0.0),
        (4, (4, 0, 0), 0.1715990251833172, -0.47345091643145526),
        (4, (2, 2, 0), -0.25246617925832526, 0.23672545821572763),
    ],
)
def test_cubic_lattice(s, monomial, unshifted, shifted):
    assert epstein_zeta(s, CUBE, 0, monomial) == close(unshifted)
    assert epstein_zeta(s, CUBE, 0.5, monomial) == pytest.approx(shifted, rel=1e-13, abs=1e-15)


@pytest.mark.parametrize("s", EXPONENTS)
def test_closed_forms_in_one_two_and_four_dimensions(s):
    with mpmath.workdps(30):
        h, zeta = mpmath.mpf(s) / 2, mpmath.zeta
        assert epstein_zeta(s, [[1]]) == close(2 * zeta(s))
        assert epstein_zeta(s, np.eye(2)) == close(4 * zeta(h) * mpmath.dirichlet(h, [0, 1, 0, -1]))
        hexagonal = 6 * zeta(h) * mpmath.dirichlet(h, [0, 1, -1])
        assert epstein_zeta(s, [[1, 0], [0.5, 0.75**0.5]]) == close(hexagonal)
        # Jacobi's four-square theorem
        assert epstein_zeta(s, np.eye(4)) == close(8 * (1 - 4 ** (1 - h)) * zeta(h) * zeta(h - 1))


@pytest.mark.parametrize("power", [0, 1, 2, 5])
@pytest.mark.parametrize("s", [-4.5, 0.3, 2.5, 9])
@pytest.mark.parametrize("shift", [0.3, 1e-7])
def test_hurwitz_zeta(s, power, shift):
    with mpmath.workdps(30):
        right, left = mpmath.zeta(s - power, shift), mpmath.zeta(s - power, 1 - mpmath.mpf(shift))
        size = 1.7 ** (power - s)
        expected = float(size * (right + (-1) ** power * left))
        floor = 1e-13 * size * float(abs(right))  # the two halves cancel for odd powers
    assert epstein_zeta(s, [[1.7]], shift, [power]) == pytest.approx(expected, rel=1e-13, abs=floor)


@given(st.integers(1, 4), st.floats(-6, 0.9), st.integers(0, 10**6))
def test_functional_equation(dim, s, seed):
    s += 1e-3 * (abs(s / 2 - round(s / 2)) < 1e-4)  # Γ(s/2) has its poles there
    lattice = np.eye(dim) + 0.25 * np.random.default_rng(seed).uniform(-1, 1, (dim, dim))
    left = math.gamma(s / 2) * math.pi ** (-s / 2) * epstein_zeta(s, lattice)
    t = dim - s
    right = math.gamma(t / 2) * math.pi ** (-t / 2) * epstein_zeta(t, np.linalg.inv(lattice).T)
    assert left * abs(np.linalg.det(lattice)) == close(right, 1e-13 + 1e-15 / abs(s))


@pytest.mark.parametrize("monomial", [(0, 0, 0), (1, 0, 0), (1, 2, 0), (2, 2, 2), (3, 1, 4)])
def test_convergent_sums_against_direct_summation(monomial):
    shift, s = np.array([0.3, -0.15, 0.4]), 19.5 + sum(monomial)
    z = (np.array(list(itertools.product(range(-12, 13), repeat=3))) + shift) @ SKEW
    direct = math.fsum((z**monomial).prod(axis=1) * np.linalg.norm(z, axis=1) ** -s)
    assert epstein_zeta(s, SKEW, shift, monomial) == close(direct)


def test_a_small_convergent_sum_keeps_its_digits():
    # Each of the far planes sums to its integral, up to e^(−2π · 25).
    expected = 2 * math.pi / 10 * 2 * 50.0**-10 * mpmath.zeta(10, 0.5)
    assert epstein_zeta(12, np.diag([50, 1, 1]), (0.5, 0, 0)) == close(expected)


def test_the_squares_of_the_axes_lower_the_exponent():
    monomials = np.array([3, 0, 2]) + 2 * np.eye(3, dtype=int)
    parts = epstein_zeta(4.5, SKEW, 0.2, monomials)
    assert parts.sum() == close(epstein_zeta(2.5, SKEW, 0.2, (3, 0, 2)))


def test_exponents_and_monomials_broadcast():
    exponents, monomials = [-1.5, 2, 8], [(0, 0, 0), (1, 1, 0)]
    table = epstein_zeta(np.reshape(exponents, (3, 1)), SKEW, 0.25, monomials)
    singly = [[epstein_zeta(s, SKEW, 0.25, m) for m in monomials] for s in exponents]
    np.testing.assert_allclose(table, singly, rtol=1e-13)


def test_zero_and_negative_even_exponents():
    assert epstein_zeta([0, -2, -4], SKEW).tolist() == [-1, 0, 0]
    assert epstein_zeta([0, -2], SKEW, 0.3).tolist() == [0, 0]


@pytest.mark.parametrize("shift", [(1, -3, 2), 1e-14, (1 - 1e-15, 0, 5 + 1e-13)])
def test_a_shift_by_a_lattice_vector_is_no_shift(shift):
    assert epstein_zeta(2, SKEW, shift) == close(epstein_zeta(2, SKEW))


def test_the_basis_does_not_matter():
    shift = np.array([0.5, 0.25, 0.125])
    expected = epstein_zeta(1.5, SKEW, shift @ SHEAR, (1, 1, 0))
    assert epstein_zeta(1.5, SHEAR @ SKEW, shift, (1, 1, 0)) == close(expected)


def test_the_pole_is_named_and_has_its_residue():
    with pytest.raises(QuadsingError, match="pole at s = 3"):
        epstein_zeta(3, SKEW, 0.5)
    with pytest.raises(ValueError, match="pole at s = 5"):
        epstein_zeta(5, SKEW, 0, (2, 0, 0))
    assert 2**-30 * epstein_zeta(3 + 2**-30, SKEW) == close(4 * np.pi / np.linalg.det(SKEW), 1e-8)
    near = epstein_zeta([5 - 1e-7, 5 + 1e-7], SKEW, 0, (1, 1, 0))
    assert epstein_zeta(5, SKEW, 0, (1, 1, 0)) == close(near.mean(), 1e-12)


@pytest.mark.parametrize(
    "arguments",
    [
        (np.nan, CUBE),
        (1 + 2j, CUBE),
        ("2", CUBE),
        (2, CUBE[:2]),
        (2, CUBE, (0.5, 0.5)),
        (2, CUBE, 0, (1, 0)),
        (2, CUBE, 0, (-1, 0, 0)),
        (2, CUBE, 0, (0.5, 0, 0)),
        (2, CUBE, 0, (np.inf, 0, 0)),
        ([1, 2, 4], CUBE, 0, [(0, 0, 0), (1, 0, 0)]),
    ],
)
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(QuadsingError):
        epstein_zeta(*arguments)


def test_incomplete_gamma_of_any_order():
    orders = np.array([-60, -10.3, -3, -1 - 1e-9, -0.5, 0, 1e-9, 0.3, 5.5, 40])
    x = np.array([1e-6, 0.01, 0.9, 1, 3, 10, 40])
    with mpmath.workdps(40):
        expected = [[float(mpmath.expint(1 - mpmath.mpf(a), t)) for t in x] for a in orders]
    np.testing.assert_allclose(gamma_tail(orders, x), expected, rtol=1e-13)


def test_madelung_constants_of_a_cube():
    # EpsteinLib 0.6.2: Z(1), and Z(2) / π on the shifted lattice
    assert madelung(2 * CUBE, (3, 3, 3)) == close(-2.8372974794806196 / 6)
    assert madelung(2 * CUBE, 3, shift=0.5) == close(-5.4901360921732305 / np.pi / 6)


@pytest.mark.parametrize("change", [np.diag([1, 1, -1]), SHEAR, CUBE[[1, 0, 2]]])
def test_madelung_is_the_zeta_value_at_one_in_any_basis(change):
    assert madelung(change @ SKEW, (2, 2, 2)) == close(epstein_zeta(1, 2 * SKEW))


def test_madelung_of_a_long_supercell():
    # Charged sheets 50 apart give π L / 3; one sheet adds the square lattice's 4 ζ(½) β(½).
    sheet = 4 * mpmath.zeta(0.5) * mpmath.dirichlet(0.5, [0, 1, 0, -1])
    assert madelung(CUBE, (50, 1, 1)) == close(50 * np.pi / 3 + sheet)


@pytest.mark.parametrize("arguments", [(np.eye(2), (2, 2)), (CUBE, (2, 2)), (CUBE, (2, 0, 2))])
def test_madelung_needs_a_supercell_in_space(arguments):
    with pytest.raises(QuadsingError):
        madelung(*arguments)


@pytest.mark.parametrize("s", [-2.5, -1, 1, 3.5])
@pytest.mark.parametrize(("shift", "phase"), [(0.3, 0.2), (0.5, 0.5), (0.81, -1.37), (0.3, 1e-3)])
def test_a_phase_on_a_line_gives_two_lerch_transcendents(s, shift, phase):
    with mpmath.workdps(25):
        z, turn = mpmath.expjpi(2 * phase), mpmath.expjpi(2 * phase * shift)
        right = mpmath.lerchphi(z, s, shift)
        left = mpmath.lerchphi(1 / z, s, 1 - mpmath.mpf(shift)) / z
    even = epstein_zeta(s, [[1.0]], shift, phase=phase)
    odd = epstein_zeta(s + 1, [[1.0]], shift, [1], phase=phase)
    assert even == pytest.approx(complex(turn * (right + left)), rel=1e-11, abs=1e-13)
    assert odd == pytest.approx(complex(turn * (right - left)), rel=1e-11, abs=1e-13)


def test_alternating_signs_give_the_madelung_constant_of_rock_salt():
    assert epstein_zeta(1, np.eye(3), phase=0.5) == pytest.approx(-1.747564594633182, abs=1e-14)


@pytest.mark.parametrize("monomial", [(0, 0), (1, 0), (2, 1), (2, 2)])
@pytest.mark.parametrize("phase", [(0.23, -0.41), (2.0, -1.0), (0.0, 3.3)])
def test_a_phase_in_a_convergent_sum_on_a_skewed_basis(monomial, phase):
    lattice, shift = np.array([[1.1, 0.2], [5.3, 1.9]]), np.array([1.3, -0.45])
    n = np.indices((601, 121)).reshape(2, -1).T - (300, 60) + shift
    z = n @ lattice
    terms = (z**monomial).prod(axis=1) * (z**2).sum(axis=1) ** -8 * np.exp(2j * np.pi * n @ phase)
    value = epstein_zeta(16, lattice, shift, monomial, phase)
    assert value == pytest.approx(terms.sum(), rel=1e-12)


def test_the_functional_equation_trades_shift_and_phase():
    """Epstein, Math. Ann. 56, 615, for a lattice of volume 1."""
    lattice = np.array([[1.0, 0.3, 0], [0, 2.0, 0.4], [0, 0, 0.5]])
    shift, phase, s = (
        np.array([0.1, 0.7, 0.3]),
        np.array([0.4, 0.15, -0.2]),
        np.array([0.7, 2, 3.5]),
    )

    def completed(s, *arguments, phase):
        return special.gamma(s / 2) * np.pi ** (-s / 2) * epstein_zeta(s, *arguments, phase=phase)

    dual = completed(3 - s, np.linalg.inv(lattice).T, -phase, phase=shift)
    direct = completed(s, lattice, shift, phase=phase)
    np.testing.assert_allclose(direct, np.exp(2j * np.pi * shift @ phase) * dual, rtol=1e-12)


def test_only_a_whole_phase_keeps_the_pole():
    assert epstein_zeta(1, [[1.0]], phase=0.25) == pytest.approx(-np.log(2))
    for whole in (2, 1 - 1e-16):
        with pytest.raises(QuadsingError, match="pole"):
            epstein_zeta(1, [[1.0]], phase=whole)
    for bad in ([0.1, 0.2], np.nan, 1j, "half"):
        with pytest.raises(QuadsingError, match="phase="):
            epstein_zeta(2, np.eye(3), phase=bad)
