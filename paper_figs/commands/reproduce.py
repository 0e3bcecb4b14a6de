"""`quadsing reproduce`."""

from pathlib import Path
from typing import Annotated

import typer

from quadsing.cli.output import Output


def reproduce(
    out: Annotated[Path, typer.Option(help="The folder for the report.")] = Path("report"),
) -> Output:
    """Check the lemmas and the scalings Nk^-1/3 and Nk^-1, and write a report."""
    from paper_figs.main_job.findings import Findings
    from quadsing.reports.documents import to_json
    from quadsing.runtime.files import make_folder, write_text
    from quadsing.runtime.versions import versions

    make_folder(out)
    findings, report = Findings.afresh(), out / "report.html"
    document = {
        "claims": findings.claims,
        "left_out": findings.omissions,
        "report": report,
        "versions": versions(),
    }
    write_text(out / "claims.json", to_json(document))
    findings.write(report)
    tally, *details = findings.summary()
    return Output(document, [*details, f"{tally} See {report}"], findings.failed)
