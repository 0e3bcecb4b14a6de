"""A study on two single-threaded Dask workers, against one."""

from collections.abc import Iterator
from dataclasses import replace

from threadpoolctl import threadpool_limits

from benchmarks.harness import Row, Target, Timing, agree, measure
from chem.studies.sources import Source
from chem.studies.study import Study
from quadsing.runtime import store
from quadsing.runtime.cluster import connected
from quadsing.studies.runner import run_study

THREADS = 2
MODEL = Study(
    title="",
    systems={"model": Source("model-anisotropic")},
    methods=("mp2", "rpa", "rpa-sosex", "exchange"),
    madelung=("both",),
    staggered=(False, True),
    corrections=(None,),
    meshes=((5, 5, 5), (6, 6, 6), (7, 7, 7)),
)
COUPLED = replace(
    MODEL,
    methods=("ccd", "ccd(3)", "ccd(2)", "mp3"),
    madelung=("orbitals", "both"),
    staggered=(False,),
    meshes=((3, 3, 3), (4, 4, 4), (5, 5, 5)),
)
LARGE = replace(MODEL, methods=("mp2",), staggered=(False,), meshes=((9, 9, 9),))


def rows() -> Iterator[Row]:
    for work, study, split, remark in (
        ("study of 24 coupled-cluster points", COUPLED, False, ""),
        ("study of 24 exchange, MP2 and RPA points", MODEL, False, "Both solve the same bands."),
        ("model MP2 at 9³ with `--split`", LARGE, True, "The bands are solved before they start."),
    ):
        two, one = (_timed(study, workers, split) for workers in (2, 1))
        yield Row(
            f"{work}, on two workers",
            two,
            "one worker",
            one,
            Target(speedup=None if split else 1.7),
            agree(two.value, one.value, 1e-10),
            f"Workers have one thread; their start and memory are not counted. {remark}".strip(),
        )


def _timed(study: Study, workers: int, split: bool) -> Timing:
    with store.empty(), threadpool_limits(1), connected(workers=workers) as client:
        # A first small study makes the workers import the library and train the model's basis.
        run_study(replace(MODEL, meshes=((2, 2, 2),)), client, split)
        timing = measure(lambda: run_study(study, client, split), repeat=1)
    return replace(timing, value=[outcome.values[0] for outcome in timing.value.outcomes])
