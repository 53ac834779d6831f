"""What the barrier method would cost on an LP, to an order of magnitude and before any analysis."""

from typing import NamedTuple

import numpy as np

from sparselp.barrier.constants import ANALYSIS, STEP
from sparselp.barrier.cost import vector_bytes
from sparselp.core.model import LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.linalg import memory, work
from sparselp.linalg.constants import BYTES_PER_ENTRY
from sparselp.linalg.estimate import estimated_size


class Estimate(NamedTuple):
    """The first four are those of an Analysis. They can be far too high, on a mesh with scattered links."""

    factor_work: float
    step_work: float
    factor_bytes: float
    peak_bytes: float
    analysis_work: float  # if the factor is of a size that could be used


def estimate(lp: LinearProgram, monitor: Monitor) -> Estimate:
    """It copies no value of A, and takes linear time. The factor is infinite if the monitor stops it."""
    slacks = int(np.count_nonzero(lp.row_lower != lp.row_upper))
    m, n, nonzeros = lp.shape[0], lp.shape[1] + slacks, len(lp.A.data) + slacks
    entries, operations = estimated_size(lp.A, monitor)
    factor = work.factor_work(operations, entries, nonzeros)
    sides = slacks + int(np.count_nonzero(lp.lower > -np.inf) + np.count_nonzero(lp.upper < np.inf))
    system = memory.system_bytes((m, n), nonzeros, nonzeros, memory.Counts.guessed(m, nonzeros, entries))
    peak = vector_bytes((m, n), nonzeros, sides) + system
    step = factor + STEP[0] * n + STEP[1] * nonzeros
    return Estimate(factor, step, BYTES_PER_ENTRY * entries, peak, ANALYSIS * (m + n + nonzeros))
