"""A digest of the code that computes a figure, by which stale data are told from current ones.

It covers what `compute` is given and all that it reaches in its own module. Comments, docstrings,
annotations and layout do not count. The syntax tree is read, not printed, since versions of Python
print it differently.
"""

import ast
import inspect
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from quadsing.runtime import store

_NOT_RUN = ("annotation", "returns", "ctx", "kind", "type_comment")


def recipe_of(compute: Callable[..., Any]) -> str:
    call = partial(compute)
    statements = ast.parse("".join(inspect.findsource(call.func)[0])).body
    needed, reached = {call.func.__name__}, []
    while found := [s for s in statements if s not in reached and _defines(s) & needed]:
        reached += found
        needed |= {n.id for s in found for n in ast.walk(s) if isinstance(n, ast.Name)}
    code = sorted(" ".join(_words(statement)) for statement in reached)
    given = [_given(x) for x in call.args], {k: _given(x) for k, x in call.keywords.items()}
    return store.digest({"code": code, "given": given})[:12]


def _given(argument: object) -> str:
    """A function prints with its address, which changes from run to run."""
    is_code = inspect.isfunction(argument) or isinstance(argument, partial)
    return recipe_of(argument) if is_code and callable(argument) else repr(argument)


def _defines(statement: ast.stmt) -> set[str]:
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return {statement.name}
    names = (node for node in ast.walk(statement) if isinstance(node, ast.Name))
    return {name.id for name in names if isinstance(name.ctx, ast.Store)}


def _words(node: object) -> Iterator[str]:
    match node:
        case None | ast.Expr(value=ast.Constant()):
            return
        case ast.Constant():
            yield repr(node.value)
        case ast.JoinedStr():  # Some versions pad a formatted string with empty pieces.
            yield from _words([x for x in node.values if getattr(x, "value", None) != ""])
        case ast.AST():
            yield f"{type(node).__name__}("
            yield from _words([x for name, x in ast.iter_fields(node) if name not in _NOT_RUN])
            yield ")"
        case list():
            for item in node:
                yield from _words(item)
        case _:
            yield str(node)
