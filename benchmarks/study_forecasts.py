"""What `quadsing run --dry-run` forecasts, against what a point then takes."""

import sys
from collections.abc import Iterator

from benchmarks.harness import Row, Timing, measure_command
from chem.studies.sources import Source
from chem.studies.study import Study
from quadsing.runtime import store
from quadsing.runtime.memory import in_words
from quadsing.studies.forecast import Forecast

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
if not system.punctured_exchange:
    chem.energy(system, "mp2", (1, 1, 1))  # trains the model's basis, which is done only once
start = time.process_time()
chem.energy(system, {method!r}, ({m}, {m}, {m}))
print(time.process_time() - start)
"""


def rows() -> Iterator[Row]:
    for name, basis, method, m in POINTS:
        potential = "scf" if basis else None
        systems = {name: Source(name, basis, potential=potential)}
        forecast = Forecast(Study("", systems, (method,), meshes=((m,) * 3,)))
        code = _RUN.format(name=name, basis=basis, potential=potential, method=method, m=m)
        with store.empty():
            run = measure_command([sys.executable, "-c", code])
        yield Row(
            f"{name}{f' ({basis})' if basis else ''}: {method} at {m}³, orbitals included",
            Timing(float(run.value), run.peak),
            f"`--dry-run`, which forecasts {in_words(forecast.memory)}",
            Timing(forecast.seconds),
            note="1× is a perfect forecast. These are CPU times, and peaks include the libraries.",
        )
