"""A formula, typed or from SymPy: which of its names are coordinates, and its values."""

import re
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy
from scipy import special

from quadsing.errors import InputError, InputTypeError, choose
from quadsing.integrands.formula_text import read
from quadsing.integrands.formula_tree import (
    CONSTANTS,
    FUNCTIONS,
    Node,
    computed,
    from_sympy,
    symbolic,
)

VARIABLES = ("x", "y", "z", "w", *(f"x{axis}" for axis in range(5, 10)))

_COMPONENT = re.compile(r"([kqp])_?([xyzw])|([kqpx]|theta|θ)_?([0-9])")
#: Coordinates if the formula has none of the usual ones, the likeliest first.
_LONE = ("k", "q", "p", "theta", "θ", "phi", "φ", "u", "v", "t")


def symbols(dim: int) -> tuple[Any, ...]:
    """The real SymPy symbols of the coordinates."""
    return tuple(sympy.Symbol(name, real=True) for name in VARIABLES[:dim])


@dataclass(frozen=True, eq=False)
class Formula:
    """A function of points [..., axis] and then of its `parameters`, for NumPy or JAX.

    Attributes:
        axes: The axis of each name that is a coordinate.
        expression: In `symbols`, and in symbols named as the parameters.
    """

    tree: Node
    axes: Mapping[str, int]
    parameters: tuple[str, ...]
    expression: Any

    @property
    def dim(self) -> int:
        """The fewest axes that hold all of its coordinates."""
        return max(self.axes.values(), default=0) + 1

    def __call__(self, x: Any, *values: Any) -> Any:
        names = {name: x[..., axis] for name, axis in self.axes.items()}
        names |= dict(zip(self.parameters, values, strict=True))
        modules: tuple[Any, Any] = np, special
        if (jax := sys.modules.get("jax")) and any(isinstance(v, jax.Array) for v in (x, *values)):
            import jax.scipy.special as jax_special

            modules = jax.numpy, jax_special
        with np.errstate(all="ignore"):
            value = computed(self.tree, names, *modules)
        shape = np.broadcast_shapes(np.shape(value), x.shape[:-1])
        return modules[0].broadcast_to(value, shape)

    def values(self, args: Any) -> tuple[Any, ...]:
        """The arguments in the order of `parameters`."""
        given = args.values() if isinstance(args, Mapping) else _tuple(args)
        return tuple(np.asarray(v) if isinstance(v, list) else v for v in given)

    def exactly(self, periods: Sequence[Any], values: Sequence[complex]) -> Any:
        """The expression in fractional coordinates, with these values of the parameters."""
        scaled = {x: period * x for x, period in zip(symbols(len(periods)), periods, strict=True)}
        for name, value in zip(self.parameters, map(complex, values), strict=True):
            real, imaginary = (sympy.Rational(repr(part)) for part in (value.real, value.imag))
            scaled[sympy.Symbol(name)] = real + sympy.I * imaginary
        return self.expression.xreplace(scaled)


def parse(source: Any, args: Any = ()) -> Formula:
    """Read text or a SymPy expression. `args` are the parameters' values, in order or by name."""
    named = [str(key) for key in args] if isinstance(args, Mapping) else []
    if isinstance(source, str):
        tree = read(source, named)
    elif isinstance(source, sympy.Basic):
        tree = from_sympy(source)
    else:
        raise InputTypeError(
            f"The formula {source!r} is neither text nor a scalar SymPy expression. Type it as in "
            '"1/(2-cos(x))".'
        )
    names = list(dict.fromkeys(node.text for node in tree.walk() if node.operation == "name"))
    for name in named:
        choose("parameter", name, names)
    count = 0 if isinstance(args, Mapping) else len(_tuple(args))
    free = [name for name in names if name not in named]
    axes = _axes(free, count, typed=isinstance(source, str))
    others = [name for name in free if name not in axes]
    _require_values(others, count, typed=isinstance(source, str))
    exact = {name: symbols(axis + 1)[axis] for name, axis in axes.items()}
    exact |= {name: sympy.Symbol(name) for name in (*named, *others)}
    return Formula(tree, axes, (*named, *sorted(others)), symbolic(tree, exact))


def _tuple(args: Any) -> tuple[Any, ...]:
    return args if isinstance(args, tuple) else (args,)


def _axes(names: list[str], parameters: int, typed: bool) -> dict[str, int]:
    """Vectors such as kx, ky or x1, x2 come first. Without them x, y, z, w are the coordinates."""
    vectors: dict[str, dict[str, int]] = {}
    for name in names:
        if part := _COMPONENT.fullmatch(name.lower()):
            index = "xyzw".index(part[2]) + 1 if part[2] else int(part[4])
            vectors.setdefault(part[1] or part[3], {})[name] = index
    if not vectors:
        plain = {
            name: VARIABLES.index(name.lower())
            for name in names
            if name.lower() in ["x", "y", "z", "w"]
        }
        if len(names) - len(plain) < parameters:  # Then w is a frequency.
            plain = {name: axis for name, axis in plain.items() if axis < 3}
        lone = [name for name in _LONE if name in names]
        lone = lone if typed or parameters else sorted(names)
        return plain or {name: axis for axis, name in enumerate(lone[: len(names) - parameters])}
    axes: dict[str, int] = {}
    for _, vector in sorted(vectors.items()):
        start = max(axes.values(), default=-1) + 1 - min(1, *vector.values())
        axes |= {name: start + index for name, index in vector.items()}
    if max(axes.values()) >= len(VARIABLES):
        raise InputError(
            f"The coordinates {', '.join(axes)} need more than {len(VARIABLES)} axes. Give those "
            "that are parameters in args, by name."
        )
    return axes


def _require_values(names: list[str], count: int, typed: bool) -> None:
    if len(names) > count == 0:
        try:
            choose("name", names[0], [*VARIABLES[:4], "kx", "x1", *CONSTANTS, *FUNCTIONS])
        except InputError as error:
            raise InputError(f"{error} If it is a parameter, give its value.") from None
    if len(names) != count or (typed and names != sorted(names)):
        example = ", ".join(f"{name!r}: …" for name in names or ["name"])
        raise InputError(
            f"The {count} value(s) in args do not clearly belong to the formula's parameters "
            f"({', '.join(names) or 'none'}). Give them by name, as args={{{example}}}."
        )
