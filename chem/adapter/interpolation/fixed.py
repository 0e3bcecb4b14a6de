"""The Fock operator of a fixed density, whose exchange is cut off at a sphere, at any k."""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

from chem import cache
from chem.adapter.integrals.by_fft import GridIntegrals
from chem.adapter.integrals.field import Field
from chem.adapter.interpolation import dipoles
from chem.adapter.interpolation.fitter import Fitter
from chem.adapter.interpolation.integrals import InterpolatedIntegrals, checked_bands
from chem.adapter.solution import Solution
from chem.adapter.span import Span
from quadsing.arrays import Array, Reals
from quadsing.fitting.hoppings import Hoppings, spanning
from quadsing.lattices.mesh import Mesh
from quadsing.lattices.stars import irreducible, symmetrized
from quadsing.runtime.executors import Executor
from quadsing.runtime.threads import spread

#: k-points of no symmetry, and on no mesh.
_PROBES = np.array([[0.137, 0.291, 0.413], [0.359, -0.223, 0.071]])


@dataclass(frozen=True, eq=False)
class FixedField:
    """That of `exact`, which takes FFTs at every k.

    The operator is short-ranged, so for many k its hoppings are found once, from one wide mesh.
    """

    fitter: Fitter
    solution: Solution
    exact: GridIntegrals
    span: Span

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.fitter, self.solution, self.exact, self.span)

    @property
    def fingerprint(self) -> dict[str, Any]:
        parts = self.solution, self.exact, self.span, self.fitter
        return {name: value for part in parts for name, value in part.fingerprint.items()}

    def on(self, mesh: Mesh, executor: Executor | None = None) -> InterpolatedIntegrals:
        found = checked_bands(
            self.fitter, mesh, self.fingerprint, lambda *_: self.spectrum(mesh.points), executor
        )
        all_dipoles = partial(
            dipoles.of_fixed_field, self.fitter.functions, self.span, self.fock, found[2]
        )
        return InterpolatedIntegrals(*found, self._core, all_dipoles)

    def spectrum(self, k: Reals) -> dict[str, Array]:
        """Energies [k, band] and states [k, band, μ]."""
        return self._diagonalized(self.fock(k), k)

    def fock(self, k: Reals) -> Array:
        """F[k, μ, ν]."""
        needed, wide = (len(irreducible(x, self._field.group)[0]) for x in (k, self._wide.points))
        if 3 * needed > wide and self._hoppings is not None:
            return np.asarray(self._core(k) + self._hoppings.at(k))
        return np.asarray(self._core(k) + self._potential(k))

    @cached_property
    def _wide(self) -> Mesh:
        grid, functions = self.exact.grid, self.fitter.functions
        radius = (3 * self.solution.mesh.size * grid.volume / (4 * np.pi)) ** (1 / 3)
        return spanning(grid.lattice, 2 * (radius + functions.reach(self.fitter.tolerance)))

    @cached_property
    def _hoppings(self) -> Hoppings | None:
        """Those of J − K/2, if they give the bands at two further k-points."""
        values, exact = self._potential(self._wide.points), self._potential(_PROBES)
        hoppings = self.fitter.functions.hoppings(self._wide, values)
        bands = self._diagonalized(self._core(_PROBES) + exact, _PROBES)
        change = bands["states"].conj() @ (hoppings.at(_PROBES) - exact) @ bands["states"].mT
        # A pair of bands correlates by about 1/gap, up to 0.1 Hartree for each filled band in all.
        n, levels = self.solution.n_filled, abs(np.einsum("kpp->kp", change))
        gaps = bands["energies"][:, None, n:] - bands["energies"][:, :n, None]
        moved = levels[:, None, n:] + levels[:, :n, None] + abs(change[:, :n, n:])
        error = 0.1 * n * (moved / gaps**2).sum()
        return hoppings if 4 * error <= self.fitter.tolerance * (1 / gaps).sum() else None

    @cached_property
    def _field(self) -> Field:
        return self.exact.field(self.solution.density)

    def _potential(self, k: Reals) -> Array:
        """J − K/2 by FFT, at one k of each star."""
        field = self._field
        stars, ways = irreducible(k, field.group)

        def at(star: Reals) -> Array:
            basis = self.fitter.functions.on_grid(star[None], field.grid)[0]
            return symmetrized(field(star, basis), star, field.group)

        known = cache.cached(
            "bands",
            self.fingerprint | {"potential at": stars},
            lambda: {"values": np.array(spread(at, list(stars), None, "Bands"))},
        )["values"]
        return np.array([operation.on_operator(stars[n], known[n]) for n, operation in ways])

    def _core(self, k: Reals) -> Array:
        return self.exact.core(k) if self.exact.own_core else self.fitter.functions.core.at(k)

    def _diagonalized(self, fock: Array, k: Reals) -> dict[str, Array]:
        found = [*map(self.span.diagonalize, fock, self.fitter.functions.overlap(k))]
        return {name: np.array([each[name] for each in found]) for name in ("energies", "states")}
