"""Reading users' files at their size limits, against files a tenth as large."""

import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks.harness import Row, Timing, measure
from chem.studies.study import Study
from chem.tables import energies
from quadsing.studies.reader import read_study
from quadsing.tables.reader import read_table


def rows() -> Iterator[Row]:
    def table(count: int) -> str:
        return "mesh,energy\n" + "".join(f"{m}x{m}x{m},{-1 / m}\n" for m in range(2, count + 2))

    def study(count: int) -> str:
        methods = [f"ccd({n})" for n in range(1, 101)]
        return f'systems = "h2"\nmethods = {methods}\nmeshes = {list(range(1, count + 1))}'

    for work, text, read in (
        ("reading a table of 1,000 meshes", table, lambda path: read_table(path, energies("mp2"))),
        ("reading a study of 100,000 points", study, lambda path: read_study(path, Study).points),
    ):
        large, small = _timed(text(1000), read), _timed(text(100), read)
        yield Row(work, large, "ten of a tenth the size", Timing(10 * small.seconds))


def _timed(text: str, read: Callable[[Path], object]) -> Timing:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "input"
        path.write_text(text)
        return measure(lambda: read(path))
