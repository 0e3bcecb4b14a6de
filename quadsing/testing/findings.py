"""What a search for a counter-example found."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np

from quadsing.display import fields_as_html, tagged
from quadsing.lemmas.lemma import Lemma
from quadsing.testing.listing import code_of
from quadsing.testing.trials import Trial

#: The share of the integrands whose rate must be decided before a claim is called supported.
DECIDED = 0.9


@dataclass(frozen=True, repr=False)
class Findings:
    """The result of `falsify`.

    Attributes:
        trials: The integrands that were tried, each with its record, up to the first that refutes.
        simplest: The simplest trial that refutes the claim, if any does.
    """

    lemma: Lemma
    trials: tuple[Trial, ...]
    simplest: Trial | None = None

    @property
    def counts(self) -> Counter[str]:
        """How many trials are `sharp`, `faster`, `slower`, `unresolved` and `at rounding`."""
        return Counter(trial.outcome for trial in self.trials)

    @property
    def verdict(self) -> str:
        """`refuted`, `supported` or `undecided`.

        Support needs a decided rate for nine in ten of the integrands that have an error above
        rounding, and for half of all.
        """
        if self.simplest:
            return "refuted"
        decided = self.counts["sharp"] + self.counts["faster"]
        needed = max(DECIDED * (decided + self.counts["unresolved"]), len(self.trials) / 2)
        return "supported" if decided >= needed else "undecided"

    @property
    def attained(self) -> bool | None:
        """Whether some integrand converges at just the claimed rate. None if that is not known."""
        if self.counts["sharp"]:
            return True
        return False if self.verdict == "supported" and not self.counts["unresolved"] else None

    @property
    def constant(self) -> float | None:
        """The largest C = |error| m^rate / prefactor that was seen, if a prefactor is claimed."""
        return max((t.constant for t in self.trials if t.constant is not None), default=None)

    @property
    def counterexample(self) -> str | None:
        """Code that builds the simplest counter-example as `f`, and ends in a failing assertion."""
        if self.simplest is None:
            return None
        lemma, flaw = self.lemma, self.simplest.flaw
        options = f", sizes={list(lemma.sizes or ())}" * bool(lemma.sizes)
        options += f", shift={np.asarray(lemma.shift).tolist()}" * bool(np.any(lemma.shift))
        rate = f"{self.simplest.record.predicted_rate:.12g}".replace("inf", 'float("inf")')
        test = f"assert_rate(f, {rate}, sharp=False{options})"
        if flaw and flaw.assertion:
            test = f"record = {test}\n{flaw.assertion}"
        return f"from quadsing.testing import *\n\n{code_of(self.simplest.f)}\n{test}\n"

    @property
    def explanation(self) -> str:
        """The verdict and its evidence, in words."""
        if self.simplest and self.simplest.flaw:
            return f"Refuted. {self.simplest.flaw.words}"
        tally = ", ".join(f"{count} {verdict}" for verdict, count in self.counts.most_common())
        text = f"{self.verdict.capitalize()}, on {len(self.trials)} integrand(s): {tally}."
        if self.verdict == "undecided":
            stuck = next(t for t in self.trials if t.outcome not in ("sharp", "faster"))
            reason = "It may have a logarithm." if stuck.doubtful else stuck.record.explanation
            return f"{text} For {stuck.f.name or stuck.f}: {reason}"
        attained = {True: "is attained", False: "is not attained", None: "was not seen attained"}
        largest = "" if self.constant is None else f" The largest C is {self.constant:.2g}."
        return f"{text} The rate {attained[self.attained]}.{largest}"

    def to_dict(self) -> dict[str, Any]:
        names = ("verdict", "attained", "constant", "counterexample", "explanation")
        own = {"lemma": self.lemma.name, "counts": dict(self.counts)}
        return own | {name: getattr(self, name) for name in names}

    def __repr__(self) -> str:
        return "\n\n".join(filter(None, [self.explanation, self.counterexample])).rstrip()

    def _repr_html_(self) -> str:
        code = self.counterexample
        return fields_as_html({"verdict": self.verdict, "since": self.explanation}) + (
            tagged("pre", code) if code else ""
        )
