"""Build the API reference in site/ from the docstrings of everything that is exported."""

import importlib
import inspect
from pathlib import Path

import pdoc

PACKAGES = ("quadsing", "chem")

for name in (*PACKAGES, "chem.short_range"):
    module = importlib.import_module(name)
    # The exports load lazily, and pdoc sees only what has been loaded.
    members = {export: getattr(module, export) for export in module.__all__}
    # Records that users receive but never make are described too.
    for function in filter(inspect.isfunction, list(members.values())):
        result = function.__annotations__["return"]
        if inspect.isclass(result) and result.__module__.startswith(name):
            members[result.__name__] = result
    vars(module).update(members, __all__=sorted(members, key=str.casefold))

pdoc.render.configure(docformat="google")
pdoc.pdoc(*PACKAGES, "quadsing.testing", output_directory=Path("site"))
print("The API reference is in site/index.html")
