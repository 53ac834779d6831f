"""The memory budget of a solve. It never depends on what happens to be free, so that runs repeat."""

import math
import os
import sys
from functools import cache

from sparselp.platform import cgroups

SHARE = 0.8  # the rest is for the system, the interpreter and the caller's own data


def default_budget() -> float:
    """In bytes: a share of the least that the machine, the control groups and the address space allow."""
    return SHARE * min(_total(), _address_space())


if sys.platform == "win32":

    @cache
    def _total() -> float:
        from sparselp.platform import windows

        return windows.physical_memory()

    def _address_space() -> float:
        return math.inf

else:
    import resource

    @cache
    def _total() -> float:
        return min(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"), cgroups.memory_limit())

    def _address_space() -> float:
        limit = resource.getrlimit(resource.RLIMIT_AS)[0]
        return math.inf if limit == resource.RLIM_INFINITY else limit
