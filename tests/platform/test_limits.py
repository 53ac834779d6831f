"""The limits of control groups, read from copies of /proc and /sys."""

import math
import os

import pytest

from sparselp.platform import cgroups, memory
from sparselp.platform.cores import default_threads

V2 = "30 23 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate\n"
V1 = (
    "33 32 0:30 {top} /sys/fs/cgroup/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct\n"
    "35 32 0:32 {top} /sys/fs/cgroup/cpuset rw - cgroup cgroup rw,cpuset\n"
    "36 32 0:33 {top} /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory\n"
)

# name: (/proc/self/cgroup, /proc/self/mountinfo, the files under /sys/fs/cgroup, cores, bytes)
MACHINES = {
    "no groups": ("", "", {}, math.inf, math.inf),
    "version 2 with no limit": (
        "0::/\n",
        V2,
        {"cpu.max": "max 100000", "memory.max": "max"},
        math.inf,
        math.inf,
    ),
    "version 2 container": (
        "0::/\n",
        V2,
        {"cpu.max": "150000 100000", "memory.max": "1000", "memory.stat": "anon 300\nfile 650\nshmem 20"},
        1.5,
        1000,
    ),
    "systemd, where a parent binds": (
        "0::/user.slice/solve.scope\n",
        V2,
        {
            "user.slice/cpu.max": "200000 100000",
            "user.slice/memory.max": "1000",
            "user.slice/memory.high": "400",
            "user.slice/solve.scope/cpu.max": "400000 100000",
            "user.slice/solve.scope/memory.max": "500",
            "user.slice/solve.scope/memory.stat": "anon 100",
            "other.slice/memory.max": "1",
        },
        2,
        400,
    ),
    "Slurm on version 1": (
        "5:cpuset:/elsewhere\n4:memory:/slurm/job_7/step_0\n2:cpu,cpuacct:/slurm/job_7\n0::/\n",
        V1.format(top="/"),
        {
            "cpu,cpuacct/cpu.cfs_quota_us": "-1",
            "cpu,cpuacct/cpu.cfs_period_us": "100000",
            "cpu,cpuacct/slurm/job_7/cpu.cfs_quota_us": "150000",
            "cpu,cpuacct/slurm/job_7/cpu.cfs_period_us": "50000",
            "memory/slurm/job_7/memory.limit_in_bytes": "4000",
            "memory/slurm/job_7/memory.stat": "rss 0\nhierarchical_memory_limit 3500\ntotal_rss 1000",
            "memory/slurm/job_7/step_0/memory.limit_in_bytes": "9223372036854771712",
        },
        3,
        3500,
    ),
    "version 1 container, shown its own group alone": (
        "4:memory:/docker/a b/inner\n",
        V1.format(top="/docker/a\\040b"),
        {"memory/memory.limit_in_bytes": "900", "memory/inner/memory.limit_in_bytes": "700"},
        math.inf,
        700,
    ),
    "nonsense": ("?\n0::/\n", "?\n" + V2, {"cpu.max": "5 0", "memory.max": "lots"}, math.inf, math.inf),
}


@pytest.mark.parametrize("name", MACHINES)
def test_the_tightest_group_counts(tmp_path, name):
    own, mounts, groups, cores, limit = MACHINES[name]
    files = {f"sys/fs/cgroup/{path}": text for path, text in groups.items()}
    for path, text in (files | {"proc/self/cgroup": own, "proc/self/mountinfo": mounts}).items():
        (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / path).write_text(text)
    assert (cgroups.cpu_quota(str(tmp_path)), cgroups.memory_limit(str(tmp_path))) == (cores, limit)


@pytest.mark.parametrize(("quota", "threads"), [(0.2, 1), (2.5, 3), (64, 8), (math.inf, 8)])
def test_the_default_thread_count_heeds_a_quota(monkeypatch, quota, threads):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(8), raising=False)
    monkeypatch.setattr(cgroups, "cpu_quota", lambda: quota)
    assert default_threads() == threads


def test_the_budget_does_not_depend_on_what_is_free():
    budget = memory.default_budget()
    taken = bytearray(50 << 20)
    assert taken and 2**28 < memory.default_budget() == budget < 2**50


def test_the_budget_heeds_an_address_limit(monkeypatch):
    resource = pytest.importorskip("resource")
    monkeypatch.setattr(resource, "getrlimit", lambda _: (1000, 1000))
    assert 500 < memory.default_budget() < 1000
