"""Run the notebooks, and fail if their stored outputs are stale. `--refresh` stores new ones.

Words must be the same, and numbers the same to their last digit or to rounding. Pixels depend on
fonts and on Matplotlib's version, so a picture is compared by the labels and data in it, which
`drawn.py` lists and the cell's metadata keep.
"""

import argparse
import base64
import io
import itertools
import os
import re
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError
from nbformat.v4 import new_code_cell
from PIL import Image
from traitlets.config import Config

HERE = Path(__file__).resolve().parent
NUMBER = re.compile(r"((?:[-−](?=\d))?\d+(?:\.\d+)?(?:e[-+]?\d+)?)")
#: Other processors and libraries round otherwise, and stop an iteration elsewhere.
RELATIVE, ABSOLUTE = 1e-6, 1e-11
#: What any viewer can show. A stored widget would hide its still picture behind an error.
KEPT = ("image/png", "text/html", "text/plain")
LARGEST = 500_000
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}


def executed(path, cache):
    """The notebook after a run in a new kernel, as it is to be stored."""
    notebook = nbformat.read(path, 4)
    # Sockets in a folder of its own: kernels that start together can race for a port.
    config = Config({"KernelManager": {"transport": "ipc", "ip": f"{cache}/kernel"}})
    client = NotebookClient(
        notebook, config=config, timeout=300, record_timing=False, coalesce_streams=True
    )
    settings = {
        "QUADSING_CACHE": str(cache),
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        "OMP_NUM_THREADS": "1",
        "OPENBLAS_NUM_THREADS": "1",
    }

    def aside(code, index):
        cell = client.execute_cell(new_code_cell(code), index, store_history=False)
        return "".join(output.text for output in cell.outputs).splitlines()

    cells = list(notebook.cells)
    # The client files each cell that it runs, so those of `aside` need a place.
    notebook.cells.append(None)
    with client.setup_kernel(env=os.environ | settings, cwd=str(path.parent)):
        aside(f"_drawn = __import__('runpy').run_path({str(HERE / 'drawn.py')!r})['watch']()", -1)
        code = [(index, cell) for index, cell in enumerate(cells) if cell.cell_type == "code"]
        for count, (index, cell) in enumerate(code, start=1):
            client.execute_cell(cell, index, execution_count=count)
            drawn = aside("_drawn()", -1)
            cell.metadata = {key: x for key, x in (cell.metadata | {"drawn": drawn}).items() if x}
            for output in cell.outputs:
                if "data" in output:
                    output.data = _still(output.data)
    notebook.cells, notebook.metadata = cells, METADATA
    return notebook


def _still(data):
    kept = {kind: data[kind] for kind in KEPT if kind in data}
    if "image/png" in kept:
        picture = Image.open(io.BytesIO(base64.b64decode(kept["image/png"]))).convert("RGB")
        picture.save(png := io.BytesIO(), "png", optimize=True)
        kept["image/png"] = base64.b64encode(png.getvalue()).decode()
    return kept


def shown(cell):
    """A cell's outputs as lines of text."""
    lines = []
    for output in cell.get("outputs", []):
        data = output.get("data", {"text/plain": output.get("text", "")})
        lines.append(f"[{', '.join(sorted(data))}]")
        for kind in ("text/plain", "text/html"):
            # The size of a figure in pixels is Matplotlib's affair.
            lines += re.sub(r"^<Figure size.*", "", data.get(kind, "")).splitlines()
    return [*lines, *cell.metadata.get("drawn", [])]


def agree(old, new):
    """Whether two lines differ only as the same result can on two machines."""
    old, new = NUMBER.split(old), NUMBER.split(new)
    words = [[word.strip() for word in parts[::2]] for parts in (old, new)]
    return words[0] == words[1] and all(map(_close, old[1::2], new[1::2]))


def _close(*texts):
    a, b = (Decimal(text.replace("−", "-")) for text in texts)
    # A number with no point may be exact, as a count or a rate of 2 is.
    digits = [x.as_tuple().exponent for x, text in zip((a, b), texts, strict=True) if _cut(text)]
    last = 10.0 ** min(digits) if digits else 0.0
    return float(abs(a - b)) <= max(1.01 * last, RELATIVE * abs(float(a)), ABSOLUTE)


def _cut(text):
    return "." in text or "e" in text


def differences(stored, fresh):
    """The first line of each cell that is no longer what the code gives."""
    for number, cells in enumerate(zip(stored.cells, fresh.cells, strict=True), start=1):
        for old, new in itertools.zip_longest(*map(shown, cells), fillvalue="(nothing)"):
            if not agree(old, new):
                yield f"cell {number} is stale\n    stored: {old}\n    now:    {new}"
                break


def flaws(notebook, cache):
    """What must not be shipped, however fresh."""
    places = [str(place) for place in (HERE.parent, sys.prefix, cache, Path.home())]
    for number, cell in enumerate(notebook.cells, start=1):
        for output in cell.get("outputs", []):
            if output.get("name") == "stderr":
                yield f"cell {number} warns: {output.text.strip()}"
        if any(place + os.sep in line for line in shown(cell) for place in places):
            yield f"cell {number} shows a path of this machine"
    if (size := len(nbformat.writes(notebook))) > LARGEST:
        yield f"it has {size:,} bytes, and may have {LARGEST:,}"


def faults(path, refresh):
    # A result from an earlier version's cache would pass for a fresh one.
    with tempfile.TemporaryDirectory() as cache:
        try:
            fresh = executed(path, cache)
        except (CellExecutionError, CellTimeoutError) as error:
            return [str(error)]
        found = list(flaws(fresh, cache))
    if not refresh:
        return [*found, *differences(nbformat.read(path, 4), fresh)]
    if not found:
        nbformat.write(fresh, path)
    return found


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="*", type=Path, help="all notebooks by default")
    parser.add_argument("--refresh", action="store_true")
    parser.add_argument("--jobs", type=int, default=min(os.cpu_count() or 1, 4))
    given = parser.parse_args(arguments)
    paths = given.paths or sorted(HERE.parent.glob("notebooks/*.ipynb"))
    for path in paths:
        if not path.is_file():
            parser.error(f"there is no notebook {path}")
    failed = False
    with ThreadPoolExecutor(given.jobs) as pool:
        results = pool.map(lambda path: faults(path.resolve(), given.refresh), paths)
        for path, found in zip(paths, results, strict=True):
            for line in found or ["refreshed" if given.refresh else "up to date"]:
                print(f"{path.name}: {line}", flush=True)
            failed |= bool(found)
    if failed and not given.refresh:
        print("If the new outputs are right, store them with `make refresh-notebooks`.")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
