"""`python -m benchmarks [NAME...]`: measure, and rewrite the tables in docs/performance.md.

It exits with 1 if a benchmark breaks or disagrees with its peer. A missed target is only reported.
"""

import ast
import importlib
import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from benchmarks import results
from quadsing.cli.output import Output
from quadsing.errors import InputError, choose
from quadsing.runtime import store
from quadsing.runtime.environment import threads_of_children


class Benchmark(NamedTuple):
    title: str
    threads: int


def discover() -> dict[str, Benchmark]:
    """The modules that define `rows`. They are read, since importing one would start BLAS."""
    found = {}
    for path in sorted(Path(__file__).parent.glob("*.py")):
        module = ast.parse(path.read_bytes())
        if any(isinstance(s, ast.FunctionDef) and s.name == "rows" for s in module.body):
            values = {ast.unparse(s.targets): s.value for s in module.body if type(s) is ast.Assign}
            title = ast.get_docstring(module).partition("\n")[0].rstrip(".")
            found[path.stem] = Benchmark(title, ast.literal_eval(values.get("THREADS", "1")))
    return found


def run(name: str, threads: int) -> bool:
    """Run one benchmark in a new process with an empty cache. Return whether it was sound."""
    code = f"from benchmarks.__main__ import measure_here; measure_here({name!r}, {threads})"
    with store.empty(), threads_of_children(threads):
        return subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def measure_here(name: str, threads: int) -> None:
    # XLA takes no thread count, so the process is confined to that many cores.
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[-threads:])
    rows = []
    for row in importlib.import_module(f"benchmarks.{name}").rows():
        print(f"{name}: {row.work}: {row.ours.seconds:.3g} s", file=sys.stderr)
        rows.append(row)
    results.keep(name, threads, rows)
    sys.exit(any(row.agreement and not row.agreement.holds for row in rows))


def main(names: list[str]) -> int:
    benchmarks = discover()
    try:
        chosen = [choose("benchmark", name, benchmarks) for name in names] or list(benchmarks)
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        return 2
    failed = [name for name in chosen if not run(name, benchmarks[name].threads)]
    results.publish({name: benchmark.title for name, benchmark in benchmarks.items()})
    tables = results.summary({name: benchmarks[name].title for name in chosen})
    Output(None, [*tables, *(f"FAILED: {name}" for name in failed)]).print(as_json=False)
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
