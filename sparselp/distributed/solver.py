"""The entry point, which every rank calls."""

import os
import threading
from collections.abc import Callable
from contextlib import closing
from typing import Any

import numpy as np

from sparselp.core.errors import InputError
from sparselp.core.model import Editable, LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.core.options import Options
from sparselp.core.result import BASIC, Progress, Result
from sparselp.core.tolerances import ACCEPT
from sparselp.distributed.check import measures
from sparselp.distributed.faults import Hooks, aborting, jointly, stopping_on_signals
from sparselp.distributed.part import Root
from sparselp.distributed.ranks import Ranks, mpi, world
from sparselp.distributed.route import Route
from sparselp.distributed.source import Source
from sparselp.distributed.split import SplitProgram
from sparselp.driver.answer import Answer, origin
from sparselp.first_order._lines import Threads
from sparselp.platform import blas
from sparselp.solver import _hooks
from sparselp.verify.certificates import crossings


def solve(
    lp: LinearProgram | Editable | None = None,
    *,
    columns: LinearProgram | Editable | None = None,
    comm: Any = None,
    crossover: bool = True,
    tolerance: float | None = None,
    time_limit: float | None = None,
    iteration_limit: int | None = None,
    memory_limit: float | None = None,
    threads: int | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    callback: Callable[[Progress], object] | None = None,
    log: Callable[[str], object] | bool | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Solve one LP by PDHG on the ranks of `comm`, by default `MPI.COMM_WORLD`. All of them must call.

    Either rank 0 gives `lp`, and gets the vectors of the result. Or each rank gives its own `columns`, with
    the bounds of all the rows, and gets the vectors for those columns and for all the rows. The status and
    the numbers are the same on every rank.

    The settings are those of `sparselp.solve`, and rank 0's count. `threads` is for each rank, and
    `memory_limit` for the crossover on rank 0. `stop` may be set on any rank.
    """
    source = Source(lp, columns)
    del lp
    settings = {
        "crossover": crossover,
        "tolerance": tolerance,
        "time_limit": time_limit,
        "iteration_limit": iteration_limit,
        "memory_limit": memory_limit,
        "threads": threads,
        "checkpoint": checkpoint,
    }
    return run(source, comm, settings, callback, log, stop)


def run(source: Source, comm: Any, settings: dict[str, Any], callback: Any, log: Any, stop: Any) -> Result:
    """`solve`, for a caller that has let go of the model."""
    if not isinstance(comm := world() if comm is None else comm, mpi().Intracomm) or not comm:
        raise InputError(f"comm must be a communicator of mpi4py, such as MPI.COMM_WORLD, not {comm!r}")
    signalled: list[bool] = []
    hooks = Hooks()

    def interrupt() -> None:
        signalled.append(True)
        hooks.stop()

    with stopping_on_signals(interrupt), closing(Ranks(comm.Dup())) as ranks, aborting(ranks):
        with jointly(ranks):
            options, given = Options(**settings), _hooks(callback, log, stop)
            functions = {name: hooks.guarded(f) for name in ("callback", "log") if (f := given[name])}
        options = ranks.from_root(options)
        threads = options.threads or ranks.threads()
        monitor = Monitor(
            options.time_limit,
            threads=threads,
            memory_limit=options.memory_limit,
            stop=stop,
            **functions if ranks.is_root else {},
        )
        hooks.stop = monitor.interrupt
        if signalled:
            monitor.interrupt()
        with blas.limited(threads):
            result = _solved(source, ranks, options, monitor)
        if ranks.any(signalled) and result.status != "interrupted":
            result.warnings.append(f"a signal to stop came when the status was already {result.status}")
            result.status = "interrupted"
        monitor.conclude(result)
        hooks.raise_failure(ranks)
        return result


def _solved(source: Source, ranks: Ranks, options: Options, monitor: Monitor) -> Result:
    source.check(ranks)
    monitor.objective_unit = sense = -1.0 if source.maximize else 1.0
    with monitor.phase("distribute"):
        model = source.split(ranks)
    monitor.algorithm = "pdhg"
    if monitor.transcript is not None:
        monitor.transcript.sizes("", source.maximize, *model.shape, model.entries)
    with closing(Threads(monitor.cores)) as threads:
        answer = _crossed_bounds(model, monitor)
        answer = answer or Route(Root(model, monitor, source.is_whole), options, threads).answer()
    with monitor.phase("verify"):
        result = _result(model, answer, sense, monitor)
    result = source.deliver(model, result)
    result.seconds["solve"] = monitor.elapsed()
    return result


def _crossed_bounds(model: SplitProgram, monitor: Monitor) -> Answer | None:
    """An empty range needs no weights: they are 1 on a row that has one, and zero elsewhere."""
    rows, columns = crossings(model.own)
    first = model.ranks.own(model.ends).start + columns.argmax() if columns.any() else np.inf
    column = -model.ranks.largest(-first)
    if not rows.any() and column == np.inf:
        return None
    where = f"row {rows.argmax()}" if rows.any() else f"column {column:.0f}"
    monitor.warnings.append(f"the lower bound of {where}, counting from 0, exceeds its upper bound")
    return Answer("infeasible", certificate=rows.astype(float))


def _result(model: SplitProgram, answer: Answer, sense: float, monitor: Monitor) -> Result:
    """As `answer.to_result`. What only rank 0 has counted or been warned of is passed on."""
    iterations, warnings = model.ranks.from_root((monitor.iterations, monitor.warnings))
    result = Result(
        answer.status,
        answer.finder or "pdhg",
        certificate=answer.certificate,
        fallback=answer.fallback,
        iterations=iterations,
        history=monitor.history,
        seconds=monitor.seconds,
        warnings=warnings,
        work=monitor.work,
    )
    if answer.status == "infeasible":
        return result
    point = answer.point or origin(model.own)
    found = measures(model, point.x, np.zeros(model.shape[0]) if point.y is None else point.y)
    result.x, result.objective = point.x + 0.0, sense * found.objective + 0.0
    if point.y is None or answer.status == "unbounded":
        result.residuals = found.residuals._replace(dual=None, gap=None)
        result.violations = found.violations._replace(dual=None, gap=None)
        return result
    result.basis, result.residuals, result.violations = point.basis, found.residuals, found.violations
    result.row_duals, result.reduced_costs = sense * point.y + 0.0, sense * found.reduced_costs + 0.0
    result.bound = sense * found.dual_objective + 0.0 if answer.status == "optimal" else monitor.bound
    if answer.status == "optimal" and point.basis is not None:
        result.reduced_costs[point.basis.columns == BASIC] = 0.0  # in place of rounding
    elif (found.residuals.dual or 0.0) > ACCEPT.absolute:  # duals of the wrong sign prove nothing
        gap = None if result.bound is None else abs(result.objective - result.bound)
        result.violations = found.violations._replace(gap=gap)
    return result
