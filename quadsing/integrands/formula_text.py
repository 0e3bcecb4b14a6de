"""Reading a typed formula. The text is parsed against lists of names, and is never executed."""

import ast
import re
import unicodedata
from collections.abc import Collection

from quadsing.errors import InputError
from quadsing.integrands.formula_tree import BINARY, CONSTANTS, FUNCTIONS, Node, step

LONGEST, DEEPEST = 1000, 60

_ALIASES = {"ln": "log", "conjugate": "conj", "real": "re", "imag": "im", "sgn": "sign"}
_ALIASES |= dict.fromkeys(("unitstep", "heavisidetheta", "step"), "heaviside")
_ALIASES |= {f"arc{name[1:]}": name for name in FUNCTIONS if name[0] == "a" and name != "abs"}
_SIGNS = str.maketrans(
    {"π": " pi ", "−": "-", "×": "*", "·": "*", "⋅": "*", "÷": "/", "√": " sqrt", "^": "**"}
    | {"≤": "<", "≥": ">", "\ufeff": ""}
)
_OPERATORS: dict[type, str] = {ast.Add: "add", ast.Sub: "sub", ast.Mult: "mul", ast.Pow: "pow"}
_OPERATORS |= {ast.Div: "truediv", ast.USub: "neg", ast.UAdd: "pos"}
_CLOSERS = {"(": ")", "[": "]", "|": "|"}
_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_TOKEN = re.compile(rf"({_NUMBER})(j\b)?|([^\W\d]\w*)|(\*\*|\S)")
_POWER_OF_FUNCTION = re.compile(r"\s*\*\*\s*(?:([0-9]+)|\(([0-9]+)\))")


def read(text: str, parameters: Collection[str] = ()) -> Node:
    """The tree of a formula. `parameters` are names even if they spell a function or constant."""
    if len(text) > LONGEST:
        raise InputError(
            f"The formula has {len(text)} characters. Keep it within {LONGEST}, or write it as a "
            "Python function."
        )
    try:
        source = ast.parse(" ".join(_tokens(_plain(text), parameters)), mode="eval").body
    except (SyntaxError, RecursionError, MemoryError):
        raise InputError(
            f"The formula {text!r} is incomplete or nested too deeply. Check its brackets."
        ) from None
    return _tree(source)


def _plain(text: str) -> str:
    text = re.sub(r"⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", r"^\g<0> ", text)
    text = re.sub("([<>])=", r"\1", unicodedata.normalize("NFKC", text)).translate(_SIGNS)
    return re.sub(r"(?i)\b(?:j?np|numpy|c?math|sympy|sp)\.(?=[a-z])", "", text)


def _tokens(text: str, parameters: Collection[str]) -> list[str]:
    """Python's spelling, with each leaf as a string "kind text" and each product written out."""
    tokens: list[str] = []
    brackets: list[tuple[str, str, list[str]]] = []  # the closer, its function, and what follows
    position, function, power = 0, "", list[str]()
    while found := _TOKEN.search(text, position):
        (number, imaginary, name, sign), position = found.groups(), found.end()
        after_value = bool(tokens) and tokens[-1][-1] in "')"
        if (function and sign not in _CLOSERS) or (
            number and after_value and "number" in tokens[-1]
        ):
            raise InputError(
                f"In the formula, {found[0]!r} cannot follow {text[: found.start()].strip()!r}. "
                "Put a function's argument in brackets, as in sin(pi x)^2, and an operator between "
                "numbers."
            )
        closes = brackets and sign == brackets[-1][0] and (sign != "|" or after_value)
        if after_value and not closes and (not sign or sign in _CLOSERS):
            tokens.append("*")
        if closes:
            tokens += [")", *brackets.pop()[2]]
        elif sign in _CLOSERS:
            if sign == "|":
                tokens, power = [*tokens, "(", "abs"], [")", *power]
            tokens.append("(")
            brackets.append((_CLOSERS[sign], function, power))
            function, power = "", []
        elif number:
            tokens.append(
                f"('number {number}' * 'constant i')" if imaginary else f"'number {number}'"
            )
        elif name:
            word = "" if name in parameters else _ALIASES.get(name.lower(), name.lower())
            if word not in FUNCTIONS:
                tokens.append(f"'constant {word}'" if word in CONSTANTS else f"'name {name}'")
                continue
            if raised := _POWER_OF_FUNCTION.match(text, position):  # sin^2(x)
                tokens.append("(")
                position, power = raised.end(), ["**", f"'number {raised[1] or raised[2]}'", ")"]
            tokens.append(function := word)
        elif sign in (")", "]"):
            raise SyntaxError
        elif sign in ("+", "-", "*", "/", "**", "<", ">") or (
            sign == "," and brackets and brackets[-1][1] in BINARY
        ):
            tokens.append(sign)
        else:
            raise InputError(
                f"The formula holds {sign!r}, which is not allowed. Use numbers with a decimal "
                "point, + - * / ^ < >, brackets, and |...| for a modulus."
            )
    return tokens


def _tree(source: ast.expr, depth: int = 0) -> Node:
    if depth > DEEPEST:
        raise InputError(
            f"The formula nests more than {DEEPEST} operations. Simplify it, or write it as a "
            "Python function."
        )

    def node(operation: str, *operands: ast.expr) -> Node:
        return Node(operation, tuple(_tree(operand, depth + 1) for operand in operands))

    match source:
        case ast.Constant(value=str(leaf)) if leaf.count(" ") == 1:
            return Node(leaf.split()[0], text=leaf.split()[1])
        case ast.UnaryOp(op=op, operand=operand):
            return node(_OPERATORS[type(op)], operand)
        case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
            return node(_OPERATORS[type(op)], left, right)
        case ast.Compare(left=left, ops=[ast.Gt()], comparators=[right]):
            return step(node("sub", left, right))
        case ast.Compare(left=left, ops=[ast.Lt()], comparators=[right]):
            return step(node("sub", right, left))
        case ast.Compare(left=left, ops=[first, *others], comparators=[middle, *rest]) if others:
            return node(
                "mul", ast.Compare(left, [first], [middle]), ast.Compare(middle, others, rest)
            )
        case ast.Call(func=ast.Name(id=name), args=operands, keywords=[]):
            if len(operands) == 1 + (name in BINARY):
                return node(name, *operands)
    raise InputError(
        "The formula has a part that is no number. Give each function one argument, and two to "
        f"{', '.join(BINARY)}; put one operator between two values."
    )
