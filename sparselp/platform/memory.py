"""How much memory this process may still take."""

import os
import resource
import time
from contextlib import suppress
from functools import lru_cache

from sparselp.platform import cgroups

FRESH = 0.1  # seconds for which a reading is reused, so that a run of small solves does not pay for each


def available_bytes() -> float:
    """The least of what the machine, the control groups and the address-space limit leave."""
    return _reading(resource.getrlimit(resource.RLIMIT_AS)[0], time.monotonic() // FRESH)


@lru_cache(maxsize=1)
def _reading(address_space: int, _moment: float) -> float:
    page = os.sysconf("SC_PAGE_SIZE")
    limits = [float(os.sysconf("SC_PHYS_PAGES") * page), cgroups.memory_left()]
    with suppress(OSError, ValueError, IndexError):
        limits.append(1024 * float(_read("/proc/meminfo").split(b"MemAvailable:")[1].split()[0]))
    if address_space != resource.RLIM_INFINITY:
        with suppress(OSError, ValueError, IndexError):
            limits.append(address_space - page * int(_read("/proc/self/statm").split()[0]))
    return max(0.0, min(limits))


def _read(path: str) -> bytes:
    with open(path, "rb", buffering=0) as file:
        return file.read(256)


def default_budget() -> float:
    return 0.8 * os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
