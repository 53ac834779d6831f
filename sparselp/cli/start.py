"""`sparselp start`."""

import argparse
import threading
import time
from typing import Any

from sparselp.cli import exits
from sparselp.cli.files import check_paths
from sparselp.cli.job import Job
from sparselp.core.model import LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.core.result import Basis
from sparselp.io.solution import read_point
from sparselp.simplex import highspy_calls as highs
from sparselp.solver import advanced_start


def run(args: argparse.Namespace, stop: threading.Event) -> int:
    job = Job(args, stop)
    check_paths(args, args.point, args.solution, args.basis)

    lp = job.read_model()
    point = job.read_point(args.point, lp, read_point)
    result = job.unread() if lp is None else job.compute(advanced_start, lp, point=point)
    job.save(result)

    if not args.compare:
        return job.finish(result)
    if lp is None or result.basis is None or job.stopped():
        return job.finish(result, {"compare": None})
    runs = job.wait("running HiGHS", lambda: _compare(lp, result.basis, args.time_limit, stop))
    status = job.finish(result, {"compare": runs}, [_describe(*item) for item in runs.items()])
    return exits.INTERRUPTED if stop.is_set() else status


def _compare(
    lp: LinearProgram, basis: Basis | None, time_limit: float | None, stop: threading.Event
) -> dict[str, dict[str, Any]]:
    """Each run has the whole time limit, so that the two are comparable."""
    starts = {"warm": basis, "cold": None}
    return {name: _simplex(lp, start, Monitor(time_limit, stop=stop)) for name, start in starts.items()}


def _simplex(lp: LinearProgram, basis: Basis | None, monitor: Monitor) -> dict[str, Any]:
    """HiGHS simplex with its own defaults: it presolves a cold start, and not a warm one."""
    solver = highs.load(lp, solver="simplex")
    if basis is not None:
        highs.set_basis(solver, basis)
    began = time.perf_counter()
    if ended := not monitor.stopped():
        highs.run(solver, monitor)
    seconds = time.perf_counter() - began
    status = solver.modelStatusToString(solver.getModelStatus()).lower().replace(" ", "_") if ended else None
    if status != "optimal":
        status = monitor.stopped() or status
    pivots = max(0, solver.getInfo().simplex_iteration_count) if ended else None
    return {"status": status, "pivots": pivots, "seconds": seconds}


def _describe(name: str, run: dict[str, Any]) -> tuple[str, str]:
    pivots = "" if run["pivots"] is None else f"{run['pivots']:,} pivots, "
    return f"HiGHS {name}", f"{pivots}{run['seconds']:.3f} s, {run['status']}"
