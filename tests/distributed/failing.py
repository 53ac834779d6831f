"""A job in which rank 1 fails in the way that the argument names."""

import os
import signal
import sys
from itertools import count

from mpi4py import MPI

from sparselp import LinearProgram
from sparselp.distributed import solve
from sparselp.distributed.operator import GridOperator
from sparselp.driver import tuning
from tests import problems


def fail_midway(fault):
    by_row, passes = GridOperator.by_row, count()

    def failing(*arguments):
        if next(passes) == 150:
            if fault == "killed":
                os.kill(os.getpid(), signal.SIGKILL)
            raise MemoryError
        return by_row(*arguments)

    GridOperator.by_row = failing


def run(fault, checkpoint=None):
    is_faulty = MPI.COMM_WORLD.rank == 1
    if fault == "before":
        solve(columns=LinearProgram([float("nan") if is_faulty else 1.0]))
    elif fault == "joint":
        solve(columns=LinearProgram([1], [[1]], 2 if is_faulty else 1))
    else:
        tuning.SAVE_INTERVAL = tuning.SAVE_SPACING = 0
        if is_faulty:
            fail_midway(fault)
        solve(None if is_faulty else problems.covering(0), checkpoint=checkpoint)
    print("the solve has returned")


if __name__ == "__main__":
    run(*sys.argv[1:])
