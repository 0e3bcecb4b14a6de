"""A long random search for an integrand that breaks a lemma."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from random import Random

from quadsing.errors import require
from quadsing.lemmas.catalogue import lemma
from quadsing.lemmas.checks import LemmaCheck
from quadsing.lemmas.meshes import suitable_meshes
from quadsing.lemmas.study import study
from quadsing.lemmas.witnesses import Witness
from quadsing.rates.verdict import RESOLUTION
from quadsing.runtime.progress import track
from quadsing.testing.strategies import witnesses


@dataclass(frozen=True)
class Search:
    """The checks that were made, and code for the simplest counter-example, if any was found."""

    checks: list[LemmaCheck]
    counterexample: str | None

    @property
    def sensitivity(self) -> tuple[int, int]:
        """How many sharp algebraic cases reject a rate that is too high by ½, and of how many."""
        sharp = [c for c in self.checks if c.record.verdict == "sharp" and c.lemma != "12"]
        return sum(c.overclaimed(RESOLUTION).record.verdict == "slower" for c in sharp), len(sharp)


def search(
    names: Sequence[str], dims: Sequence[int], examples: int, seed: int, overclaim: float = 0.0
) -> Search:
    """Try random integrands until one converges more slowly than claimed, then shrink that one."""
    hypothesis = require("hypothesis", "testing")
    seen: dict[Witness, LemmaCheck] = {}
    steps = track(range(examples), "Integrands")

    def is_slower(case: tuple[str, Witness]) -> bool:
        name, witness = case
        if witness not in seen:
            next(steps, None)
            f = witness.integrand()
            record = study(f, suitable_meshes(f))
            seen[witness] = LemmaCheck(name, f.d, record, "bound").overclaimed(overclaim)
        return seen[witness].record.verdict == "slower"

    st = hypothesis.strategies
    cases = st.sampled_from([lemma(name).name for name in names]).flatmap(
        lambda name: st.tuples(st.just(name), witnesses(name, dims))
    )
    settings = hypothesis.settings(
        max_examples=examples,
        database=None,
        deadline=None,
        derandomize=False,
        phases=[hypothesis.Phase.generate, hypothesis.Phase.shrink],
    )
    code = None
    with suppress(hypothesis.errors.NoSuchExample):
        _, simplest = hypothesis.find(cases, is_slower, settings=settings, random=Random(seed))
        claim = seen[simplest].record.predicted_rate
        code = (
            f"from quadsing.testing import *\n\nf = {simplest}.integrand()\n"
            f'assert_rate(f, float("{claim:.12g}"), sharp=False)\n'
        )
    for _ in steps:  # Let the progress bar finish.
        pass
    return Search(list(seen.values()), code)
