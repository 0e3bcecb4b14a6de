import numpy as np
import pytest

from benchmarks import results
from benchmarks.__main__ import discover
from benchmarks.harness import Row, Target, Timing, agree


def test_benchmarks_are_found_with_their_threads():
    found = discover()
    assert (found["startup"].threads, found["study_workers"].threads) == (1, 2)
    assert "harness" not in found


@pytest.mark.parametrize(
    ("target", "met"),
    [
        (Target(speedup=4), True),
        (Target(speedup=5), False),
        (Target(seconds=1, gigabytes=3), True),
        (Target(seconds=1, gigabytes=1), False),
        (Target(seconds=0.1), False),
    ],
)
def test_a_target_can_be_missed(target, met):
    assert Row("work", Timing(0.5, 2e9), "peer", Timing(2.0), target).met == met


def test_no_answer_agrees_with_nan():
    assert not agree([1, np.nan], [1, 1], 1e-3).holds


def test_the_table_is_replaced_and_the_prose_kept(tmp_path, monkeypatch):
    monkeypatch.setattr(results, "FOLDER", tmp_path)
    page = tmp_path / "performance.md"
    page.write_text("Before.\n<!-- benchmarks: start -->old<!-- benchmarks: end -->\nAfter.\n")
    row = Row("sum", Timing(0.5, 2e9), "NumPy", Timing(2.0), Target(5), agree(1, 2, 0.1), "Why.")
    results.keep("sums", 1, [row])
    results.publish({"sums": "Sums", "never run": "Nothing"}, page)
    lines = page.read_text("utf-8").splitlines()
    assert (lines[0], lines[-1]) == ("Before.", "After.")
    assert "| sum | 0.5 s | 2 GB | NumPy | 2 s | 4× | 5×: missed | 1e+00 DISAGREE | [1] |" in lines
