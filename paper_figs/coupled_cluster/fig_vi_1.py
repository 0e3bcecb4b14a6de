"""Fig. VI.1: energy and amplitude terms with the exact CCD(1) amplitude."""

from dataclasses import replace

import chem
import quadsing as qs
from paper_figs.frame import Checks, Data, Figure, Size, rows_of
from paper_figs.frame.checks import rate_check
from paper_figs.kinds.fits import plot_fit, plot_limit, plot_values
from paper_figs.kinds.rates import plot_errors
from paper_figs.kinds.terms import bracketed, model, term_record, typeset, with_reference
from quadsing.plots.style import COLOURS, panels
from quadsing.rates.fits import leading_power_limit

CLAIM = """The six terms converge as Nk^-1, Nk^-1/3, Nk^-1, super-algebraically,
super-algebraically and as Nk^-1."""
DIFFERENCES = """Amplitude terms are divided by ⟨AB|IJ⟩, which removes the orbitals' phases. The
panels' terms are inferred from the rates in the caption. The paper has no reference values; the
limits and the last row are added. The limits of (b) and (c) are integrals, those of (a) and (f)
come from zeta-corrected sums, and those of (d) and (e) are their values at 16³. The errors of (d)
and (e) start at 4³, and end at the accuracy of the plane waves and of the compressed ERIs."""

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
    rows = rows_of(_energy([5, 6, 7, 8, 10, 12, 14, 16] if paper else [4, 5, 6, 7]), term=ENERGY)
    for name in TERMS:
        sizes = [6, 8, 10, 12, 14, 16] if paper else [4, 6, 8, 10]
        if paper and not chem.term(system, name).singularities:
            sizes = [4, *sizes]  # A smooth term is lost in the noise by 10³.
        rows += rows_of((with_reference if paper else term_record)(name, sizes), term=name)
    momenta = {"ki": [0, 0, 0], "kj": [0, 0, 0], "ka": [0, 0, 0.5]}
    return Data(rows, {"system": system.fingerprint, **momenta})


def _energy(sizes: list[int]) -> qs.Convergence:
    """The exchange part, with the limit and the constant that `chem` finds for a whole energy."""

    def part(m: int, **choices: object) -> float:
        return chem.energy(model(), "mp2", m, **choices).parts["exchange"]  # type: ignore[arg-type]

    small, noise = sizes[:4], model().noise * abs(part(sizes[0]))
    corrected = [part(m, correction="zeta", twist=0.25) for m in small]
    exact = leading_power_limit(small, corrected, 5, noise)
    constant = small[-1] ** 3 * (part(small[-1], twist=0.25) - corrected[-1])
    found = qs.Convergence.from_values(sizes, map(part, sizes), 3, exact, powers=(3, 5, 6))
    return replace(found, noise=noise, series=((3.0, constant),))


def check(data: Data) -> Checks:
    for letter, (name, record) in zip("abcdef", data.records("term").items(), strict=True):
        yield rate_check(f"({letter}) {bracketed(name)}", record)


def draw(data: Data) -> Figure:
    figure, axes = panels(3, 3)
    for ax, letter, (name, rows) in zip(axes, "abcdef", data.by("term").items(), strict=False):
        curve = Data([row for row in rows.rows if row["m"] > 4 or len(rows.rows) < 5])
        plot_values(ax, curve, label="computed", linestyle="none", zorder=4)
        first = curve["m"][:3].tolist()
        plot_fit(ax, curve, 3, first, color=COLOURS[2], label="fit of $N_k^{-1}$", zorder=3)
        plot_fit(ax, curve, 1, first, color=COLOURS[1], linestyle="-.", label="fit of $N_k^{-1/3}$")
        plot_limit(ax, curve["exact"][0] or curve["value"][-1], curve["exact_error"][0])
        ax.set_title(f"({letter}) {'−Σ ' * (name == ENERGY)}{typeset(name)}", pad=14)
        ax.set_ylabel("Ha per cell" if name == ENERGY else r"term / $\langle AB|IJ\rangle$")
        ax.ticklabel_format(axis="y", scilimits=(-2, 2))
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    records = dict(zip("abcdef", data.records("term").values(), strict=True))
    groups = {"b": "$N_k^{-1/3}$", "acf": "$N_k^{-1}$", "de": "Super-algebraic"}
    for ax, (letters, title) in zip(axes[6:], groups.items(), strict=True):
        plot_errors(ax, {f"({x})": records[x] for x in letters}, title)
    return figure
