"""The limit of a table of values."""

import re
import warnings
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from quadsing.display import Table
from quadsing.errors import InputError, QuadsingWarning
from quadsing.rates.estimate import Estimate
from quadsing.rates.extrapolation import extrapolate
from quadsing.rates.fits import geometric_limit
from quadsing.rates.wording import rate_in_words
from quadsing.runtime.versions import versions
from quadsing.tables.cells import number
from quadsing.tables.outliers import Outlier, outlier
from quadsing.tables.reader import MeshTable


@dataclass(frozen=True)
class TableLimit:
    """An extrapolation with the `powers` of 1/m; with none, the error is super-algebraic."""

    table: MeshTable
    powers: tuple[float, ...]
    #: Where the powers come from, as in "as given"; and the proof of the first, if it has one.
    origin: str
    proof: str = ""

    @cached_property
    def stray(self) -> Outlier | None:
        table = self.table
        found = outlier(table.sizes, table.values, self.powers, table.rounding)
        if found:
            warnings.warn(
                f"{table.places[found.row]}, the mesh {table.meshes[found.row]}, lies "
                f"{found.offset / table.scale:+.1e} {table.unit} off the curve of the other rows, "
                "and is left out. Check that calculation.",
                QuadsingWarning,
                stacklevel=3,
            )
        return found

    @property
    def used(self) -> tuple[list[float], list[float]]:
        """The sizes and values that enter the limit."""
        kept = [n for n in range(len(self.table.sizes)) if not self.stray or n != self.stray.row]
        return [self.table.sizes[n] for n in kept], [self.table.values[n] for n in kept]

    @cached_property
    def estimate(self) -> Estimate:
        if self.powers:
            noise = self.stray.scatter if self.stray else self.table.rounding
            return extrapolate(*self.used, self.powers, noise)
        return geometric_limit(self.table.values[-3:], self.table.rounding)

    @property
    def in_own_unit(self) -> Estimate:
        scale, limit = self.table.scale, self.estimate
        return replace(limit, value=limit.value / scale, error=limit.error / scale)

    def text(self) -> list[str | Table]:
        table, limit = self.table, self.estimate
        name, base = table.quantity.name, table.quantity.base
        rows = [
            [mesh, f"{value:.10f}", f"{value - limit.value:.2e}"]
            for mesh, value in zip(table.meshes, table.values, strict=True)
        ]
        if self.stray:
            rows[self.stray.row][-1] += " (left out)"
        limits = {table.unit: self.in_own_unit, base: limit}
        both = " = ".join(f"{e.interval} {unit}" for unit, e in limits.items())
        used = [rate_in_words(power, table.dim) for power in limit.powers]
        assumed = ", ".join(used[bool(self.proof) :]) if used else "a super-algebraic error"
        mesh = "mesh" if "x" in table.meshes[0] else "m"
        return [
            f"Read {table.heading!r} in {table.unit}, on meshes with Nk ∝ m^{table.dim}.",
            Table((mesh, f"{name} ({base})", f"{name} − limit"), rows),
            f"Limit: {both}",
            f"Powers used, {self.origin}: {', '.join(used) or 'none'}",
            f"  proved: {f'{used[0]}, {self.proof}' if self.proof else 'none'}",
            f"  assumed: {assumed or 'none'}",
            *filter(None, [limit.message]),
        ]

    def draw(self, path: Path) -> None:
        from quadsing.plots.extrapolation import plot_extrapolation
        from quadsing.plots.style import save, series

        table, (sizes, values) = self.table, self.used
        label = f"{table.quantity.name} ({table.unit})"
        figure = plot_extrapolation(
            sizes, [v / table.scale for v in values], self.in_own_unit, label
        )
        if self.stray:
            m, value = table.sizes[self.stray.row], table.values[self.stray.row] / table.scale
            look = series(6, marker="x", linestyle="")
            figure.axes[0].plot(m ** -self.powers[0], value, label="left out", **look)
            figure.axes[0].legend()
        save(figure, path)

    def to_dict(self) -> dict[str, Any]:
        table, own, proved = self.table, self.in_own_unit, bool(self.proof)
        return {
            **self.estimate.to_dict(),
            "proved_powers": own.powers[:proved],
            "assumed_powers": own.powers[proved:],
            "unit": table.quantity.base,
            "sizes": table.sizes,
            table.quantity.plural: table.values,
            "left_out": [table.sizes[self.stray.row]] if self.stray else [],
            "dim": table.dim,
            "column": table.heading,
            "in_table_unit": {"unit": table.unit, "value": own.value, "error": own.error},
            "versions": versions(),
        }


def powers_in(text: str) -> tuple[float, ...]:
    """The numbers in "1,3,5"."""
    powers = sorted(number(word) or 0.0 for word in re.split(r"[,;\s]+", text.strip()))
    if powers[0] <= 0:
        raise InputError(f"{text!r} is no list of positive powers of 1/m. Write --powers 1,3,5.")
    return tuple(powers)
