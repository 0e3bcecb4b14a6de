"""From a bound diagram to the `Integrand` that users get."""

from dataclasses import replace
from functools import partial
from typing import NoReturn

import numpy as np

from chem.integrands.evaluation import BoundDiagram
from chem.integrands.iterates import Iterate
from chem.integrands.tabulated import Tabulated
from quadsing.arguments import positive_number
from quadsing.errors import InputError
from quadsing.integrands.integrand import Integrand
from quadsing.integrands.poles.fitting import Costly
from quadsing.integrands.poles.lazy import Interpolated, Lazy
from quadsing.lattices.mesh import Mesh
from quadsing.rules.punctured import trapezoid

#: A mesh up to this size is summed directly, since an interpolant takes as many values.
_SMALL_MESH = 16**3
#: Up to this size the interpolant's values are summed, which saves compiling its sum.
_BY_VALUES = 32**3
#: By the number of variables. A box of plane waves has a seam in k, which no smooth function can
#: follow beyond about 1e-6; and six coordinates can afford fewer digits than three.
_TOLERANCES = {1: 1e-5, 2: 2e-3}


def interpolated(bound: BoundDiagram, tol: float | None) -> Integrand:
    """The diagram as a smooth periodic polynomial times one explicit Coulomb pole for each factor.

    The product is interpolated, not the orbitals, so sums over degenerate bands need no gauge.
    """
    name, variables = str(bound.diagram), bound.diagram.variables
    wanted = positive_number("tol", _TOLERANCES[variables] if tol is None else tol, "accuracy")
    poles = bound.diagram.poles(bound.fixed, bound.bands, bound.axes)
    stand_in = partial(Tabulated.of, bound)
    costly = Costly(bound.at, bound.on_meshes, poles, bound.basis, variables, stand_in)
    lazy = Lazy(costly, wanted, name)
    places = [pole.place for pole in poles]
    f = Interpolated(
        lazy, variables * len(bound.axes), places, bound.basis, name=name, variables=variables
    )
    # On its sets a quadratic term's interpolant has no value, so arithmetic must not trace it.
    return replace(f, mesh_sum=partial(_rule, bound, lazy, f), traceable=variables == 1)


def _rule(bound: BoundDiagram, lazy: Lazy, plain: Integrand, mesh: Mesh) -> complex:
    if plain.variables == 1 and (lazy.ready or mesh.size > _SMALL_MESH) and plain.uses_jax:
        if mesh.size <= _BY_VALUES:
            return lazy.fit().table.on_mesh(mesh).mean().item()  # type: ignore[no-any-return]
        return trapezoid(plain, mesh)
    return bound.mean(mesh)


def with_iterate(bound: BoundDiagram, n: int) -> Integrand:
    """The diagram with the amplitudes of CCD(n) on whichever mesh it is summed over."""
    kind = bound.diagram.singularity_class(bound.fixed, bound.bands, bound.axes)
    name = f"{bound.diagram} of ccd({n})"
    return Integrand(
        partial(_no_single_values, name),
        kind.variables * kind.d,
        kind.singularities,
        bound.basis,
        name=name,
        variables=kind.variables,
        traceable=False,
        mesh_sum=partial(_rule_with_iterate, bound, n),
    )


def _rule_with_iterate(bound: BoundDiagram, n: int, mesh: Mesh) -> complex:
    shape, shift = np.ones(3, dtype=int), bound.fixed[0].copy()
    shape[bound.axes], shift[bound.axes] = mesh.shape, mesh.shift
    iterate = Iterate.solved(bound.system, n, Mesh(shape.tolist(), shift))
    return replace(bound, amplitudes=iterate.between).mean(mesh)


def _no_single_values(name: str, _: object) -> NoReturn:
    raise InputError(
        f"{name} has values only on a mesh, where its amplitudes are solved. Use qs.trapezoid or "
        "qs.convergence, on meshes that hold ki, kj and ka."
    )
