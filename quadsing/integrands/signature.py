"""How a plain function takes its point: as separate coordinates or as one vector."""

import inspect
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from quadsing.arguments import whole_number
from quadsing.arrays import Reals
from quadsing.errors import InputError, InputTypeError
from quadsing.integrands.evaluation import Function

_COORDINATE = re.compile(r"[kqp]?_?[xyz]|[kqpx]_?\d|[kqp]|theta|phi")


@dataclass(frozen=True, eq=False)
class Call:
    """function(k, *args) if `vector`, or else function(k1, k2, ..., *args), for k = x · periods."""

    function: Callable[..., Any]
    periods: Reals
    vector: bool
    args: tuple[Any, ...] = ()
    keywords: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, function: Any, period: ArrayLike, args: Any, dim: int | None) -> "Call":
        if not callable(function):
            raise InputTypeError(
                f"{function!r} is no integrand. Give a function, a formula or an Integrand."
            )
        keywords = args if isinstance(args, Mapping) else {}
        args = args if isinstance(args, tuple) else () if keywords is args else (args,)
        if dim is None and np.ndim(period):
            dim = np.size(period)
        count = _coordinates(function, len(args), keywords, dim)
        dim = count if dim is None else dim
        return cls(function, periods_of(period, dim), count < dim, args, keywords)

    @property
    def dim(self) -> int:
        return len(self.periods)

    @property
    def remedy(self) -> str:
        if self.vector:
            return f"It was given one vector of dim={self.dim} coordinates."
        return (
            f"It was given {self.dim} number(s). If it takes one vector, give its length as dim=."
        )

    def of_vector(self, k: Any) -> Any:
        return self.function(k, *self.args, **self.keywords)

    def at(self, k: Any) -> Any:
        """The function at coordinates [axis, ...]."""
        point = [k] if self.vector else [k[axis] for axis in range(self.dim)]
        return self.function(*point, *self.args, **self.keywords)

    def readings(self) -> list[Function]:
        """Ways to get the value at one fractional point [axis], the likeliest first."""

        def as_vector(x: Any) -> Any:
            return _stacked(self.of_vector(x * self.periods), x)

        def as_row(x: Any) -> Any:
            return self.of_vector(x[None] * self.periods)[0]

        def as_written(x: Any) -> Any:
            return _stacked(self.at(x * self.periods), x)

        return [as_written, as_vector, as_row] if self.vector or self.dim == 1 else [as_written]


def periods_of(period: ArrayLike, dim: int) -> Reals:
    whole_number("dim", dim, "dimension")
    try:
        periods = np.array(np.broadcast_to(np.asarray(period, dtype=float), dim))
    except (TypeError, ValueError):
        periods = np.zeros(1)
    if not ((periods > 0) & (periods < np.inf)).all():
        raise InputError(
            f"period={period!r} does not fit a function of {dim} coordinate(s). Give one positive "
            "number, or one for each axis."
        )
    return periods


def _stacked(value: Any, x: Any) -> Any:
    """A list of values as an array of the point's kind."""
    return x.__array_namespace__().asarray(value) if isinstance(value, list | tuple) else value


def _coordinates(function: Any, given: int, keywords: Mapping[str, Any], dim: int | None) -> int:
    """How many arguments the point takes, if `given` others follow it."""
    try:
        parameters = inspect.signature(getattr(function, "pyfunc", function)).parameters.values()
    except (TypeError, ValueError):
        return dim or 1
    named = [p for p in parameters if p.kind < p.VAR_POSITIONAL and p.name not in keywords]
    required = sum(p.default is p.empty for p in named)
    endless = any(p.kind == p.VAR_POSITIONAL for p in parameters)
    most = (dim or required) if endless else len(named) - given
    counts = range(max(required - given, 1), most + 1)
    if dim is not None:
        fitting = [n for n in (dim, 1) if n in counts][:1]
    else:
        # Of f(kx, ky, t, mu=0) with one argument, the names tell that t is no coordinate.
        fitting = [n for n in counts if n <= required]
        by_name = sum(bool(_COORDINATE.fullmatch(p.name.lower())) for p in named)
        fitting = [by_name] if by_name in fitting else fitting
    if len(fitting) != 1:
        raise InputError(
            f"A function of ({', '.join(map(str, parameters))}) with {given} value(s) in args and "
            f"dim={dim} leaves its coordinates unclear. They come first, each by itself or as one "
            "vector, and args follow. Give their number as dim=."
        )
    return fitting[0]
