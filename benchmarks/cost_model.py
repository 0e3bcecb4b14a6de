"""What `quadsing run --dry-run` forecasts, against what a point then takes."""

import sys
from collections.abc import Iterator

from benchmarks.harness import Row, Timing, measure_command
from chem.studies.forecast import Forecast
from chem.studies.sources import Source
from chem.studies.study import Study
from quadsing.runtime import store
from quadsing.runtime.memory import in_words

POINTS = (
    ("model-anisotropic", None, "mp2", 10),
    ("model-isotropic", None, "rpa", 8),
    ("model-anisotropic", None, "ccd", 5),
    ("h2", "gth-szv", "ccd", 5),
    ("diamond", "gth-szv", "ccd", 2),
    ("diamond", "gth-dzvp", "mp2", 2),
)
_RUN = """
import time, chem
system = chem.preset({name!r}, {basis!r}, {potential!r})
chem.energy(system, "mp2", (1, 1, 1)) if {basis!r} is None else None
start = time.perf_counter()
chem.energy(system, {method!r}, ({m}, {m}, {m}))
print(time.perf_counter() - start)
"""


def rows() -> Iterator[Row]:
    for name, basis, method, m in POINTS:
        potential = "scf" if basis else None
        systems = {name: Source(name, basis, potential=potential)}
        forecast = Forecast.of(
            Study("", systems, (method,), ("both",), (False,), (None,), ((m,) * 3,))
        )
        code = _RUN.format(name=name, basis=basis, potential=potential, method=method, m=m)
        with store.empty():
            run = measure_command([sys.executable, "-c", code])
        yield Row(
            f"{name} {basis or ''} {method} at {m}³, orbitals included",
            Timing(float(run.value), run.peak),
            f"`--dry-run`, which forecasts {in_words(forecast.memory)}",
            Timing(forecast.seconds),
            note="A ratio of 1× is a perfect forecast. The peak includes Python and its libraries.",
        )
