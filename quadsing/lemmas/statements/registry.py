"""Every check, by the name of its statement."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

from quadsing.errors import InputError, choose
from quadsing.lemmas.catalogue import LEMMAS, plain_name
from quadsing.lemmas.checks import LemmaCheck, rate_checks
from quadsing.lemmas.statements import partial_integral, remarks, vanishing
from quadsing.lemmas.statements.counterexamples import counterexamples
from quadsing.lemmas.statements.prefactors import prefactor_checks
from quadsing.lemmas.witnesses import Witnessed
from quadsing.runtime.progress import track


def _whole(lemma: Witnessed, d: int) -> Iterator[LemmaCheck]:
    yield from rate_checks(lemma, d)
    yield from prefactor_checks(lemma, d)
    yield from remarks.value_at_puncture(lemma, d)
    if lemma.name == "16":
        yield from remarks.placement(d)
    yield from counterexamples(lemma, d)


STATEMENTS: dict[str, Callable[[int], Iterator[LemmaCheck]]] = {
    "11": partial_integral.lemma_11,
    **{
        name: partial(checks, lemma)
        for lemma in LEMMAS.values()
        for name, checks in ((lemma.name, _whole), (str(int(lemma.name) + 1), remarks.uniformity))
    },
    vanishing.NAME: vanishing.lemma_15,
}


def run_checks(names: Iterable[str], dims: Sequence[int], whole: bool) -> list[LemmaCheck]:
    """Check these statements. `whole` adds prefactors, special cases and counter-examples."""
    chosen = [choose("statement", plain_name(name), STATEMENTS) for name in names]
    if not set(dims) <= {1, 2, 3}:
        raise InputError(f"The checks have no meshes for d = {list(dims)}. Choose from 1, 2 and 3.")
    checks: list[LemmaCheck] = []
    for name, d in track([(name, d) for name in chosen for d in dims], "Statements"):
        checks += (
            STATEMENTS[name](d) if whole or name not in LEMMAS else rate_checks(LEMMAS[name], d)
        )
    if not checks:
        raise InputError(f"{', '.join(chosen)} has no case in d = {list(dims)}. Try d = 2 or 3.")
    return [check for check in checks if whole or check.claim != "broken"]
