"""`quadsing run`."""

from typing import Any

from quadsing.cli.sweep import sweep_command


@sweep_command
def run() -> Any:
    """Run a resumable sweep over systems, methods and meshes."""
    from chem.studies.study import Study

    return Study
