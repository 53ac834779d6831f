"""PDHG on its way to a vertex. It gains digits slowly, so sifting is tried from its point as it goes on.

An attempt may spend as much as the method has so far. If that is not enough, the method gains another
digit, or triples its work, before the next.
"""

import math
from collections.abc import Callable
from contextlib import ExitStack, closing
from functools import partial

import numpy as np

from sparselp.core.errors import FactorTooLarge
from sparselp.core.method import Forecast, Outcome, Settings, Steps, T
from sparselp.core.model import LinearProgram, Vector
from sparselp.core.monitor import Monitor
from sparselp.core.result import Point
from sparselp.core.transcript import counted
from sparselp.driver import tuning
from sparselp.driver.sifting import LocalPricer, first_choice, sift
from sparselp.first_order.pdhg import Pdhg
from sparselp.first_order.shrinking import ShrinkingPdhg
from sparselp.methods.pdhg import begin


def to_vertex_or_tolerance(lp: LinearProgram, monitor: Monitor, settings: Settings) -> Steps[Point | Outcome]:
    """An optimal vertex of `lp`; or the method's outcome, if no attempt has succeeded by then."""
    with ExitStack() as stack:
        with monitor.phase("method"):
            pdhg = stack.enter_context(begin(lp, monitor, settings))
        size = lp.A.nnz + sum(lp.shape)
        return (yield from alternate(pdhg, size, settings.tolerance, partial(_attempt, pdhg)))


def alternate(
    pdhg: Pdhg, size: int, tolerance: float, attempt: Callable[[float], T | None]
) -> Steps[T | Outcome]:
    """`attempt` is given its budget of work. `size` counts the LP's rows, columns and nonzeros."""
    monitor = pdhg.monitor
    began, goal, patience = monitor.work, tuning.FIRST_ATTEMPT, float(tuning.FIRST_PATIENCE * size)
    while True:
        with monitor.phase("method"):
            outcome = yield from _within(pdhg.until(max(goal, tolerance)), monitor, began + patience)
        if outcome and (outcome.status != "converged" or goal <= tolerance):
            return outcome
        budget = max(monitor.work - began, tuning.LEAST_ATTEMPT * size)
        if (error := pdhg.halpern.errors.worst) <= tuning.ROUGHEST_ATTEMPT:
            yield Forecast(tuning.ATTEMPT_SHARE * budget, tuning.ATTEMPT_SHARE * budget)
            monitor.log(f"sifting from pdhg's point, whose relative error is {error:.0e}")
            try:
                if vertex := attempt(budget):
                    return vertex
            except FactorTooLarge:  # more digits would not make it smaller
                goal, patience = max(tolerance, tuning.UNFACTORED), math.inf
                tolerance = goal
                continue
        goal = goal / 10 if outcome else goal
        patience = tuning.PATIENCE_GROWTH * (monitor.work - began)


def _within(steps: Steps[Outcome], monitor: Monitor, work: float) -> Steps[Outcome | None]:
    """None if the monitor's work passes `work` first."""
    with closing(steps):
        try:
            while monitor.work <= work:
                yield next(steps)
        except StopIteration as end:
            return end.value
    return None


def _attempt(pdhg: ShrinkingPdhg, budget: float) -> Point | None:
    """Only an attempt that ends within its budget counts, however late the others notice that it is spent."""
    monitor, own = pdhg.monitor, pdhg.monitor.fork()
    own.limit_work(budget)
    own.occupied = monitor.occupied
    try:
        with monitor.phase("push"):
            pricer, x, y = _working_set(pdhg, own)
            vertex = sift(pricer, x, y, own, budget)
    finally:
        monitor.spend(min(own.work, budget))
    if vertex is None or own.work > budget:
        return None
    if own.iterations.simplex:
        monitor.log(f"sparselp's dual simplex took {counted(own.iterations.simplex, 'pivot')} in sifting")
    own.seconds.clear()
    monitor.adopt(own)
    return pricer.part.extend_vertex(vertex)


def _working_set(pdhg: ShrinkingPdhg, monitor: Monitor) -> tuple[LocalPricer, Vector, Vector]:
    at, sizes = pdhg.prices(*pdhg.point()), pdhg.sizes
    choice = first_choice(pdhg.lp, at, np.sqrt(sizes.rows), np.sqrt(sizes.columns))
    pricer = LocalPricer(pdhg.lp, choice, at.x, monitor)
    if pricer.lp is not pdhg.lp:
        monitor.log(f"the working set has {pricer.lp.shape[0]:,} rows and {pricer.lp.shape[1]:,} columns")
    return pricer, *pricer.part.restrict(at.x, at.y)
