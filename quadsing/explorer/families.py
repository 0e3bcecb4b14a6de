"""What is explored: one integrand, a formula, or a function that returns integrands."""

import inspect
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

from quadsing.errors import InputError, InputTypeError, choose
from quadsing.explorer.controls import Control, Entry, control_of
from quadsing.integrands.integrand import Integrand
from quadsing.lemmas.lemma import Lemma


class Family(NamedTuple):
    """`make` takes a value for each control, by name. `defaults` are those to start from."""

    make: Callable[..., Any]
    controls: list[Control]
    defaults: dict[str, Any]

    def member(self, values: Mapping[str, Any]) -> Integrand:
        f = self.make(**values)
        if not isinstance(f, Integrand):
            raise InputTypeError(
                f"The family returns a {type(f).__name__} for {dict(values)}. Return an Integrand; "
                "a function of points goes inside Integrand(function, dim, singularities)."
            )
        return f


def family_of(source: Any, ranges: Mapping[str, Any], reserved: tuple[str, ...]) -> Family:
    """No parameter of the family may have a `reserved` name."""
    cell = _cell_options(source, ranges)
    ranges = {name: given for name, given in ranges.items() if name not in cell}
    controls = [control_of(name, given) for name, given in ranges.items()]
    if isinstance(source, Integrand):
        for name in ranges:
            raise InputError(
                f"One Integrand has no parameter {name!r} to move. Give a function of {name} that "
                "returns an Integrand, or a formula."
            )
        return Family(lambda: source, [], {})
    if isinstance(source, str):
        for name in ranges:
            choose("parameter", name, _names(source, ranges))
        return Family(partial(_typed, cell), [Entry("formula", source), *controls], {})
    if hasattr(source, "free_symbols"):  # SymPy's
        make = partial(Integrand.from_expression, source, **cell)
        return Family(lambda **args: make(args=args), controls, {})
    if isinstance(source, Lemma):
        raise InputTypeError(
            "A lemma is about a whole class. Give one of its integrands, or a function that "
            "returns one, and the lemma as claim=."
        )
    if not callable(source):
        raise InputTypeError(
            f"{source!r} cannot be explored. Give an Integrand, a formula, or a function that "
            "returns an Integrand."
        )
    return Family(source, controls, _defaults(source, ranges, reserved))


def _cell_options(source: Any, ranges: Mapping[str, Any]) -> dict[str, Any]:
    """A formula's `period` and `dim`, unless it has a parameter of that name."""
    if isinstance(source, str):
        own = _names(source, ranges)
    elif hasattr(source, "free_symbols"):
        own = [str(symbol) for symbol in source.free_symbols]
    else:
        return {}
    return {name: ranges[name] for name in ("period", "dim") if name in ranges and name not in own}


def _typed(cell: Mapping[str, Any], /, formula: str, **args: complex) -> Integrand:
    """An edit may take a parameter out of the formula. Its control then does nothing."""
    used = {name: args[name] for name in _names(formula, args) if name in args}
    return Integrand.from_expression(formula, args=used, **cell)


def _names(formula: str, parameters: Mapping[str, Any]) -> list[str]:
    from quadsing.integrands.formula_text import read  # It loads SymPy.

    nodes = read(formula, [*parameters]).walk()
    return list(dict.fromkeys(node.text for node in nodes if node.operation == "name"))


def _defaults(
    make: Callable[..., Any], ranges: Mapping[str, Any], reserved: tuple[str, ...]
) -> dict[str, Any]:
    signature = inspect.signature(make)
    for name in signature.parameters.keys() & set(reserved):
        raise InputError(f"The explorer has its own {name!r}. Rename that parameter of the family.")
    try:
        signature.bind(**ranges)
    except TypeError as error:
        raise InputTypeError(
            f"The controls {[*ranges]} do not fit the family's parameters {signature}: {error}. "
            "Give each a range, as order=(-1.5, 1.5, 0.25). A function of points goes inside "
            "Integrand(function, dim, singularities)."
        ) from None
    # A box starts from what was given for it.
    return {
        p.name: p.default
        for p in signature.parameters.values()
        if p.name in ranges
        and not any(p.default is absent for absent in (p.empty, None))
        and not isinstance(control_of(p.name, ranges[p.name]), Entry)
    }
