"""What was released keeps working: released.json lists its names, arguments and flags.

A release adds its new names to that file, and never changes or removes one. A name or command
that gains arguments is listed again, under `extended`.
"""

import importlib
import inspect
import json
import pkgutil
from pathlib import Path

import pytest

RELEASED = json.loads(Path(__file__).with_name("released.json").read_text(encoding="utf-8"))


def breaks(released, function):
    """The released arguments that `function` has lost, moved or given another default."""
    now = inspect.signature(function).parameters.values()
    spelt = [p.name if p.default is p.empty else f"{p.name}={p.default!r}" for p in now]
    ordered = [s for s, p in zip(spelt, now, strict=True) if p.kind != p.KEYWORD_ONLY]
    by_position, _, by_name = (part.split("; ") for part in released.partition("; *; "))
    moved = [s for n, s in enumerate(filter(None, by_position)) if ordered[n : n + 1] != [s]]
    lost = [s for s in filter(None, by_name) if s not in spelt]
    newly_required = [s for s in spelt if "=" not in s and s not in by_position + by_name]
    return moved + lost + newly_required


@pytest.mark.parametrize("package", ["quadsing", "quadsing.testing", "chem", "chem.short_range"])
def test_each_export_is_a_decision(package):
    exported = {f"{package}:{name}" for name in importlib.import_module(package).__all__}
    listed = {name for name in RELEASED["names"] if name.startswith(f"{package}:")}
    assert exported == {name for name in listed if "." not in name.partition(":")[2]}


@pytest.mark.parametrize("listed", [RELEASED, RELEASED["extended"]], ids=["first", "extended"])
def test_released_names_keep_their_arguments(listed):
    found = {name: pkgutil.resolve_name(name) for name in listed["names"]}
    broken = {
        name: changes
        for name, arguments in listed["names"].items()
        if arguments is not None and (changes := breaks(arguments, found[name]))
    }
    assert broken == {}


@pytest.mark.parametrize("name", RELEASED["commands"])
def test_released_commands_keep_their_flags(command, name):
    words = command(name, "--help").out.replace(",", " ").split()
    flags = f"{RELEASED['commands'][name]} {RELEASED['extended']['commands'].get(name, '')}"
    assert [flag for flag in flags.split() if flag not in words] == []


@pytest.mark.parametrize(
    ("function", "sound"),
    [
        (lambda f, tol=1, more=0, *, pool=None: f, True),
        (lambda f, more=0, tol=1, *, pool=None: f, False),
        (lambda f, tol=2, *, pool=None: f, False),
        (lambda f, tol=1: f, False),
        (lambda f, tol=1, *, more, pool=None: f, False),
    ],
)
def test_a_break_is_caught(function, sound):
    assert (not breaks("f; tol=1; *; pool=None", function)) == sound
