"""Fig. IV.1: CCD(n) and CCD for H2, with and without the two Madelung corrections."""

from collections.abc import Iterator

from matplotlib.figure import Figure

from paper_figs.curves.fits import plot_fit, plot_values
from paper_figs.frame.checks import Check, rate_check
from paper_figs.frame.data import Data, Size
from paper_figs.inverse_volume._hydrogen import energies
from quadsing.plots.style import panels

CLAIM = """CCD(n) converges as Nk^-1 only with both corrections. Converged CCD is the same with both
and with none."""


def compute(size: Size) -> Data:
    return energies(size)


def check(data: Data) -> Iterator[Check]:
    for madelung, rival in (("orbitals", 3), ("both", 1)):
        record = data.where(method="ccd(2)", madelung=madelung).convergence()
        yield rate_check(f"CCD(2) with {madelung}", record, rival)
    none, both = (data.where(method="ccd", madelung=name)["value"] for name in ("none", "both"))
    apart = abs(none - both).max()
    yield Check("CCD is the same with none and both", bool(apart < 1e-9), f"within {apart:.0e} Ha")


def draw(data: Data) -> Figure:
    figure, axes = panels(2, 2)
    for ax, (method, group) in zip(axes, data.by("method").items(), strict=True):
        for n, (madelung, curve) in enumerate(group.by("madelung").items()):
            plot_values(ax, curve, n, madelung)
            if madelung in ("orbitals", "eri") and curve["predicted_rate"][0] == 1:
                plot_fit(ax, curve, 1, curve["m"][-3:].tolist(), zorder=3)
        ax.set(title=method.upper(), ylabel="correlation energy (Ha)")
    axes[1].legend(title="Madelung correction", ncols=2)
    return figure
