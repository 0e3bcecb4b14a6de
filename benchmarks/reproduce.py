"""The main job, from a cold start."""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import Row, Target, measure_command

THREADS = 2


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        command = [Path(sys.executable).with_name("quadsing"), "reproduce", "--out", folder]
        yield Row("`quadsing reproduce`", measure_command(command), target=Target(seconds=180))
