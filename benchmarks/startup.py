"""How long a user waits before anything happens."""

import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import Row, Target, measure_command


def rows() -> Iterator[Row]:
    command = Path(sys.executable).with_name("quadsing")
    yield Row(
        "`quadsing --help`",
        measure_command([command, "--help"], repeat=5),
        target=Target(seconds=0.3),
    )
    yield Row(
        "`import quadsing`",
        measure_command([sys.executable, "-c", "import quadsing"], repeat=5),
        target=Target(seconds=1),
        note="NumPy and JAX are imported by the first call that needs them.",
    )
