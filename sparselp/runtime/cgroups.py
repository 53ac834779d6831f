"""The limits that Linux control groups set: those of a container, a systemd unit or a Slurm job.

A process is in one group for each controller (version 1) or in one for all (version 2), and is bound by that
group and by every one above it.
"""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

NO_LIMIT = 2**60  # version 1 writes "none" as about 2⁶³


@cache
def cpu_quota(root: str = "/") -> float:
    """How many cores' worth of time the process may use."""
    quotas = [math.inf]
    for group in _groups("cpu", root):
        files = "cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us"  # the first, or the other two
        with suppress(ValueError, ZeroDivisionError):  # no quota is "max" or -1
            quota, period = (int(word) for name in files for word in _words(group / name))
            quotas.append(quota / period if quota > 0 else math.inf)
    return min(quotas)


def memory_left(root: str = "/") -> float:
    """The bytes that the tightest group has left. The page cache counts as free, since it gives way."""
    left = math.inf
    for group, limit in _memory_limits(root):
        words = _words(group / "memory.stat")
        used = dict(zip(words[::2], words[1::2], strict=False))
        kinds = ("total_rss", "total_shmem") if "total_rss" in used else ("anon", "shmem")
        left = min(left, limit - sum(int(used.get(kind, 0)) for kind in kinds))
    return left


@cache
def _memory_limits(root: str) -> list[tuple[Path, int]]:
    return [
        (group, int(word))
        for group in _groups("memory", root)
        for word in _words(group / "memory.max") or _words(group / "memory.limit_in_bytes")
        if word.isdigit() and int(word) < NO_LIMIT
    ]


def _groups(controller: str, root: str) -> Iterator[Path]:
    """The folders of this process's groups, and of those above them as far as they are mounted."""
    own = {}  # by the kind of file system
    for line in _text(Path(root, "proc/self/cgroup")).splitlines():
        with suppress(ValueError):
            _, controllers, path = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                own["cgroup" if controllers else "cgroup2"] = Path(path)
    for kind, options, top, place in _mounts(root):
        if kind in own and (kind == "cgroup2" or controller in options.split(",")):
            # A container may be told the host's name for its group, and be shown that group alone.
            inside = own[kind].relative_to(top) if own[kind].is_relative_to(top) else Path()
            yield from (Path(root, place.lstrip("/"), part) for part in (inside, *inside.parents))


def _mounts(root: str) -> Iterator[tuple[str, str, str, str]]:
    """The kind and options of each mount, the folder of its file system that it shows, and where."""
    line = re.compile(r"^\S+ \S+ \S+ (\S+) (\S+) .* - (cgroup2?) \S* (\S+)$", re.MULTILINE)
    for top, place, kind, options in line.findall(_text(Path(root, "proc/self/mountinfo"))):
        yield kind, options, _unescaped(top), _unescaped(place)


def _unescaped(path: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda octal: chr(int(octal[1], 8)), path)


def _words(path: Path) -> list[str]:
    return _text(path).split()


def _text(path: Path) -> str:
    try:
        return path.read_text(errors="surrogateescape")
    except OSError:
        return ""
