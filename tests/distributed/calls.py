"""What the tests run on each rank."""

import gc
import os
import signal
import threading
import weakref
from contextlib import closing
from unittest import mock

import numpy as np

from sparselp import LinearProgram
from sparselp.core.model import derive
from sparselp.core.monitor import Monitor
from sparselp.core.result import Point
from sparselp.distributed import certificates, check, solve
from sparselp.distributed.grid import Grid
from sparselp.distributed.operator import GridOperator
from sparselp.distributed.part import Root
from sparselp.distributed.ranks import Ranks, even_ends
from sparselp.distributed.split import SplitProgram
from sparselp.distributed.vertex import optimal_vertex
from sparselp.first_order import constants
from sparselp.first_order._lines import Threads
from sparselp.first_order._passes import Product


def piece(lp, comm, ends=None):
    ends = even_ends(lp.shape[1], comm.size) if ends is None else ends
    own = slice(ends[comm.rank], ends[comm.rank + 1])
    limits = lp.row_lower, lp.row_upper, lp.lower[own], lp.upper[own]
    return LinearProgram(lp.c[own], lp.A[:, own], *limits, offset=lp.offset, maximize=lp.maximize)


def whole(comm, lp, **settings):
    return solve(lp if comm.rank == 0 else None, comm=comm, **settings)


def by_columns(comm, lp, ends=None, **settings):
    return solve(columns=piece(lp, comm, ends), comm=comm, **settings)


def each_with(comm, arguments):
    return solve(comm=comm, **arguments[comm.rank])


def logged(comm, lp, **settings):
    lines = []
    return by_columns(comm, lp, log=lines.append, **settings), lines


def released(comm, lp):
    """Whether the whole matrix is still there during the solve, and the result."""
    holder, seen = [derive(lp, A=lp.A.copy())], []
    matrix = weakref.ref(holder[0].A.data)

    def look(_):
        gc.collect(0)
        seen.append(matrix() is not None)

    result = solve(holder.pop() if comm.rank == 0 else None, comm=comm, callback=look)
    return seen, result


def stopped(comm, lp, how, **settings):
    """The last rank alone is told to stop, once the method has run for a while."""
    looks = iter(range(20, -1, -1))

    class Stop(threading.Event):
        def is_set(self):
            if comm.rank == comm.size - 1 and next(looks, None) == 0:
                self.set() if how == "event" else os.kill(os.getpid(), how)
            return super().is_set()

    signal.signal(signal.SIGINT, signal.default_int_handler)
    return by_columns(comm, lp, stop=Stop(), **settings)


def with_failing_callback(comm, lp):
    return whole(comm, lp, callback=lambda _: 1 / 0)


def stalling(comm, lp):
    with mock.patch.object(constants, "STALL_STEPS", -(10**9)):
        return by_columns(comm, lp)


def sifted(comm, lp, start):
    with closing(Ranks(comm.Dup())) as ranks:
        model, lines = SplitProgram(piece(lp, comm), ranks), []
        root, x = Root(model, Monitor(log=lines.append), False), start.x[ranks.own(model.ends)]
        return optimal_vertex(root, Point(x, start.y), (1.0, 1.0), np.inf), lines


def products(comm, lp, shape, x, y):
    """Of every kind, whole; the entries in each rank's block; and the traffic."""
    with closing(Ranks(comm.Dup())) as ranks, closing(Threads(1)) as threads:
        model = SplitProgram(piece(lp, comm, ranks.on_root(lp.shape[1])), ranks).balanced()
        grid = Grid(model, shape)
        A, x, y = GridOperator(grid, Monitor(), threads), x[ranks.own(model.ends)], y[grid.own_rows]
        found = [(grid.whole(A.times(x, p)), ranks.whole(A.transposed_times(y, p))) for p in Product]
        return np.array([np.concatenate(pair) for pair in found]), grid.block().nnz, grid.shape, A.traffic()


def measured(comm, cases):
    with closing(Ranks(comm.Dup())) as ranks:
        models = ((SplitProgram(piece(lp, comm), ranks), x, y) for lp, x, y in cases)
        return [check.measures(model, x[ranks.own(model.ends)], y) for model, x, y in models]


def judged(comm, cases):
    with closing(Ranks(comm.Dup())) as ranks:
        return [
            certificates.proves_infeasible(model, vector)
            if status == "infeasible"
            else certificates.improves_forever(model, vector[ranks.own(model.ends)])
            for lp, status, vector in cases
            for model in [SplitProgram(piece(lp, comm), ranks)]
        ]
