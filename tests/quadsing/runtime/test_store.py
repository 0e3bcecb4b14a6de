import errno
import math
import os
import shutil
import warnings
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from quadsing import Mesh, QuadsingError, QuadsingWarning
from quadsing.runtime import store

KEY = {"mesh": Mesh((2, 3)), "lattice": np.eye(2), "name": "Si <1>"}
ENTRY = {"factors": np.arange(6).reshape(2, 3) * 1j, "rate": math.inf, "parts": [0.1, 2 + 3j, None]}
#: Commits 539e680 and 2e74580 write this entry byte for byte alike.
LONG_KEY = {"size": 3, "lattice": np.eye(2)}
LONG = {"a": np.arange(600.0).reshape(20, 30), "b": np.arange(4) * 1j, "value": 0.1}
RELEASED = Path(__file__).parent / "format-1"


@pytest.fixture(autouse=True)
def own_cache():
    with store.empty():
        yield


def only_file():
    (paths,) = store.contents().values()
    (path,) = paths
    return path


def test_an_entry_is_computed_once_and_comes_back_unchanged():
    np.testing.assert_equal(store.cached("kind", KEY, lambda: ENTRY), ENTRY)
    np.testing.assert_equal(store.cached("kind", KEY, pytest.fail), ENTRY)


@pytest.mark.parametrize(
    "change",
    [
        {"mesh": Mesh((2, 3), 0.5)},
        {"lattice": np.eye(2) * (1 + 2**-52)},
        {"lattice": np.eye(2).ravel()},
        {"name": "Si"},
        {"more": None},
    ],
)
def test_every_part_of_a_key_counts(change):
    store.save("kind", KEY, ENTRY)
    assert store.load("kind", KEY | change) is None
    assert store.load("kind", dict(reversed(KEY.items()))) is not None


def test_damage_anywhere_never_gives_a_wrong_entry():
    store.save("kind", KEY, ENTRY)
    path = only_file()
    whole = path.read_bytes()
    for at in range(len(whole)):
        path.write_bytes(whole[:at])
        assert store.load("kind", KEY) is None
        path.write_bytes(whole[:at] + bytes([whole[at] ^ 0x04]) + whole[at + 1 :])
        np.testing.assert_equal(store.load("kind", KEY) or ENTRY, ENTRY)
    path.write_bytes(whole[:100])
    store.cached("kind", KEY, lambda: ENTRY)
    np.testing.assert_equal(store.load("kind", KEY), ENTRY)


@pytest.mark.parametrize("released", [False, True])
def test_no_flipped_bit_gives_a_wrong_array(released):
    """The first array is longer than a buffer, so a smaller shape would skip its checksum."""
    if released:
        shutil.copytree(RELEASED, store.root() / "format-1")
    else:
        store.save("kind", LONG_KEY, LONG)
    path = next(store.root().rglob(f"{store.digest(LONG_KEY)}.npz"))
    whole = path.read_bytes()
    np.testing.assert_equal(store.load("kind", LONG_KEY), LONG)
    numbers = range(whole.index(LONG["a"].tobytes()) + 8, whole.index(LONG["b"].tobytes()) - 200)
    with path.open("r+b", buffering=0) as stream:
        for at in (at for at in range(len(whole)) if at not in numbers or at % 97 == 0):
            for bit in range(at % 2, 8, 2):
                os.pwrite(stream.fileno(), bytes([whole[at] ^ 1 << bit]), at)
                if entry := store.load("kind", LONG_KEY):
                    assert all(np.array_equal(entry[name], LONG[name]) for name in LONG)
            os.pwrite(stream.fileno(), whole[at : at + 1], at)


def test_an_entry_under_another_name_is_not_taken():
    store.save("kind", KEY, ENTRY)
    only_file().rename(only_file().with_stem(store.digest({"other": 1})))
    assert store.load("kind", {"other": 1}) is None


def test_a_revision_passes_over_earlier_numbers():
    store.save("kind", KEY, {"value": 1})
    assert store.cached("kind", KEY, lambda: {"value": 2}, revision=1) == {"value": 2}
    assert store.cached("kind", KEY, pytest.fail, revision=1) == {"value": 2}
    assert store.cached("kind", KEY, pytest.fail) == {"value": 1}


def test_an_entry_keeps_the_versions_that_made_it(monkeypatch):
    assert store.save("kind", KEY, ENTRY).versions["numpy"] == np.__version__
    monkeypatch.setattr(store, "versions", lambda: {"numpy": "99"})
    assert store.cached("kind", KEY, pytest.fail).versions["numpy"] == np.__version__


def test_a_hit_repeats_the_warnings_of_every_stage_though_the_first_run_hid_them():
    def inner():
        warnings.warn("Take care.", QuadsingWarning, stacklevel=1)
        with warnings.catch_warnings(action="ignore"):
            warnings.warn("Dealt with inside.", QuadsingWarning, stacklevel=1)
        return {}

    with warnings.catch_warnings(action="ignore"):
        for outer in "first", "second":
            store.cached(outer, KEY, lambda: store.cached("inner", KEY, inner))
    for kind in "inner", "first", "second":
        with pytest.warns(QuadsingWarning) as caught:
            store.cached(kind, KEY, pytest.fail)
        assert [str(each.message) for each in caught] == ["Take care."]


def test_a_cache_that_cannot_be_written_costs_only_a_warning():
    (store.root() / "format-1").mkdir()
    (store.root() / "format-1" / "inner").touch()
    with pytest.warns(QuadsingWarning, match="Cannot write to the cache"):
        store.cached("outer", KEY, lambda: store.cached("inner", KEY, lambda: ENTRY))
    with warnings.catch_warnings(action="error"):
        np.testing.assert_equal(store.load("outer", KEY), ENTRY)


def test_readers_see_only_whole_entries_while_others_write():
    def write_and_read(value):
        store.save("kind", KEY, {"array": np.full(50_000, value), "value": value})
        entry = store.load("kind", KEY)
        return (entry["array"] == entry["value"]).all()

    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(write_and_read, range(40)))


def test_a_full_disk_is_named_and_loses_nothing(monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    store.save("kind", KEY, ENTRY)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.warns(QuadsingWarning, match=r"No space left.*QUADSING_CACHE"):
        assert store.save("kind", KEY, {"rate": 1}) == {"rate": 1}
    np.testing.assert_equal(store.load("kind", KEY), ENTRY)
    assert zipfile.is_zipfile(only_file())


@pytest.mark.parametrize("value", [np.array([object()]), {1, 2}])
def test_nothing_is_pickled(value):
    with pytest.raises(QuadsingError, match="cannot hold"):
        store.save("kind", KEY, {"value": value})


def test_an_empty_cache_is_thrown_away():
    store.save("kind", KEY, ENTRY)
    with store.empty():
        inner = store.root()
        assert store.load("kind", KEY) is None
    assert not inner.exists()
    assert store.load("kind", KEY) is not None


def test_a_store_of_format_1_still_opens():
    """Version 0.1.0 wrote these files from KEY and ENTRY. They must never be written again."""
    shutil.copytree(RELEASED, store.root() / "format-1")
    np.testing.assert_equal(store.load("kind", KEY), ENTRY)
