"""`make docs`: the README, the guides, the gallery, the notebooks and the API as one site.

The source is the repository as a code host shows it. What only Sphinx needs is added here.
"""

import importlib
import inspect
import re
import shutil
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[1]
#: The side bar. A page of docs/ that is not named here joins the last part.
PARTS = {
    "Integrals": "concepts integration iterated two-loops integrands explorer rates corrections",
    "Lemmas": "lemmas your-own-lemma diagrams",
    "Crystals": "finite-size systems fitting thermodynamic-limit short-range conventions",
    "Files and commands": "commands tables structures studies cache",
    "Examples": "gallery ../notebooks/README",
    "Reference": "api papers performance architecture ../CONTRIBUTING",
}

project = html_title = "quadsing"
release = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
root_doc = "README"
include_patterns = ["README.md", "CONTRIBUTING.md", "docs/**.md", "notebooks/*"]
html_theme = "furo"
html_theme_options = {"light_css_variables": {"code-font-size": "73%"}}  # for 100 columns
html_show_copyright = html_copy_source = False
html_static_path, html_css_files = ["site.css"], ["site.css"]
smartquotes = False
myst_heading_anchors = 4
myst_enable_extensions = ["strikethrough"]
nb_execution_mode = "off"  # `make notebooks` checks the stored outputs.
default_role = "code"
autodoc_typehints = "none"
autodoc_member_order = "bysource"
napoleon_use_ivar = True
toc_object_entries_show_parents = "hide"


def contents(caption, pages):
    return f"\n\n```{{toctree}}\n:hidden:\n{caption}\n\n" + "\n".join(pages) + "\n```\n"


def side_bar():
    parts = {caption: names.split() for caption, names in PARTS.items()}
    pages = [page.relative_to(ROOT / "docs").with_suffix("") for page in ROOT.glob("docs/**/*.md")]
    named = {name for names in parts.values() for name in names}
    parts["Reference"] += sorted({page.as_posix() for page in pages} - named)
    return "".join(
        contents(f":caption: {caption}", [f"docs/{name}" for name in names])
        for caption, names in parts.items()
    )


def reference(name):
    """All that a module exports, and the records that users receive from it but never make."""
    module = importlib.import_module(name)
    members = {f"{name}.{export}": getattr(module, export) for export in module.__all__}
    for function in filter(inspect.isfunction, list(members.values())):
        result = function.__annotations__.get("return")
        ours = inspect.isclass(result) and result.__module__.startswith(name)
        if ours and result not in members.values():
            members[f"{result.__module__}.{result.__name__}"] = result
    lines = []
    for path in sorted(members, key=lambda path: path.rpartition(".")[2].casefold()):
        if inspect.isclass(members[path]):
            bases = "BaseException, object, tuple"
            lines += [f".. autoclass:: {path}", "   :members:", "   :undoc-members:"]
            lines += [f"   :inherited-members: {bases}"]
        elif callable(members[path]):
            lines += [f".. autofunction:: {path}"]
        lines += [""]
    return "\n```{eval-rst}\n" + "\n".join(lines) + "\n```\n"


def complete(app, page, source):
    text = source[0]
    if page == root_doc:
        text += side_bar()
    elif page == "notebooks/README":
        text += contents(":glob:", ["*"])
    elif page == "docs/api":
        text = re.sub(r"<!-- members of (\S+) -->", lambda found: reference(found[1]), text)
    # MyST resolves links to its own targets, and not to a code host's anchors.
    text = re.sub(r'^<a id="([\w-]+)"></a>$', r"(\1)=", text, flags=re.MULTILINE)
    # A code host shows a folder's README.
    source[0] = re.sub(r"\]\(((?:\.\./)?notebooks)/?\)", r"](\1/README.md)", text)


def as_plain_text(app, what, name, member, options, lines):
    """In a docstring, bars and stars are mathematics. Only backticks are markup."""
    pieces = re.split(r"(`[^`]+`)", "\n".join(lines))
    pieces[::2] = [
        re.sub(r"(?<![\w*])\*([A-Z][^*]+)\*(?!\w)|([|*]|_\b)", _escaped, piece)
        for piece in pieces[::2]
    ]
    # reStructuredText ends code only before a space or a stop.
    lines[:] = re.sub(r"(`[^`]+`)(\w)?", _ended, "".join(pieces)).split("\n")


def _escaped(found):
    return found[0] if found[1] else "\\" + found[0]


def _ended(found):
    return f"{found[1]}\\ {found[2]}" if found[2] else found[1]


def is_private(app, what, name, member, skip, options):
    return skip or (inspect.getdoc(member) or "").startswith("@private")


def finish(app, error):
    # MyST-NB unpacks the notebooks' pictures beside the site.
    shutil.rmtree(app.outdir.parent / "jupyter_execute", ignore_errors=True)
    if error is None:
        shutil.copy(app.outdir / "README.html", app.outdir / "index.html")


def setup(app):
    app.connect("source-read", complete)
    app.connect("autodoc-process-docstring", as_plain_text, priority=400)
    app.connect("autodoc-skip-member", is_private)
    app.connect("build-finished", finish)
