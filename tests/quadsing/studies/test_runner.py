import csv
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from dataclasses import replace
from pathlib import Path

import pytest

from chem.studies.study import Study
from quadsing import QuadsingError, QuadsingWarning
from quadsing.errors import StorageError
from quadsing.runtime import store
from quadsing.runtime.cluster import connected
from quadsing.studies.reader import read_study
from quadsing.studies.runner import Agenda, run_study

STUDY = """
methods = ["mp2", "rpa", "ccd"]
meshes = [2, "1x1x6", "1x2x3", 3]
systems = [{ model = { planewaves = 8 } }]
"""


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("study") / "study.toml"
    path.write_text(STUDY)
    return path


@pytest.fixture(scope="module")
def study(path):
    return read_study(path, Study)


@pytest.fixture(scope="module")
def serial(study):
    with store.empty():
        return pytest.approx(energies(run_study(study)), rel=1e-9)


@pytest.fixture(autouse=True)
def own_cache():
    with store.empty():
        yield


def energies(results):
    assert {outcome.status for outcome in results.outcomes} == {"done"}
    return [outcome.values[0] for outcome in results.outcomes]


def wait_for(kind, count=1):
    deadline = time.monotonic() + 120
    while sum(path.suffix == ".npz" for path in store.contents().get(kind, ())) < count:
        assert time.monotonic() < deadline
        time.sleep(0.005)


def test_a_point_that_fails_is_recorded_and_the_rest_go_on(study):
    broken = replace(study.systems["model"], origin={"widths": -1})
    mixed = replace(
        study,
        systems={"broken": broken, **study.systems},
        methods=("ccd",),
        meshes=((99, 99, 99), (2, 2, 2)),
        staggered=(False, True),
    )
    results = run_study(mixed)
    statuses = [outcome.status for outcome in results.outcomes]
    assert statuses == ["failed"] * 5 + ["done", "skipped", "skipped"]
    assert "must be positive" in results.outcomes[0].message
    assert "largest mesh that fits" in results.outcomes[4].message
    assert results.failed


def test_a_full_disk_stops_the_study(study, monkeypatch):
    def full(*_, **__):
        raise StorageError("No space left")

    monkeypatch.setattr("chem.studies.study.energy", full)
    with pytest.raises(QuadsingError, match="No space"):
        run_study(study)


def test_a_released_study_is_resumed_whole(tmp_path, monkeypatch):
    released = Path(__file__).with_name("released")
    shutil.copytree(released / "format-1", store.root() / "format-1")
    monkeypatch.setattr("chem.studies.study.energy", pytest.fail)
    run_study(read_study(released / "study.toml", Study)).write(tmp_path)
    then, now = (
        csv.DictReader((folder / "results.csv").read_text("utf-8").splitlines())
        for folder in (released, tmp_path)
    )
    for old, new in zip(then, now, strict=True):
        assert old.items() <= new.items()


def test_a_cache_that_cannot_be_written_loses_no_point(study, path, monkeypatch):
    monkeypatch.setenv("QUADSING_CACHE", str(path))
    with pytest.warns(QuadsingWarning, match="Cannot write to the cache"):
        results = run_study(replace(study, methods=("mp2",), meshes=((2, 2, 2),)))
    assert [(each.status, each.message) for each in results.outcomes] == [("done", "")]


def test_a_killed_run_goes_on_where_it_stopped(path, study, serial):
    code = f"from quadsing.cli.app import main; main(['run', {str(path)!r}])"
    with subprocess.Popen([sys.executable, "-c", code], stderr=subprocess.DEVNULL) as process:
        try:
            wait_for("study points", 3)
        finally:
            process.kill()
    assert process.returncode == -signal.SIGKILL
    before = Agenda.of(study)
    assert len(before.settled) >= 3
    assert before.pending
    results = run_study(study)
    assert energies(results) == serial
    assert set(before.settled.values()) <= set(results.outcomes)  # with their original timings


@pytest.fixture
def client():
    """A scheduler and two worker processes, started with another cache than the test has."""
    with (
        connected(workers=2) as starter,
        store.empty(),
        connected(starter.scheduler.address) as own,
    ):
        yield own


def test_a_cluster_gives_the_same_numbers_though_a_worker_is_killed(study, serial, client):
    victim = min(client.run(os.getpid).values())
    unfinished = []

    def kill_midway():
        wait_for("study points")
        os.kill(victim, signal.SIGKILL)
        unfinished.append(study.size - len(store.contents()["study points"]))

    killer = threading.Thread(target=kill_midway)
    killer.start()
    results = run_study(study, client)
    killer.join()
    assert unfinished[0] > 0
    assert energies(results) == serial
    assert not Agenda.of(study).pending


def test_the_momentum_transfers_of_one_point_are_tasks(study, serial, client):
    from distributed import get_task_stream

    with get_task_stream(client) as stream:
        assert energies(run_study(study, client, split=True)) == serial
    assert len(stream.data) > 3 * study.size
