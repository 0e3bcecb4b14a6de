import math

import pytest

from quadsing.runtime import memory


def test_refusal_names_the_need_and_the_largest_mesh(monkeypatch):
    monkeypatch.setattr(memory, "available", lambda: 2_000_000)
    memory.require_mesh_fits("A job", (1, 44, 44), lambda shape: 1000 * math.prod(shape))
    with pytest.raises(MemoryError, match=r"about 10 MB.* 2 MB is free.* fits is 1×44×44"):
        memory.require_mesh_fits("A job", (1, 100, 100), lambda shape: 1000 * math.prod(shape))
