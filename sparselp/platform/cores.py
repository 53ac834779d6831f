"""How many threads a solve takes when it is not told."""

import math
import os

from sparselp.platform import cgroups


def default_threads() -> int:
    """The cores that the process may run on, or its CPU quota, rounded up, if that is less."""
    return math.ceil(min(visible_cores(), cgroups.cpu_quota()))


def visible_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
