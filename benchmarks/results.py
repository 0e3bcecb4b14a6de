"""Each benchmark's latest rows, and the tables in the docs that are made of them."""

import json
import platform
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path

import psutil

from benchmarks.harness import Agreement, Row, Target, Timing
from quadsing.display import Table
from quadsing.runtime.files import write_text
from quadsing.runtime.memory import in_words
from quadsing.runtime.versions import versions

FOLDER = Path(__file__).parent / "measured"
PAGE = Path(__file__).parents[1] / "docs" / "performance.md"
_START, _END = "<!-- benchmarks: start -->", "<!-- benchmarks: end -->"
_HEADERS = ("work", "time", "peak", "peer", "its time", "ratio", "target", "difference")


def keep(name: str, threads: int, rows: list[Row]) -> None:
    """Replace the stored rows of one benchmark."""

    def bare(timing: Timing | None) -> Timing | None:
        return timing and replace(timing, value=None)

    plain = [asdict(replace(row, ours=bare(row.ours), theirs=bare(row.theirs))) for row in rows]
    record = {"machine": _machine(), "threads": threads, "rows": plain}
    write_text(FOLDER / f"{name}.json", json.dumps(record, indent=1, ensure_ascii=False) + "\n")


def summary(titles: Mapping[str, str]) -> list[str | Table]:
    """Under each benchmark's title its stored rows and their notes; then the machines."""
    blocks, machines = [], {}
    for name, title in titles.items():
        if (path := FOLDER / f"{name}.json").exists():
            record = json.loads(path.read_text(encoding="utf-8"))
            machines.setdefault(record["machine"], []).append(f"`{name}`")
            table, *notes = _table(list(map(_restore, record["rows"]))).with_footnotes()
            cores = "one core" if record["threads"] == 1 else f"{record['threads']} cores"
            blocks += [f"## {title}", f"`{name}`, on {cores}.", table, *notes]
    return blocks + [
        f"Measured on {machine}" + f": {', '.join(names)}" * (len(machines) > 1) + "."
        for machine, names in machines.items()
    ]


def publish(titles: Mapping[str, str], page: Path = PAGE) -> None:
    """Put the tables between the page's markers, which are added at its end if it has none."""
    blocks = [b.markdown().strip() if isinstance(b, Table) else b for b in summary(titles)]
    text = page.read_text(encoding="utf-8") if page.exists() else "# Performance\n\n"
    before, _, rest = text.partition(_START)
    after = rest.partition(_END)[2] or "\n"
    write_text(page, "\n\n".join([before + _START, *blocks, _END + after]))


def _table(rows: list[Row]) -> Table:
    """Without the columns that no row fills."""
    lines = [(row.work, *_cells(row)) for row in rows]
    used = [n for n in range(len(_HEADERS)) if any(line[n] for line in lines)]
    cells = [[*(line[n] for n in used), row.note] for line, row in zip(lines, rows, strict=True)]
    return Table([*(_HEADERS[n] for n in used), "note"], cells)


def _restore(fields: dict) -> Row:
    kinds = {"ours": Timing, "theirs": Timing, "target": Target, "agreement": Agreement}
    return Row(**fields | {k: fields[k] and kind(**fields[k]) for k, kind in kinds.items()})


def _cells(row: Row) -> list[str]:
    target, agreement = row.target, row.agreement
    goals = [
        target.speedup and _ratio(target.speedup, target),
        target.seconds and _duration(target.seconds),
        target.gigabytes and f"{target.gigabytes:g} GB",
    ]
    goal = ", ".join(filter(None, goals))
    return [
        _duration(row.ours.seconds),
        in_words(row.ours.peak) if row.ours.peak else "",
        row.peer,
        _duration(row.theirs.seconds) if row.theirs else "",
        _ratio(row.speedup, target) if row.speedup else "",
        goal and f"{goal}: {'met' if row.met else 'missed'}",
        f"{agreement.difference:.0e}{'' if agreement.holds else ' DISAGREE'}" if agreement else "",
    ]


def _ratio(ratio: float, target: Target) -> str:
    return f"{ratio:.0%}" if target.of_a_limit else f"{float(f'{ratio:.3g}'):g}×"


def _duration(seconds: float) -> str:
    return f"{seconds * 1e3:.3g} ms" if seconds < 0.1 else f"{float(f'{seconds:.3g}'):g} s"


def _machine() -> str:
    processor = platform.processor() or platform.machine()
    with suppress(OSError, TypeError):
        processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())[1]
    memory = in_words(psutil.virtual_memory().total)
    software = ", ".join(f"{name} {version}" for name, version in versions().items())
    return f"{processor} ({psutil.cpu_count()} cores, {memory}; {software})"
