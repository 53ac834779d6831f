"""`sparselp solve --distributed`. Rank 0 runs the usual command, and the others join it for the solve."""

import argparse
import threading
from typing import Any

from sparselp.cli import solve
from sparselp.cli.exits import SUCCESS
from sparselp.core.errors import InputError
from sparselp.core.model import LinearProgram, derive
from sparselp.core.options import AUTO
from sparselp.core.result import Result
from sparselp.distributed import solver
from sparselp.distributed.faults import is_joint
from sparselp.distributed.ranks import Ranks, mpi, world
from sparselp.distributed.source import Source
from sparselp.platform.launcher import launched_rank

SETTINGS = "crossover", "tolerance", "time_limit", "iteration_limit", "memory_limit", "threads", "checkpoint"
REFUSED = "start", "exact", "exact_solution", "ranging", "cutoff", "pivot_limit", "feasibility_tolerance"


def run(args: argparse.Namespace, stop: threading.Event) -> int:
    """Only rank 0 has an exit status. A launcher may kill it, unheard, as soon as another rank fails."""
    try:
        _check_flags(args)
        mpi()
    except InputError:
        if launched_rank():
            return SUCCESS
        raise
    ranks = Ranks(world())
    if not ranks.is_root:
        _follow(ranks, stop)
        return SUCCESS
    try:
        status = _lead(ranks, args, stop)
    except Exception:  # but not a second Ctrl-C, which leaves the solve running in its thread
        _dismiss(ranks)
        raise
    _dismiss(ranks)
    return status


def _check_flags(args: argparse.Namespace) -> None:
    for name in REFUSED:
        if (value := getattr(args, name)) is not None and value is not False:
            raise InputError(f"--{name.replace('_', '-')} cannot be used with --distributed")
    if args.method not in (AUTO, "pdhg"):
        raise InputError(f"only pdhg can be distributed, not {args.method}")


def _lead(ranks: Ranks, args: argparse.Namespace, stop: threading.Event) -> int:
    def over_ranks(lp: LinearProgram, callback: Any = None, log: Any = None, **given: Any) -> Result:
        source = Source(derive(lp), None)
        vars(lp).clear()  # the command holds it to the end, but its arrays can go once they are sent out
        ranks.from_root(True)
        return solver.run(source, ranks.comm, {name: given[name] for name in SETTINGS}, callback, log, stop)

    args.method = "pdhg"
    return solve.run(args, stop, over_ranks)


def _follow(ranks: Ranks, stop: threading.Event) -> None:
    while ranks.from_root(False):
        try:
            solver.run(Source(None, None), ranks.comm, {}, None, None, stop)
        except Exception as error:
            if not is_joint(error):  # or else rank 0 reports it
                raise
    mpi().Finalize()


def _dismiss(ranks: Ranks) -> None:
    """The command may end without Python's usual exit, which would finalize MPI."""
    ranks.from_root(False)
    mpi().Finalize()
