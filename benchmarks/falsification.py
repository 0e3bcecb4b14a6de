"""`falsify`: the time to refute a false claim, and to support the true one."""

import quadsing as qs
from benchmarks.harness import Row, Target, agree, measure
from quadsing.testing import falsify


def search(work, verdict, *claim, **options):
    ours = measure(lambda: falsify(*claim, prefactor=False, **options), repeat=1)
    right = agree(int(ours.value.verdict == verdict), 1, 0)
    return Row(work, ours, target=Target(seconds=60), agreement=right)


def rows():
    for name in "14", "20":
        lemma = qs.lemma(name)
        work = f"refute Lemma {name} with a rate too high by 0.1, in d = 2"
        yield search(work, "refuted", lemma, lambda f, own=lemma.rate: own(f) + 0.1, dims=[2])
    printed = qs.lemma("20").without("min γ ≤ 0")
    yield search("refute the printed Lemma 20, in d ≤ 2", "refuted", printed, dims=[1, 2])
    work = "support Lemma 14 on 50 integrands, in d ≤ 2"
    yield search(work, "supported", qs.lemma("14"), dims=[1, 2])
