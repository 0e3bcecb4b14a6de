"""Fig. VI.1: energy and amplitude terms with the exact CCD(1) amplitude."""

import chem
import quadsing as qs
from paper_figs.frame import Checks, Data, Figure, Size, rows_of
from paper_figs.kinds.fits import plot_fit, plot_values
from paper_figs.kinds.rates import rate_checks
from paper_figs.kinds.terms import model, term_record, typeset, with_reference
from quadsing.plots.style import COLOURS, panels
from quadsing.rates.fits import leading_power_limit

CLAIM = """The six terms converge as Nk^-1, Nk^-1/3, Nk^-1, super-algebraically,
super-algebraically and as Nk^-1."""
DIFFERENCES = """Amplitude terms are divided by ⟨AB|IJ⟩, which removes the orbitals' phases. The
energy goes up to 12³. The smooth terms start at 4³. The panels' terms are inferred from the rates
in the caption. The rates of (a) and (c) are measured against zeta-corrected limits."""

ENERGY = "<IJ|BA> t_IJ^AB"
TERMS = (
    "<KL|IJ> t_KL^AB",
    "<AK|IC> t_KJ^BC",
    "<AK|IC> t_KJ^CB",
    "<LK|DC> t_IL^AD t_KJ^CB",
    "<KL|CD> t_IJ^CD t_KL^AB",
)


def compute(size: Size) -> Data:
    system, paper = model(), size == "paper"
    sizes = [5, 6, 7, 8, 10, 12] if paper else [4, 5, 6, 7]
    parts = [chem.energy(system, "mp2", m).parts["exchange"] for m in sizes]
    # The limit of this one part, as chem.limit finds that of the whole.
    small, noise = sizes[:3], system.noise / 60
    corrected = [chem.energy(system, "mp2", m, correction="zeta", twist=0.25) for m in small]
    exact = leading_power_limit(small, [each.parts["exchange"] for each in corrected], 5, noise)
    energy = qs.Convergence.from_values(sizes, parts, 3, exact, powers=(3, 5, 6), noise=noise)
    rows = rows_of(energy, term=ENERGY)
    for name in TERMS:
        sizes = [6, 8, 10, 12, 14, 16] if paper else [4, 6, 8, 10]
        if paper and not chem.term(system, name).singularities:
            sizes = [4, *sizes]  # A smooth term is lost in the noise by 10³.
        rows += rows_of((with_reference if paper else term_record)(name, sizes), term=name)
    return Data(rows, {"ki": [0, 0, 0], "kj": [0, 0, 0], "ka": [0, 0, 0.5], "planewaves": 16})


def check(data: Data) -> Checks:
    return rate_checks(data, "term")


def draw(data: Data) -> Figure:
    figure, axes = panels(2, 3)
    for ax, letter, (name, curve) in zip(axes, "abcdef", data.by("term").items(), strict=True):
        plot_values(ax, curve, label="computed")
        first = curve["m"][:3].tolist()
        plot_fit(ax, curve, 3, first, color=COLOURS[2], label="fit of $N_k^{-1}$")
        plot_fit(ax, curve, 1, first, color=COLOURS[1], linestyle="-.", label="fit of $N_k^{-1/3}$")
        ax.set_title(f"({letter}) {'−Σ ' * (name == ENERGY)}{typeset(name)}")
    axes[0].set_ylabel("Ha per cell")
    axes[0].legend()
    return figure
