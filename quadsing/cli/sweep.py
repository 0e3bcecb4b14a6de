"""The command that runs any kind of study."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from quadsing.cli.options import Scheduler, Workers
from quadsing.cli.output import Output


def sweep_command(kind: Callable[[], Any]) -> Callable[..., Output]:
    """A command for the subclass of `Study` that `kind` loads, with `kind`'s docstring."""

    def run(
        path: Annotated[
            Path, typer.Argument(metavar="STUDY", help="A TOML file; see docs/studies.md.")
        ],
        out: Annotated[
            Path | None, typer.Option(help="The folder for the results. By default, STUDY-results.")
        ] = None,
        scheduler: Scheduler = None,
        workers: Workers = None,
        split: Annotated[
            bool, typer.Option("--split", help="Spread each point over the workers, one at a time.")
        ] = False,
        dry_run: Annotated[
            bool, typer.Option("--dry-run", help="Only forecast the memory and time of each point.")
        ] = False,
    ) -> Output:
        from quadsing.runtime.cluster import connected
        from quadsing.runtime.files import make_folder
        from quadsing.studies.forecast import Forecast
        from quadsing.studies.reader import read_study
        from quadsing.studies.runner import run_study

        study = read_study(path, kind())
        if dry_run:
            forecast = Forecast(study, workers or 1, split)
            return Output(forecast, forecast.text())
        folder = out or path.with_name(f"{path.stem}-results")
        make_folder(folder)
        with connected(scheduler, workers) as executor:
            results = run_study(study, executor, split)
        results.write(folder)
        points, rates = results.tables()
        closing = f"\n{results.tally} See results.csv, results.json and report.html in {folder}"
        return Output(results, [*points, *("", rates) * bool(rates.rows), closing], results.failed)

    run.__doc__ = kind.__doc__
    return run
