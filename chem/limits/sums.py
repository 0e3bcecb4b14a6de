"""Several limits at once, and total energies such as "hf+rpa"."""

from collections.abc import Sequence
from dataclasses import replace

from chem.methods.catalogue import method_name
from quadsing.errors import InputError, InputTypeError
from quadsing.rates.estimate import Estimate


def named_sums(methods: str | Sequence[str]) -> dict[str, list[str]]:
    """The limits that are asked for, each with the methods that it adds up."""
    if isinstance(methods, str):
        terms = [method_name(term) for term in methods.split("+")]
        if len(terms) > 1 and (len(terms) > 2 or terms[0] != "hf" or not _correlates(terms[1])):
            raise InputError(
                f"{methods!r} is no total energy. Write hf and one correlation method, as in "
                "'hf+rpa', or pass a list of methods."
            )
        return {"+".join(terms): terms}
    if not isinstance(methods, list | tuple) or not all(isinstance(x, str) for x in methods):
        raise InputTypeError(f"{methods!r} names no method. Give a name, or a list of names.")
    if not methods:
        raise InputError("The list of methods is empty. Name some, as in ['hf', 'rpa'].")
    sums = {name: terms for method in methods for name, terms in named_sums(method).items()}
    totals = [name for name in sums if "hf" in sums and _correlates(name)]
    return sums | {f"hf+{name}": ["hf", name] for name in totals}


def total(terms: Sequence[Estimate]) -> Estimate:
    """The sum of limits from the same meshes. Their errors add in full."""
    return replace(sum(terms[1:], terms[0]), evaluations=terms[0].evaluations)


def _correlates(name: str) -> bool:
    return name not in ("hf", "exchange") and "+" not in name
