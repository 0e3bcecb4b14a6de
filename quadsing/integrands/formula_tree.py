"""A formula as a tree of allowed operations, which SymPy, NumPy and JAX each can fold."""

import math
import operator
from collections.abc import Callable, Iterator, Mapping
from functools import reduce
from typing import Any, NamedTuple

import sympy

from quadsing.errors import InputError

LARGEST_POWER = 100
_NOT_REAL = "The formula compares a value that is not real. Take re(...) or abs(...) first."


class Node(NamedTuple):
    """An operation on operands; or a leaf "number", "constant" or "name", with its `text`."""

    operation: str
    operands: tuple["Node", ...] = ()
    text: str = ""

    def walk(self) -> Iterator["Node"]:
        for operand in self.operands:
            yield from operand.walk()
        yield self


CONSTANTS = {"pi": (sympy.pi, math.pi), "e": (sympy.E, math.e), "i": (sympy.I, 1j)}
_OPERATORS: dict[str, Callable[..., Any]] = {
    name: getattr(operator, name) for name in ("add", "sub", "mul", "truediv", "pow", "neg", "pos")
}
_SAME_NAME = "sin cos tan sinh cosh tanh asin acos atan asinh acosh atanh exp log sqrt sign"
_RECIPROCALS = {"cot": "tan", "sec": "cos", "csc": "sin", "coth": "tanh", "sech": "cosh"}

#: Each allowed function in SymPy, and its name in NumPy and JAX.
FUNCTIONS: dict[str, tuple[Any, str]] = {
    **{name: (getattr(sympy, name), name) for name in _SAME_NAME.split()},
    **{name: (getattr(sympy, name), inverse) for name, inverse in _RECIPROCALS.items()},
    "abs": (sympy.Abs, "abs"),
    "re": (sympy.re, "real"),
    "im": (sympy.im, "imag"),
    "conj": (sympy.conjugate, "conj"),
    "erf": (sympy.erf, "erf"),
    "erfc": (sympy.erfc, "erfc"),
    "heaviside": (sympy.Heaviside, "heaviside"),
    "max": (sympy.Max, "maximum"),
    "min": (sympy.Min, "minimum"),
    "atan2": (sympy.atan2, "atan2"),
}
BINARY = ("max", "min", "atan2")


def step(positive: Node) -> Node:
    return Node("heaviside", (positive,))


def computed(node: Node, names: Mapping[str, Any], xp: Any, special: Any) -> Any:
    """The value with NumPy and `scipy.special`, or with their counterparts in JAX."""
    kind, operands = node.operation, [computed(n, names, xp, special) for n in node.operands]
    if kind in ("heaviside", *BINARY) and any(map(xp.iscomplexobj, operands)):
        raise InputError(_NOT_REAL)
    match kind:
        case "number":
            return float(node.text)
        case "constant":
            return CONSTANTS[node.text][1]
        case "name":
            return names[node.text]
        case "where":
            return xp.where(operands[0] > 0.25, *operands[1:])
        case "heaviside":
            return xp.heaviside(operands[0], 0.5)
        # A whole power keeps its derivatives where the base is zero or negative.
        case "pow" if type(operands[1]) is float and operands[1].is_integer():
            return operands[0] ** int(operands[1])
    if kind in _OPERATORS:
        return _OPERATORS[kind](*operands)
    value = getattr(special if kind.startswith("erf") else xp, FUNCTIONS[kind][1])(*operands)
    return 1 / value if kind in _RECIPROCALS else value


def symbolic(node: Node, names: Mapping[str, Any]) -> Any:
    """The exact expression, unless its numbers would grow past all use."""
    kind, operands = node.operation, [symbolic(n, names) for n in node.operands]
    match kind:
        case "constant":
            return CONSTANTS[node.text][0]
        case "name":
            return names[node.text]
        case "number":
            exponent = node.text.lower().partition("e")[2]
            result = sympy.Rational(node.text) if abs(int(exponent or 0)) < 300 else sympy.oo
        case "where":
            result = sympy.Function("where")(*operands)
        case "pow" if any(abs(n) > LARGEST_POWER for n in operands[1].atoms(sympy.Rational)):
            raise InputError(
                f"The power {operands[1]} is too large. Keep it within ±{LARGEST_POWER}."
            )
        case _:
            try:
                result = (_OPERATORS.get(kind) or FUNCTIONS[kind][0])(*operands)
            except (TypeError, ValueError):
                raise InputError(_NOT_REAL) from None
    huge = any(max(abs(n.p), n.q) > 10**300 for n in result.atoms(sympy.Rational))
    undefined = result.has(sympy.oo, -sympy.oo, sympy.zoo, sympy.nan)
    if huge or undefined or (result.is_number and not abs(complex(result)) < 1e300):
        raise InputError(
            "The formula holds a constant that is undefined or out of range. Check for a division "
            "by zero or a very large power."
        )
    return result


def from_sympy(expression: Any) -> Node:
    """The tree of a SymPy expression. A condition is 1 where it holds, and 0 elsewhere."""
    by_class = {pair[0]: name for name, pair in FUNCTIONS.items()}
    joins = {sympy.Add: "add", sympy.Mul: "mul", sympy.Pow: "pow", sympy.And: "mul"}
    joins |= {sympy.Or: "max", sympy.Max: "max", sympy.Min: "min"}
    kind = type(expression)
    for name, (constant, _) in CONSTANTS.items():
        if expression is constant:
            return Node("constant", text=name)
    if isinstance(expression, sympy.Symbol):
        return Node("name", text=expression.name)
    if expression is sympy.true or expression is sympy.false:
        return Node("number", text=str(int(bool(expression))))
    if isinstance(expression, sympy.Rational):
        whole = [Node("number", text=str(n)) for n in (expression.p, expression.q)]
        return whole[0] if expression.q == 1 else Node("truediv", tuple(whole))
    if isinstance(expression, sympy.Float | sympy.NumberSymbol):
        return Node("number", text=repr(float(expression)))
    if kind is sympy.Piecewise:
        pieces = [(from_sympy(holds), from_sympy(value)) for value, holds in expression.args]
        if expression.args[-1][1] is not sympy.true:
            raise InputError(f"{expression} may have no value. End it with a piece (value, True).")
        last = pieces.pop()[1]
        return reduce(lambda rest, piece: Node("where", (*piece, rest)), reversed(pieces), last)
    if hasattr(kind, "gts"):
        return step(from_sympy(expression.gts - expression.lts))
    if kind is sympy.Heaviside:
        return step(from_sympy(expression.args[0]))
    if kind in joins:
        return reduce(lambda a, b: Node(joins[kind], (a, b)), map(from_sympy, expression.args))
    if kind in by_class:
        return Node(by_class[kind], tuple(map(from_sympy, expression.args)))
    raise InputError(
        f"The expression holds {kind.__name__}, which a formula cannot. Use {', '.join(FUNCTIONS)} "
        "or Piecewise, or make it a function with sympy.lambdify."
    )
