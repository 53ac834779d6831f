"""The two entry points: `solve`, and `advanced_start` for another simplex code."""

import os
import threading
from collections.abc import Callable, Mapping
from typing import Any

from sparselp import methods
from sparselp.core.errors import InputError
from sparselp.core.model import Editable, LinearProgram, as_program, minimization
from sparselp.core.monitor import Monitor
from sparselp.core.options import AUTO, CONCURRENT, SIMPLEX, Options, resolve
from sparselp.core.result import Point, Progress, Result
from sparselp.driver.answer import to_result
from sparselp.driver.cutoff import Watch
from sparselp.driver.job import Job
from sparselp.driver.process import borrow_process
from sparselp.driver.proof import in_sense_of, prove
from sparselp.driver.route import first_basis, optimise
from sparselp.driver.starts import as_point
from sparselp.driver.warm import WarmState
from sparselp.methods import psda  # noqa: F401  (loaded now, so that no solve has an import on its clock)
from sparselp.presolve.sanitise import sanitise


def solve(
    lp: LinearProgram | Editable,
    method: str = AUTO,
    *,
    crossover: bool = True,
    presolve: bool = True,
    exact: bool = False,
    ranging: bool = False,
    tolerance: float | None = None,
    feasibility_tolerance: float | None = None,
    time_limit: float | None = None,
    iteration_limit: int | None = None,
    pivot_limit: int | None = None,
    cutoff: float | None = None,
    memory_limit: float | None = None,
    threads: int | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    options: Mapping[str, Any] | None = None,
    start: Any = None,
    callback: Callable[[Progress], object] | None = None,
    log: Callable[[str], object] | bool | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Solve `lp`, and check the answer on it. A `Model` starts from its last answer, as in `Model.solve`.

    `start` is an earlier Result, a solution or basis that was read from a file, or the values of x.
    `callback` gets each outer iteration, or now and then a simplex run's progress, and stops the solve by
    returning True, as setting `stop` or Ctrl-C does. `log` gets lines of text; `log=True` prints them.
    """
    settings = Options(
        method=method,
        crossover=crossover,
        presolve=presolve,
        exact=exact,
        ranging=ranging,
        tolerance=tolerance,
        feasibility_tolerance=feasibility_tolerance,
        time_limit=time_limit,
        iteration_limit=iteration_limit,
        pivot_limit=pivot_limit,
        cutoff=cutoff,
        memory_limit=memory_limit,
        threads=threads,
        checkpoint=checkpoint,
        options={} if options is None else options,
    )
    hooks = _hooks(callback, log, stop)
    lp, start = lp._for_solve(start) if isinstance(lp, Editable) else (as_program(lp), start)
    return run(lp, settings, start=start, **hooks)


def run(
    lp: LinearProgram, options: Options, *, start: Any = None, keep_method_point: bool = False, **hooks: Any
) -> Result:
    """`solve`, for callers that hold Options. `hooks` go to the Monitor."""
    state = start if isinstance(start, WarmState) else WarmState(start)
    watch = None if options.cutoff is None else Watch(options.cutoff, lp.maximize, hooks.get("callback"))
    if watch and not options.is_simplex_only and (options.method != AUTO or state.is_blank):
        hooks["callback"] = watch  # simplex heeds the cutoff by itself
    monitor = _begin(lp, options, hooks)
    with borrow_process(options.threads, monitor.interrupt) as deliver:
        model = sanitise(minimization(lp), monitor, options.feasibility_tolerance)
        state.begin(lp, model, options, monitor)
        barrier_state = state.barrier_state if state is start else None  # only a Model comes back for it
        job = Job(model, options, monitor, keep_point=keep_method_point, barrier_state=barrier_state)
        answer = optimise(job, state)
        proof = prove(lp, answer, monitor) if options.exact else None
        method = options.method if options.method in SIMPLEX else options.own_method
        result = to_result(lp, model.original, answer, method, monitor)
        result._cold_work = state.method_work, state.simplex_work
        if before := job.found.method_point:
            result._before_crossover = in_sense_of(lp, Point(before.x, before.y))
        if proof is not None:
            result.exact_objective, result._proof = proof.objective, proof
        if options.ranging:
            from sparselp.analysis.ranging import add_ranging

            add_ranging(result, monitor)
        if watch:
            watch.conclude(result)
        monitor.seconds["solve"] = monitor.elapsed()
        deliver(result)
    return monitor.conclude(result)


def advanced_start(
    lp: LinearProgram | Editable,
    method: str = "psda",
    *,
    point: Any = None,
    presolve: bool = True,
    tolerance: float | None = None,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    threads: int | None = None,
    options: Mapping[str, Any] | None = None,
    callback: Callable[[Progress], object] | None = None,
    log: Callable[[str], object] | bool | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """A basis of `lp`, by crossover alone: from `point` if one is given, and otherwise from a method's.

    The status is `optimal` if that vertex passes the check, and `near_optimal` if pivots remain.
    """
    if method == CONCURRENT:
        raise InputError("an advanced start does not run HiGHS, so it cannot use the concurrent method")
    if method in SIMPLEX:
        raise InputError(f"an advanced start makes no pivots, so it cannot use {method}")
    lp, method = as_program(lp), "psda" if method == AUTO else method
    settings = Options(
        method=method,
        presolve=presolve,
        tolerance=tolerance,
        time_limit=time_limit,
        memory_limit=memory_limit,
        threads=threads,
        options={} if options is None else options,
    )
    monitor = _begin(lp, settings, _hooks(callback, log, stop))
    with borrow_process(settings.threads, monitor.interrupt) as deliver:
        model = sanitise(minimization(lp), monitor)
        start = None if point is None else as_point(point, lp, monitor)
        answer = first_basis(Job(model, settings, monitor, start, pivots=False))
        result = to_result(lp, model.original, answer, method if point is None else "purification", monitor)
        monitor.seconds["solve"] = monitor.elapsed()
        deliver(result)
    return monitor.conclude(result)


def _hooks(callback: Any, log: Any, stop: Any) -> dict[str, Any]:
    if isinstance(log, bool):
        log = _print if log else None
    if log is not None and not callable(log):
        raise InputError(f"log must be True, or a function that takes a line of text, not {log!r}")
    if callback is not None and not callable(callback):
        raise InputError(f"callback must be a function that takes a progress record, not {callback!r}")
    if stop is not None and not hasattr(stop, "is_set"):
        raise InputError(f"stop must be a threading.Event, not {stop!r}")
    return {"callback": callback, "log": log, "stop": stop}


def _print(line: str) -> None:
    from sparselp.io.text import printable

    print(printable(line), flush=True)


def _begin(lp: LinearProgram, options: Options, hooks: dict[str, Any]) -> Monitor:
    """Check what can be checked before the work, and start the clock."""
    monitor = Monitor(options.time_limit, threads=options.threads, memory_limit=options.memory_limit, **hooks)
    monitor.objective_unit = -1.0 if lp.maximize else 1.0
    if options.options:
        resolve(options.own_method, methods.load(options.own_method).PARAMETERS, options.options)
    if options.exact:
        from sparselp.verify import exact

        exact.require()
    if monitor.transcript is not None:
        monitor.transcript.model(lp)
    return monitor
