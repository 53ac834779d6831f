"""How much memory this process may still take."""

import os
import resource
from contextlib import suppress


def available_bytes() -> float:
    """The least of what the machine, the container and the address-space limit leave."""
    page = os.sysconf("SC_PAGE_SIZE")
    limits = [float(os.sysconf("SC_PHYS_PAGES") * page)]
    with suppress(OSError, ValueError, IndexError):
        limits.append(1024 * float(_read("/proc/meminfo").split(b"MemAvailable:")[1].split()[0]))
    with suppress(OSError, ValueError):
        mapped, resident = (page * int(word) for word in _read("/proc/self/statm").split()[:2])
        if (address_space := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
            limits.append(address_space - mapped)
        limits.append(float(_read("/sys/fs/cgroup/memory.max")) - resident)
    return max(0.0, min(limits))


def _read(path: str) -> bytes:
    with open(path, "rb", buffering=0) as file:
        return file.read(256)
