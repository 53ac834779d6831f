"""The two entry points: `solve`, and `advanced_start` for another simplex code."""

import threading
from collections.abc import Callable, Mapping
from typing import Any

from sparselp import methods
from sparselp.core.errors import InputError
from sparselp.core.model import LinearProgram, minimization
from sparselp.core.monitor import Monitor
from sparselp.core.options import AUTO, CONCURRENT, Options, resolve
from sparselp.core.result import Point, Progress, Result
from sparselp.driver.answer import to_result
from sparselp.driver.job import Job
from sparselp.driver.process import borrow_process
from sparselp.driver.proof import in_sense_of, prove
from sparselp.driver.route import first_basis, optimise
from sparselp.driver.starts import as_point
from sparselp.driver.warm import WarmState
from sparselp.methods import psda  # noqa: F401  (loaded now, so that no solve has an import on its clock)
from sparselp.presolve.sanitise import sanitise


def solve(
    lp: LinearProgram,
    method: str = AUTO,
    *,
    crossover: bool = True,
    presolve: bool = True,
    exact: bool = False,
    ranging: bool = False,
    tolerance: float | None = None,
    time_limit: float | None = None,
    iteration_limit: int | None = None,
    threads: int | None = None,
    options: Mapping[str, Any] | None = None,
    start: Any = None,
    callback: Callable[[Progress], object] | None = None,
    log: Callable[[str], object] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Solve `lp`, and check the answer on it.

    `start` is an earlier Result, a solution or basis that was read from a file, or the values of x.
    `callback` gets each outer iteration and stops the solve by returning True, as setting `stop` or Ctrl-C
    does. `log` gets lines of text; nothing is printed.
    """
    own = {} if options is None else options
    settings = Options(
        method, crossover, presolve, exact, tolerance, time_limit, iteration_limit, threads, own, ranging
    )
    return run(lp, settings, start=start, callback=callback, log=log, stop=stop)


def run(
    lp: LinearProgram, options: Options, *, start: Any = None, keep_method_point: bool = False, **hooks: Any
) -> Result:
    """`solve`, for callers that hold Options. `hooks` go to the Monitor."""
    monitor = _begin(lp, options, hooks)
    with borrow_process(options.threads, monitor.interrupt) as deliver:
        model = sanitise(minimization(lp), monitor)
        state = start if isinstance(start, WarmState) else WarmState(start)
        state.check_start(lp, monitor)
        barrier_state = state.barrier_state if state is start else None  # only a Model comes back for it
        job = Job(model, options, monitor, keep_point=keep_method_point, barrier_state=barrier_state)
        answer = optimise(job, state)
        proof = prove(lp, answer, monitor) if options.exact and answer.status == "optimal" else None
        result = to_result(lp, model.original, answer, options.own_method, monitor)
        if before := job.found.method_point:
            result._before_crossover = in_sense_of(lp, Point(before.x, before.y))
        if proof is not None:
            result.exact_objective, result._proof = proof.objective, proof
        if options.ranging:
            from sparselp.analysis.ranging import add_ranging

            add_ranging(result, monitor)
        monitor.seconds["solve"] = monitor.elapsed()
        return deliver(result)


def advanced_start(
    lp: LinearProgram,
    method: str = "psda",
    *,
    point: Any = None,
    presolve: bool = True,
    tolerance: float | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    options: Mapping[str, Any] | None = None,
    callback: Callable[[Progress], object] | None = None,
    log: Callable[[str], object] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """A basis of `lp`, by crossover alone: from `point` if one is given, and otherwise from a method's.

    The status is `optimal` if that vertex passes the check, and `near_optimal` if pivots remain.
    """
    if method == CONCURRENT:
        raise InputError("an advanced start does not run HiGHS, so it cannot use the concurrent method")
    method, own = "psda" if method == AUTO else method, {} if options is None else options
    settings = Options(method, True, presolve, False, tolerance, time_limit, None, threads, own)
    monitor = _begin(lp, settings, {"callback": callback, "log": log, "stop": stop})
    with borrow_process(threads, monitor.interrupt) as deliver:
        model = sanitise(minimization(lp), monitor)
        start = None if point is None else as_point(point, lp, monitor)
        answer = first_basis(Job(model, settings, monitor, start, pivots=False))
        result = to_result(lp, model.original, answer, method if point is None else "purification", monitor)
        monitor.seconds["solve"] = monitor.elapsed()
        return deliver(result)


def _begin(lp: LinearProgram, options: Options, hooks: dict[str, Any]) -> Monitor:
    """Check what can be checked before the work, and start the clock."""
    if not isinstance(lp, LinearProgram):
        raise InputError(
            f"lp must be a LinearProgram, not {type(lp).__name__}; read_mps reads one from a file"
        )
    monitor = Monitor(options.time_limit, threads=options.threads, **hooks)
    monitor.objective_unit = -1.0 if lp.maximize else 1.0
    if options.options:
        resolve(options.own_method, methods.load(options.own_method).PARAMETERS, options.options)
    if options.exact:
        from sparselp.verify import exact

        exact.require()
    return monitor
