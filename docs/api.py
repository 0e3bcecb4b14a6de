"""Build the API reference in site/ from the docstrings of everything that is exported."""

import importlib
from pathlib import Path

import pdoc

MODULES = ("quadsing", "quadsing.testing", "chem", "chem.short_range")

for name in MODULES:
    module = importlib.import_module(name)
    # The exports load lazily, and pdoc sees only what has been loaded.
    vars(module).update({export: getattr(module, export) for export in module.__all__})

pdoc.render.configure(docformat="google")
pdoc.pdoc(*MODULES, output_directory=Path("site"))
print("The API reference is in site/index.html")
