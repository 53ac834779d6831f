"""The limits that Linux control groups set: those of a container, a systemd unit or a Slurm job.

A process is in one group for each controller (version 1) or in one for all (version 2), and is bound by that
group and by every one above it. Paths are plain strings, since pathlib would cost more than a small solve.
"""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import pairwise

NO_LIMIT = 2**60  # version 1 writes "none" as about 2⁶³


@cache
def cpu_quota(root: str = "/") -> float:
    """How many cores' worth of time the process may use."""
    quotas = [math.inf]
    for group in _groups("cpu", root):
        files = "cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us"  # the first, or the other two
        with suppress(ValueError, ZeroDivisionError):  # no quota is "max" or -1
            quota, period = (int(word) for name in files for word in _words(f"{group}/{name}"))
            quotas.append(quota / period if quota > 0 else math.inf)
    return min(quotas)


def memory_limit(root: str = "/") -> float:
    """The bytes that the tightest group allows. Above `memory.high`, a process is slowed almost to a halt."""
    limits = [math.inf]
    for group in _groups("memory", root):
        files = "memory.max", "memory.high", "memory.limit_in_bytes"
        words = [word for name in files for word in _words(f"{group}/{name}")]
        statistics = _words(f"{group}/memory.stat")  # version 1 tells here of groups that are not mounted
        words += [value for key, value in pairwise(statistics) if key == "hierarchical_memory_limit"]
        limits += [int(word) for word in words if word.isdigit() and int(word) < NO_LIMIT]
    return min(limits)


def _groups(controller: str, root: str) -> Iterator[str]:
    """The folders of this process's groups, and of those above them as far as they are mounted."""
    own = {}  # by the kind of file system
    for line in _text(os.path.join(root, "proc/self/cgroup")).splitlines():
        with suppress(ValueError):
            _, controllers, path = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                own["cgroup" if controllers else "cgroup2"] = _parts(path)
    for kind, options, top, place in _mounts(root):
        if kind in own and (kind == "cgroup2" or controller in options.split(",")):
            # A container may be told the host's name for its group, and be shown that group alone.
            inside = own[kind][len(top) :] if own[kind][: len(top)] == top else []
            yield from (os.path.join(root, *place, *inside[:depth]) for depth in range(len(inside) + 1))


@cache
def _mounts(root: str) -> list[tuple[str, str, list[str], list[str]]]:
    """The kind and options of each mount, the folder of its file system that it shows, and where."""
    lines = _text(os.path.join(root, "proc/self/mountinfo")).splitlines()
    return [
        (
            line.partition(" - ")[2].split()[0],
            words[-1],
            _parts(_unescaped(words[3])),
            _parts(_unescaped(words[4])),
        )
        for line in lines
        if " - cgroup" in line and len(words := line.split()) > 8
    ]


def _unescaped(path: str) -> str:
    """The kernel writes a space, for one, as a backslash and three octal digits."""
    first, *rest = path.split("\\")
    return first + "".join(chr(int(part[:3], 8)) + part[3:] for part in rest)


def _parts(path: str) -> list[str]:
    return [part for part in path.split("/") if part]


def _words(path: str) -> list[str]:
    return _text(path).split()


def _text(path: str) -> str:
    try:
        with open(path, "rb", buffering=0) as file:
            return os.fsdecode(file.read())
    except OSError:
        return ""
