"""The limit of a table of values."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from quadsing.display import Table
from quadsing.errors import InputError
from quadsing.rates.estimate import Estimate
from quadsing.rates.extrapolation import extrapolate
from quadsing.rates.fits import geometric_limit
from quadsing.rates.wording import rate_in_words
from quadsing.tables.cells import number
from quadsing.tables.reader import MeshTable


@dataclass(frozen=True)
class TableLimit:
    """An extrapolation with the `powers` of 1/m; with none, the error is super-algebraic."""

    table: MeshTable
    powers: tuple[float, ...]
    #: Where the powers come from, as in "as given".
    origin: str

    @cached_property
    def estimate(self) -> Estimate:
        sizes, values, noise = self.table.sizes, self.table.values, self.table.rounding
        if self.powers:
            return extrapolate(sizes, values, self.powers, noise)
        return geometric_limit(values[-3:], noise)

    @property
    def in_own_unit(self) -> Estimate:
        scale, limit = self.table.scale, self.estimate
        return replace(limit, value=limit.value / scale, error=limit.error / scale)

    def text(self) -> list[str | Table]:
        table, limit = self.table, self.estimate
        name, base = table.quantity.name, table.quantity.base
        rows = [
            (f"{m:.4g}", f"{value:.10f}", f"{value - limit.value:.2e}")
            for m, value in zip(table.sizes, table.values, strict=True)
        ]
        limits = {table.unit: self.in_own_unit, base: limit}
        both = " = ".join(f"{e.interval} {unit}" for unit, e in limits.items())
        used = ", ".join(rate_in_words(power, table.dim) for power in limit.powers)
        return [
            f"Read {table.heading!r} in {table.unit}, on meshes with Nk ∝ m^{table.dim}.",
            Table(("m", f"{name} ({base})", f"{name} − limit"), rows),
            f"Limit: {both}",
            f"Powers used, {self.origin}: {used or 'none; the error is super-algebraic'}",
            *filter(None, [limit.message]),
        ]

    def draw(self, path: Path) -> None:
        from quadsing.plots.extrapolation import plot_extrapolation
        from quadsing.plots.style import save

        table = self.table
        values = [value / table.scale for value in table.values]
        label = f"{table.quantity.name} ({table.unit})"
        save(plot_extrapolation(table.sizes, values, self.in_own_unit, label), path)

    def to_dict(self) -> dict[str, Any]:
        table, own = self.table, self.in_own_unit
        return {
            **self.estimate.to_dict(),
            "unit": table.quantity.base,
            "sizes": table.sizes,
            table.quantity.plural: table.values,
            "dim": table.dim,
            "column": table.heading,
            "in_table_unit": {"unit": table.unit, "value": own.value, "error": own.error},
        }


def powers_in(text: str) -> tuple[float, ...]:
    """The numbers in "1,3,5"."""
    powers = tuple(number(word) or 0.0 for word in re.split(r"[,;\s]+", text.strip()))
    if min(powers) <= 0:
        raise InputError(f"{text!r} is no list of positive powers of 1/m. Write --powers 1,3,5.")
    return powers
