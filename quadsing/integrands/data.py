"""What an integrand holds: a periodic function together with its singularities."""

import cmath
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any, Self
from weakref import WeakKeyDictionary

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
from quadsing.integrands.state import state_of
from quadsing.lattices.mesh import Mesh

_traces: WeakKeyDictionary["IntegrandData", tuple[Any, object]] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False, repr=False)
class IntegrandData:
    """The fields of an `Integrand`, their checks, and its values."""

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
    summands: tuple[Self, ...] = ()
    by_form: Mapping[str, Self] = field(default_factory=dict)
    unlisted: str = ""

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

    @property
    def has_own_rule(self) -> bool:
        """@private Whether it or a summand has a `mesh_sum`. Single values may then be costly."""
        return self.mesh_sum is not None or any(term.has_own_rule for term in self.summands)

    @property
    def is_convolution(self) -> bool:
        """@private Whether it is a product of up to three factors, or a sum of such."""
        if self.summands:
            return all(term.is_convolution for term in self.summands)
        # `dataclasses.replace` may have given the product other declarations than its factors have.
        own = [(form, s) for form, f in self.by_form.items() for s in f.singularities]
        implied, declared = (
            [(form, s.order, s.value == 0, s.value == "keep") for form, s in places]
            for places in (own, [(str(s.on), s) for s in self.singularities])
        )
        return 0 < len(self.by_form) <= 3 and sorted(implied) == sorted(declared)

    @cached_property
    def uses_jax(self) -> bool:
        """Whether the function can be compiled and differentiated."""
        if not self.traceable:
            return False
        from quadsing.integrands.traceable import can_trace

        return can_trace(self.function, self.dim)

    @property
    def traced(self) -> Any:
        """@private The function as it is now, as an argument of compiled code."""
        from quadsing.integrands.tracing import snapshot

        if self not in _traces or _traces[self][1] != state_of(self.function):
            _traces[self] = snapshot(self.function, (1, self.dim)), state_of(self.function)
        return _traces[self][0]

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

            values = apply(self.traced, flat)
        else:
            values = evaluation.call_plainly(self.function, flat)
        return values.reshape(x.shape[:-1])

    @property
    def roughness(self) -> str:
        """@private Where the function is not smooth, in words."""
        listed = [str(self.singularity_class)] if self.singularities or not self.unlisted else []
        return "; ".join(filter(None, [*listed, self.unlisted]))

    def __repr__(self) -> str:
        name = f"{self.name}, " if self.name else ""
        return f"Integrand({name}dim={self.dim}, {self.roughness})"

    def _repr_html_(self) -> str:
        return fields_as_html(
            {
                "integrand": self.name,
                "dim": self.dim,
                "singularities": self.roughness,
                "exact mean": self.exact,
            }
        )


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
