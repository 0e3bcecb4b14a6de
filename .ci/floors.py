"""Print each requirement of the library, its extras and its tests, pinned to the stated floor."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads(Path(__file__).parents[1].joinpath("pyproject.toml").read_text())["project"]
# The linters and the notebooks' tools ask for newer versions of what they share with the library.
extras = [each for name, each in project["optional-dependencies"].items() if name != "dev"]
for requirement in dict.fromkeys(sum(extras, project["dependencies"])):
    if not re.fullmatch(r"[\w\[\].-]+>=[\d.]+", requirement):
        raise SystemExit(f"{requirement!r} states no floor. Write it as name>=version.")
    print(requirement.replace(">=", "=="))
