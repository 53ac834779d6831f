"""The two entry points: `solve`, and `advanced_start` for another simplex code."""

import os
import signal
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import Any

from sparselp import methods
from sparselp.errors import InputError
from sparselp.model import LinearProgram, minimization
from sparselp.monitor import Monitor
from sparselp.options import CONCURRENT, Options, resolve
from sparselp.pipeline.answer import Answer, to_result
from sparselp.pipeline.finish import from_point
from sparselp.pipeline.optimise import Job, optimise
from sparselp.pipeline.race import race
from sparselp.pipeline.starts import as_point
from sparselp.pipeline.verdicts import by_simplex, crossed_bounds
from sparselp.result import Progress, Result

RIVAL = "highs-dual-simplex"


def solve(
    lp: LinearProgram,
    method: str = "psda",
    *,
    crossover: bool = True,
    presolve: bool = True,
    exact: bool = False,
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
        method, crossover, presolve, exact, tolerance, time_limit, iteration_limit, threads, own
    )
    return run(lp, settings, start=start, callback=callback, log=log, stop=stop)


def run(
    lp: LinearProgram, options: Options, *, start: Any = None, keep_method_point: bool = False, **hooks: Any
) -> Result:
    with _solving(lp, options, hooks) as monitor:
        model, method = minimization(lp), options.method
        point = None if start is None else as_point(start, lp, monitor)
        if method == CONCURRENT:
            ours = replace(options, method="psda")
            answer, lost = race(
                lambda watch: optimise(Job(model, ours, point), watch),
                lambda watch: by_simplex(model, watch, None, Answer("numerical_error"), options.presolve),
                monitor,
            )
            method = RIVAL if lost else ours.method
            monitor.log(f"the answer is that of {method}")
        else:
            answer = optimise(Job(model, options, point, keep_point=keep_method_point), monitor)
        if options.exact and answer.status == "optimal":
            return _proved(lp, answer, method, monitor)
        return to_result(lp, answer, method, monitor)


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
    """A basis of `lp`, with no simplex pivot: from `point` if one is given, and otherwise from a method's.

    The status is `optimal` if that vertex passes the check, and `near_optimal` if pivots remain.
    """
    if method == CONCURRENT:
        raise InputError("an advanced start takes no simplex pivot, so it cannot use the concurrent method")
    own = {} if options is None else options
    settings = Options(method, True, presolve, False, tolerance, time_limit, None, threads, own)
    with _solving(lp, settings, {"callback": callback, "log": log, "stop": stop}) as monitor:
        model = minimization(lp)
        if point is None:
            return to_result(lp, optimise(Job(model, settings, pivots=False), monitor), method, monitor)
        answer = crossed_bounds(model, monitor) or from_point(model, as_point(point, lp, monitor), monitor)
        return to_result(lp, answer, "purification", monitor)


def _proved(lp: LinearProgram, answer: Answer, method: str, monitor: Monitor) -> Result:
    from sparselp.verify import exact

    assert answer.point is not None and answer.point.basis is not None
    with monitor.phase("proof"):
        proof = exact.prove(lp, answer.point.basis, monitor)
    if proof is None:
        reason = {"time_limit": " in time", "interrupted": " before the interrupt"}.get(
            monitor.stopped() or "", ""
        )
        monitor.warnings.append(f"no exact proof was found{reason}; the answer is the floating-point one")
        return to_result(lp, answer, method, monitor)
    point = proof.point()
    if lp.maximize and point.y is not None:
        point = replace(point, y=-point.y)
    result = to_result(lp, replace(answer, point=point), method, monitor)
    result.exact_objective, result._proof = proof.objective, proof
    return result


@contextmanager
def _solving(lp: LinearProgram, options: Options, hooks: dict[str, Any]) -> Iterator[Monitor]:
    """Check what can be checked before the work, start the clock, and route Ctrl-C to the monitor."""
    if not isinstance(lp, LinearProgram):
        raise InputError(
            f"lp must be a LinearProgram, not {type(lp).__name__}; read_mps reads one from a file"
        )
    monitor = Monitor(options.time_limit, threads=options.thread_count, **hooks)
    monitor.objective_unit = -1.0 if lp.maximize else 1.0
    method = "psda" if options.method == CONCURRENT else options.method
    resolve(method, methods.load(method).PARAMETERS, options.options)
    if options.exact:
        from sparselp.verify import exact

        exact.require()
    with ExitStack() as stack:
        if options.threads and os.environ.get("OPENBLAS_NUM_THREADS") != str(options.threads):
            from threadpoolctl import threadpool_limits

            stack.enter_context(threadpool_limits(options.threads))
        if threading.current_thread() is threading.main_thread():
            stack.enter_context(_interruptible(monitor))
        yield monitor
    monitor.seconds["solve"] = monitor.elapsed()


@contextmanager
def _interruptible(monitor: Monitor) -> Iterator[None]:
    """The first Ctrl-C stops the solve, and the second raises as usual. A program's own handler is left."""

    def interrupt(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        monitor.interrupt()

    if signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
