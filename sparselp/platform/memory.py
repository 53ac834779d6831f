"""The memory budget of a solve. It never depends on what happens to be free, so that runs repeat."""

import os
import resource
from functools import cache

from sparselp.platform import cgroups

SHARE = 0.8  # the rest is for the system, the interpreter and the caller's own data


def default_budget() -> float:
    """In bytes: a share of the least that the machine, the control groups and the address space allow."""
    address_space = resource.getrlimit(resource.RLIMIT_AS)[0]
    return SHARE * (_total() if address_space == resource.RLIM_INFINITY else min(_total(), address_space))


@cache
def _total() -> float:
    return min(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"), cgroups.memory_limit())
