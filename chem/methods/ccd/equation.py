"""The CCD amplitude equation (Xing and Lin, *Finite-size effects in periodic coupled cluster
calculations*, Eq. 25):

    (ε_I + ε_J − ε_A − ε_B) t_IJ^AB = right_side(t).

This is its only statement. The solver evaluates it as grouped here, in seven matrix products a
channel, and `chem.term` hands out the terms of its expansion.
"""

from functools import cache

from quadsing.contractions.expressions import FIRST_RANGE, Expression, Permuted, Tensor

#: The indices of occupied orbitals. A, B, C and D are virtual.
HOLES = FIRST_RANGE


def eri(text: str) -> Tensor:
    """`eri("KL|IJ")` is ⟨KL|IJ⟩."""
    return Tensor(False, text.replace("|", ""))


def t(holes: str, particles: str) -> Tensor:
    """`t("IJ", "AB")` is t_IJ^AB."""
    return Tensor(True, particles + holes)


#: The two terms of the energy, with their coefficients (Eq. 2).
ENERGY = 2 * (eri("IJ|AB") @ t("IJ", "AB")) - eri("IJ|BA") @ t("IJ", "AB")


@cache
def right_side(quadratic: bool = True) -> Expression:
    """Without its quadratic terms, this gives the MP3 amplitude from the MP2 one (Eq. 23)."""

    def dressed(bare: Expression, dressing: Expression) -> Expression:
        return bare + dressing if quadratic else bare

    def chi_exchange(i: str) -> Expression:
        return dressed(eri(f"AK|C{i}"), -0.5 * (t(f"{i}L", "DA") @ eri("LK|CD")))

    chi_holes = dressed(eri("KL|IJ"), t("IJ", "CD") @ eri("KL|CD"))
    ladders = chi_holes @ t("KL", "AB") + t("IJ", "CD") @ eri("AB|CD")

    # The paper's χ_IC^AK − ½ χ_CI^AK. Grouped so, its three ring products become two.
    chi_ring = dressed(eri("AK|IC") - 0.5 * eri("AK|CI"), 0.25 * (_u("IL", "AD") @ _w("LK", "DC")))
    rings = (
        chi_ring @ _u("KJ", "CB")
        - 0.5 * (chi_exchange("I") @ t("KJ", "BC"))
        - chi_exchange("J") @ t("KI", "BC")
    )

    kappa_particle = -1 * (_w("KL", "CD") @ t("KL", "AD"))
    kappa_hole = _w("KL", "CD") @ t("IL", "CD")
    self_energies = kappa_particle @ t("IJ", "CB") - kappa_hole @ t("KJ", "AB")

    # The first two are symmetric already. Under 𝒫 they stay so to the last digit, which matters on
    # long meshes: there an unsymmetric part of t would never die out.
    return Permuted(0.5 * (eri("AB|IJ") + ladders) + dressed(rings, self_energies))


def _u(holes: str, particles: str) -> Expression:
    return 2 * t(holes, particles) - t(holes, particles[::-1])


def _w(holes: str, particles: str) -> Expression:
    return 2 * eri(f"{holes}|{particles}") - eri(f"{holes}|{particles[::-1]}")
