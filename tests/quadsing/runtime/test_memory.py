import math
import subprocess
import sys

import pytest

from quadsing.runtime import memory


def test_refusal_names_the_need_and_the_largest_mesh(monkeypatch):
    monkeypatch.setattr(memory, "available", lambda: 2_000_000)
    memory.require_mesh_fits("A job", (1, 44, 44), lambda shape: 1000 * math.prod(shape))
    with pytest.raises(MemoryError, match=r"about 10 MB.* 2 MB is free.* fits is 1×44×44"):
        memory.require_mesh_fits("A job", (1, 100, 100), lambda shape: 1000 * math.prod(shape))


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces these")
@pytest.mark.parametrize("flag", ["-v", "-d"])
def test_ulimit_counts(flag):
    code = "from quadsing.runtime.memory import available; print(available())"
    shell = ["bash", "-c", f'ulimit {flag} 300000; exec "$0" -c "$1"', sys.executable, code]
    assert 200e6 < int(subprocess.check_output(shell)) < 300000 * 1024


@pytest.mark.parametrize("top", ["/", "/slurm"])
@pytest.mark.parametrize(
    ("line", "kind", "limit", "usage", "cached", "none"),
    [
        ("0:", "cgroup2", "max", "current", "inactive_file", "max"),
        ("4:memory", "cgroup", "limit_in_bytes", "usage_in_bytes", "total_inactive_file", 2**63),
    ],
)
def test_the_job_above_a_task_limits_it(
    tmp_path, monkeypatch, top, line, kind, limit, usage, cached, none
):
    job = tmp_path / "mount" / "/slurm/job_7".removeprefix(top).strip("/")
    (job / "step_0").mkdir(parents=True)
    (job / "step_0" / f"memory.{limit}").write_text(f"{none}\n")
    (job / f"memory.{limit}").write_text("9000000\n")
    (job / f"memory.{usage}").write_text("5000000\n")
    (job / "memory.stat").write_text(f"anon 2000000\n{cached} 3000000\n")
    (tmp_path / "cgroup").write_text(f"3:cpu,cpuacct:/\n{line}:/slurm/job_7/step_0\n")
    (tmp_path / "mountinfo").write_text(f"3 2 0:3 {top} {tmp_path}/mount rw - {kind} cgroup rw\n")
    monkeypatch.setattr(memory, "_PROCESS", tmp_path)
    assert memory.available() == 9_000_000 - 2_000_000
