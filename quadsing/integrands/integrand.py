"""A periodic function together with its singularities."""

import cmath
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from quadsing.arguments import whole_number
from quadsing.arrays import Array, Reals
from quadsing.display import fields_as_html
from quadsing.errors import InputError, InputTypeError
from quadsing.integrands import evaluation
from quadsing.integrands.classes import SingularityClass
from quadsing.integrands.evaluation import Function
from quadsing.integrands.singularity import Singularity
from quadsing.lattices.mesh import Mesh


@dataclass(frozen=True, eq=False, repr=False)
class Integrand:
    """A function with period 1 along each axis, smooth except at its declared singularities.

    Attributes:
        function: Maps fractional points of shape (..., dim) to real or complex values (...).
            Written with `jax.numpy` it is compiled and has derivatives; plain NumPy works too.
        dim: The number of coordinates. For two variables it is 2 d, with x1 first.
        lattice: Cell vectors of one variable, in rows. They supply only the metric.
        exact: The mean over the cell, if it is known.
        variables: 1 or 2; by default 2 if a singularity lies on a set.
        traceable: False forbids handing the function to JAX.
        mesh_sum: A faster way to this integrand's own rule, given the mesh of one variable.
        expression: The SymPy formula of `function`, in the real symbols of `formula.symbols`.
    """

    function: Function
    dim: int
    singularities: Sequence[Singularity] = ()
    lattice: ArrayLike | None = None
    exact: float | complex | None = None
    name: str = ""
    _: KW_ONLY
    variables: int | None = None
    traceable: bool = True
    mesh_sum: Callable[[Mesh], float | complex] | None = None
    expression: Any = None

    def __post_init__(self) -> None:
        if not callable(self.function):
            raise InputTypeError(
                f"The integrand {self.function!r} is not a function. Give a function of points, "
                "or use Integrand.from_expression for a formula."
            )
        whole_number("dim", self.dim, "dimension")
        kind = self.singularity_class
        object.__setattr__(self, "singularities", kind.singularities)
        object.__setattr__(self, "variables", kind.variables)
        object.__setattr__(self, "exact", exact_value(self.exact))
        if self.lattice is not None:
            object.__setattr__(self, "lattice", self.basis)

    @cached_property
    def singularity_class(self) -> SingularityClass:
        declared: Any = self.singularities
        declared = [declared] if isinstance(declared, Singularity) else list(declared or ())
        variables = self.variables or (2 if any(getattr(s, "on", None) for s in declared) else 1)
        if variables not in (1, 2) or self.dim % variables:
            raise InputError(
                f"{self.dim} coordinates cannot be shared among {variables!r} variables. An "
                "integrand has one variable, or two of d axes each with dim = 2 d."
            )
        return SingularityClass(declared, int(self.dim) // variables, variables)

    @property
    def d(self) -> int:
        """The number of axes of each variable."""
        return self.singularity_class.d

    @cached_property
    def basis(self) -> Reals:
        """The cell vectors of one variable, in rows: `lattice`, or else the unit cube."""
        try:
            basis = np.array(
                np.eye(self.d) if self.lattice is None else self.lattice, float, ndmin=2
            )
            valid = basis.shape == (self.d, self.d) and np.linalg.cond(basis) < 1e12
        except (TypeError, ValueError):
            valid = False
        if not valid:
            raise InputError(
                f"lattice={self.lattice!r} is no cell in {self.d} dimension(s). Give {self.d} "
                "independent vectors as the rows of a square matrix."
            )
        return basis

    @cached_property
    def uses_jax(self) -> bool:
        """Whether the function can be compiled and differentiated."""
        return self.traceable and evaluation.can_trace(self.function, self.dim)

    @cached_property
    def traced(self) -> Any:
        """@private The function as an argument of compiled code."""
        return evaluation.as_argument(self.function)

    def __call__(self, points: ArrayLike) -> Array:
        """The function at points [..., axis], in double precision and with no puncture."""
        x = np.asarray(points, dtype=float)
        if x.shape[-1:] != (self.dim,):
            raise InputError(
                f"Points of shape {x.shape} do not fit an integrand with dim={self.dim}. "
                f"Give an array of shape (..., {self.dim})."
            )
        flat = x.reshape(-1, self.dim)
        if self.uses_jax:
            from quadsing.integrands.compiled import apply

            values = evaluation.in_batches(lambda batch: apply(self.traced, batch), flat)
        else:
            values = evaluation.call_plainly(self.function, flat)
        return values.reshape(x.shape[:-1])

    @classmethod
    def from_expression(
        cls,
        formula: str,
        dim: int | None = None,
        singularities: Sequence[Singularity] | None = None,
        lattice: ArrayLike | None = None,
        exact: float | complex | None = None,
    ) -> "Integrand":
        """The integrand of a formula in x, y, z. Singularities not given are found and measured.

        The text is parsed against a list of allowed functions and is never executed.
        """
        from quadsing.discovery.from_formula import from_formula

        return from_formula(formula, dim, singularities, lattice, exact)

    def __add__(self, other: "Integrand | complex") -> "Integrand":
        from quadsing.integrands.algebra import add

        return add(self, other)

    def __mul__(self, other: "Integrand | complex") -> "Integrand":
        from quadsing.integrands.algebra import multiply

        return multiply(self, other)

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, number: complex) -> "Integrand":
        return self * (1 / number)

    def __neg__(self) -> "Integrand":
        return self * -1

    def __sub__(self, other: "Integrand | complex") -> "Integrand":
        return self + -other

    def __rsub__(self, other: complex) -> "Integrand":
        return -self + other

    def shifted(self, by: ArrayLike) -> "Integrand":
        """x ↦ f(x − by): the singularities move by `by`."""
        from quadsing.integrands.algebra import shift

        return shift(self, by)

    def reflected(self) -> "Integrand":
        """x ↦ f(−x)."""
        from quadsing.integrands.algebra import reflect

        return reflect(self)

    def of(self, form: str) -> "Integrand":
        """As a function of two variables: `f.of("x2-x1")` is (x1, x2) ↦ f(x2 − x1)."""
        from quadsing.integrands.algebra import lift

        return lift(self, form)

    def integrated(self, variable: int = 2, tol: float = 1e-9) -> "Integrand":
        """The mean over x1 or x2 as a function of the other. Each value calls `integrate`."""
        from quadsing.integrands.algebra import integrate_out

        return integrate_out(self, variable, tol)

    def __repr__(self) -> str:
        name = f"{self.name}, " if self.name else ""
        return f"Integrand({name}dim={self.dim}, {self.singularity_class})"

    def _repr_html_(self) -> str:
        return fields_as_html(
            {
                "integrand": self.name,
                "dim": self.dim,
                "singularities": self.singularity_class,
                "exact mean": self.exact,
            }
        )


def require_integrand(f: object) -> None:
    if not isinstance(f, Integrand):
        raise InputTypeError(
            f"{f!r} is not an Integrand. Wrap it as Integrand(function, dim, singularities)."
        )


def declared_at(f: Integrand, at: ArrayLike | None) -> Singularity:
    """The singularity that f declares at this place; by default its first."""
    wanted = None if at is None else Singularity(at, 0)
    for s in f.singularities:
        if wanted is None or (len(wanted.at) in (1, f.d) and s.coincides(replace(s, at=wanted.at))):
            return s
    place = f" {wanted.place}" if wanted else ""
    raise InputError(f"{f} declares no singularity{place}. Declare it, with its order.")


def exact_value(exact: Any) -> float | complex | None:
    """A known integral as a Python number."""
    if exact is None:
        return None
    try:
        number = complex(exact)
    except (TypeError, ValueError):
        number = cmath.nan
    if not cmath.isfinite(number):
        raise InputError(f"exact={exact!r} is not a finite number. Leave it out if it is unknown.")
    return number if number.imag else number.real
