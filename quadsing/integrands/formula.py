"""Reading a typed formula. The text is parsed against lists of names, and is never executed."""

import ast
import cmath
import operator
import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import jax.numpy as jnp
import sympy
from jax.scipy import special

from quadsing.errors import InputError, InputTypeError, choose

LONGEST, DEEPEST, LARGEST_POWER = 1000, 60, 100

VARIABLES = ("x", "y", "z", "w")
_CONSTANTS = {"pi": sympy.pi, "e": sympy.E, "i": sympy.I}

#: Each allowed function, for SymPy and for JAX.
FUNCTIONS: dict[str, tuple[Any, Any]] = {
    **{
        name: (getattr(sympy, name), getattr(jnp, name))
        for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh", "asin", "acos", "atan")
    },
    "exp": (sympy.exp, jnp.exp),
    "log": (sympy.log, jnp.log),
    "sqrt": (sympy.sqrt, jnp.sqrt),
    "abs": (sympy.Abs, jnp.abs),
    "sign": (sympy.sign, jnp.sign),
    "erf": (sympy.erf, special.erf),
}
_ALIASES = {"ln": "log", "arcsin": "asin", "arccos": "acos", "arctan": "atan", "^": "**"}
_SIGNS = str.maketrans(
    {"π": " pi ", "−": "-", "×": "*", "·": "*", "⋅": "*", "÷": "/", "√": " sqrt"}
)
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?"
_TOKEN = re.compile(rf"{_NUMBER}|[a-z_][a-z_0-9]*|\*\*|\S")


def symbols(dim: int) -> tuple[Any, ...]:
    """The real SymPy symbols of the coordinates."""
    return tuple(sympy.Symbol(name, real=True) for name in VARIABLES[:dim])


@dataclass(frozen=True)
class Formula:
    """A parsed formula. Called on points [..., axis], it is a JAX function."""

    tree: ast.expr
    expression: Any
    #: The fewest axes that hold all of its variables.
    dim: int

    def __call__(self, x: Any) -> Any:
        names = {name: x[..., axis] for axis, name in enumerate(VARIABLES[: self.dim])}
        names |= {"pi": cmath.pi, "e": cmath.e, "i": 1j}
        names |= {name: pair[1] for name, pair in FUNCTIONS.items()}
        return jnp.broadcast_to(_evaluate(self.tree, names, _jax_step), x.shape[:-1])


def parse(text: str) -> Formula:
    """Read a formula in x, y, z, w. `^`, `π`, capitals and `2 pi x` are understood."""
    if not isinstance(text, str):
        raise InputTypeError(
            f'The formula {text!r} is not text. Type it as in "1/(2-cos(2*pi*x))".'
        )
    if len(text) > LONGEST:
        raise InputError(
            f"The formula has {len(text)} characters. Keep it within {LONGEST}, or write it as a "
            "Python function."
        )
    tokens = _tokens(text)
    try:
        tree = ast.parse(" ".join(tokens), mode="eval").body
    except (SyntaxError, RecursionError, MemoryError):
        raise InputError(
            f"The formula {text!r} is incomplete or nested too deeply. Check its brackets."
        ) from None
    names = dict(zip(VARIABLES, symbols(len(VARIABLES)), strict=True)) | _CONSTANTS
    names |= {name: pair[0] for name, pair in FUNCTIONS.items()}
    dim = max((axis + 1 for axis, name in enumerate(VARIABLES) if name in tokens), default=1)
    return Formula(tree, _evaluate(tree, names, _sympy_step), dim)


def _tokens(text: str) -> list[str]:
    """Allowed tokens only, with the signs of multiplication written out."""
    text = re.sub(r"⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", r"^\g<0> ", text)
    text = unicodedata.normalize("NFKC", text).lower().translate(_SIGNS).replace("\ufeff", "")
    text = re.sub(r"\b(?:j?np|numpy|math)\.(?=[a-z])", "", text)
    tokens: list[str] = []
    for found in _TOKEN.findall(text):
        token = _ALIASES.get(found, found)
        number = re.fullmatch(_NUMBER, token)
        if re.match("[a-z_]", token):
            choose("name", token, [*VARIABLES, *_CONSTANTS, *FUNCTIONS])
        elif not number and token not in ("+", "-", "*", "/", "**", "(", ")"):
            raise InputError(
                f"The formula holds {token!r}, which is not allowed. Use numbers with a decimal "
                "point, + - * / ^, round brackets, and abs(...) for a modulus."
            )
        previous = tokens[-1] if tokens else "("
        if (previous in FUNCTIONS and token != "(") or (number and previous[0] in "'"):
            raise InputError(
                f"In the formula, {found!r} cannot follow {previous}. Put a function's argument "
                "in brackets, as in sin(pi x)^2, and an operator between numbers."
            )
        ends_value = previous in (")", *VARIABLES, *_CONSTANTS) or previous[0] == "'"
        if ends_value and (token[0].isalnum() or token[0] in "(."):
            tokens.append("*")
        # As a string a number keeps its exact decimal value.
        tokens.append(f"'{token}'" if number else token)
    return tokens


def _evaluate(
    node: ast.expr, names: Mapping[str, Any], step: Callable[..., Any], depth: int = 0
) -> Any:
    """Fold the tree. `step(operation, operands)` applies one operation."""
    if depth > DEEPEST:
        raise InputError(
            f"The formula nests more than {DEEPEST} operations. Simplify it, or write it as a "
            "Python function."
        )
    operands: Sequence[ast.expr]
    match node:
        case ast.Constant(value=str(digits)):
            return step(None, [digits])
        case ast.Name(id=name) if name not in FUNCTIONS:
            return names[name]
        case ast.UnaryOp(op=op, operand=operand):
            operation, operands = _OPERATORS[type(op)], [operand]
        case ast.BinOp(left=left, op=op, right=right):
            operation, operands = _OPERATORS[type(op)], [left, right]
        case ast.Call(func=ast.Name(id=name), args=[argument], keywords=[]):
            operation, operands = names[name], [argument]
        case _:
            raise InputError(
                f"{ast.unparse(node)!r} is not a formula. Give each function one argument."
            )
    return step(operation, [_evaluate(part, names, step, depth + 1) for part in operands])


def _jax_step(operation: Any, operands: list[Any]) -> Any:
    if operation is None:
        return float(operands[0])
    # A whole power keeps its derivatives where the base is zero or negative.
    if operation is operator.pow and isinstance(operands[1], float) and operands[1].is_integer():
        return operands[0] ** int(operands[1])
    return operation(*operands)


def _sympy_step(operation: Any, operands: list[Any]) -> Any:
    """One exact operation, unless its numbers would grow past all use."""
    if operation is None:
        exponent = operands[0].partition("e")[2]
        result = sympy.Rational(operands[0]) if abs(int(exponent or 0)) < 300 else sympy.oo
    elif operation is operator.pow and any(
        abs(n) > LARGEST_POWER for n in operands[1].atoms(sympy.Rational)
    ):
        raise InputError(f"The power {operands[1]} is too large. Keep it within ±{LARGEST_POWER}.")
    else:
        result = operation(*operands)
    huge = any(max(abs(n.p), n.q) > 10**300 for n in result.atoms(sympy.Rational))
    undefined = result.has(sympy.oo, -sympy.oo, sympy.zoo, sympy.nan)
    if huge or undefined or (result.is_number and not abs(complex(result)) < 1e300):
        raise InputError(
            "The formula holds a constant that is undefined or out of range. Check for a division "
            "by zero or a very large power."
        )
    return result
