import json
import math
import os
import subprocess
import sys
import warnings

import numpy as np
import pytest

from quadsing.cli import cache
from quadsing.cli.output import Output
from quadsing.display import Table
from quadsing.errors import InputError, QuadsingWarning
from quadsing.runtime import store

COMMANDS = ["reproduce", "verify", "analyze", "converge", "extrapolate", "figures", "run", "cache"]


def test_help_lists_every_command_and_imports_nothing_heavy():
    code = (
        "import atexit, sys; from quadsing.cli.app import main\n"
        "heavy = {'numpy', 'scipy', 'jax', 'sympy', 'matplotlib', 'pyscf'}\n"
        "atexit.register(lambda: print('imported:', *heavy & set(sys.modules))); main(['--help'])"
    )
    out = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout
    assert all(f"\n  {name} ".encode() in out for name in COMMANDS)
    assert out.split()[-1] == b"imported:"


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_takes_json(command, name):
    assert "--json" in command(name, "--help").out


def test_a_misspelt_command_gets_the_nearest(command):
    result = command("extrapolat")
    assert result.code == 2
    assert "'extrapolate'" in result.err


def test_only_the_result_reaches_standard_output(command, monkeypatch):
    def noisy():
        print("chatter")
        for _ in range(2):
            warnings.warn("Take care.", QuadsingWarning, stacklevel=1)
        document = {"rates": np.array([math.inf, math.nan, 1.0])}
        return Output(document, [Table(["name"], [["[red]x[/] :cat:"]])], failed=True)

    monkeypatch.setattr(cache, "cache", noisy)
    result = command("cache", "--json")
    assert json.loads(result.out) == {"rates": ["inf", None, 1.0]}
    assert (result.code, result.err) == (1, "chatter\nWarning: Take care.\n")
    assert command("cache").out.endswith("[red]x[/] :cat:\n")


def test_bad_input_is_one_message(command, monkeypatch):
    def refusing():
        raise InputError("No.")

    monkeypatch.setattr(cache, "cache", refusing)
    assert vars(command("cache", "--json")) == {"code": 2, "out": "", "err": "Error: No.\n"}


def test_the_cache_is_shown_and_cleared_without_touching_other_files(command):
    with store.empty():
        for kind, number in ("energy", 1), ("energy", 2), ("factors", 1):
            store.save(kind, {"number": number}, {})
        (store.root() / "mine.npz").touch()
        shown = json.loads(command("cache", "--json").out)["kinds"]
        assert [(each["kind"], each["entries"]) for each in shown] == [
            ("energy", 2),
            ("factors", 1),
        ]
        command("cache", "energy", "--clear")
        assert list(store.contents()) == ["factors"]
        command("cache", "--clear")
        assert [path.name for path in store.root().rglob("*.npz")] == ["mine.npz"]


def test_pruning_spares_the_entries_used_last(command):
    with store.empty():
        for number in range(4):
            store.save("kind", {"number": number}, {"array": np.zeros(10_000)})
            (path,) = store.root().rglob(f"{store.digest({'number': number})}.npz")
            os.utime(path, (0, number))
        store.load("kind", {"number": 0})
        assert command("cache", "--prune", "5").code == 2
        assert json.loads(command("cache", "--prune", "0.2 MB", "--json").out)["pruned"] > 160_000
        assert [n for n in range(4) if store.load("kind", {"number": n})] == [0, 3]
