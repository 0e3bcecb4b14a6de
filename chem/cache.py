"""The stages whose results are cached, and their revisions.

A key holds the contents that determine a result. When a stage's numbers are corrected, raise its
revision: that retires its entries, and those of the later stages, which were made from them. If
only some inputs were affected, add to the keys of those instead.
"""

from collections.abc import Callable, Mapping
from typing import Any

from quadsing.runtime import store

REVISIONS = {
    "model basis": 0,
    "factors": 0,
    "mean field": 0,
    "bands": 0,
    "exchange": 0,
    "amplitudes": 0,
    "energy": 0,
}


def revision(stage: str) -> int:
    """That of the stage and of all before it, as one number."""
    return sum(list(REVISIONS.values())[: list(REVISIONS).index(stage) + 1])


def cached(stage: str, key: store.Key, compute: Callable[[], Mapping[str, Any]]) -> store.Entry:
    return store.cached(stage, key, compute, revision(stage))
