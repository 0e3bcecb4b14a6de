import errno
import math
import os
import shutil
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from quadsing import Mesh, QuadsingError
from quadsing.runtime import store

KEY = {"mesh": Mesh((2, 3)), "lattice": np.eye(2), "name": "Si <1>"}
ENTRY = {"factors": np.arange(6).reshape(2, 3) * 1j, "rate": math.inf, "parts": [0.1, 2 + 3j, None]}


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
    with pytest.raises(QuadsingError, match=r"No space left.*QUADSING_CACHE"):
        store.save("kind", KEY, {"rate": 1})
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
    shutil.copytree(Path(__file__).parent / "format-1", store.root() / "format-1")
    np.testing.assert_equal(store.load("kind", KEY), ENTRY)
