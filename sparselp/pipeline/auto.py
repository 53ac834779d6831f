"""The method `auto`: psda, and the dual simplex method beside it where psda's factorizations are dear.

A factor that fills in says nothing of how hard simplex finds the LP, so a short trial is worth its core.
"""

import threading
from collections.abc import Callable

import numpy as np

from sparselp.model import LinearProgram
from sparselp.monitor import Monitor
from sparselp.options import AUTO, Options
from sparselp.pipeline.answer import PROVED, Answer
from sparselp.pipeline.claims import settle
from sparselp.pipeline.job import Job
from sparselp.pipeline.race import DUAL_SIMPLEX, Rival
from sparselp.prepare.door import Admitted
from sparselp.prepare.prepared import Prepared
from sparselp.result import Point

SPEED = 4e10  # operations a second, of the dense kernel on one core
STEPS = 25  # factorizations in a usual solve
DEAR = 5000  # operations in a step for each nonzero, row and column; a pivot costs a few for each
LEAST = 1.0  # seconds of factorizations, below which there is too little to win
TURN = 0.05  # simplex runs in turns of this share of those seconds
PROGRESS = 0.75  # from the second on, a turn must leave at most this share of the infeasible rows


def may_race(options: Options) -> bool:
    return options.method == AUTO and options.crossover and options.iteration_limit is None


def with_rival(job: Job, method: Callable[[], Answer | None]) -> Answer | None:
    """What `method` claims, unless simplex is set going and proves an answer first."""
    monitor = job.monitor
    if not may_race(job.options) or monitor.on_forecast is not None or job.solvable:
        return method()
    foreseen, under_way = 0.0, threading.Event()

    def consider(operations: float) -> None:
        nonlocal foreseen
        assert job.prepared is not None
        lp, foreseen = job.prepared.lp, STEPS * operations / SPEED
        dear = foreseen >= LEAST and operations >= DEAR * (len(lp.A.data) + sum(lp.shape))
        if dear and not rival.started and monitor.threads > 1:
            monitor.log(
                f"a step costs {operations:.1e} operations, which is dear, so HiGHS's simplex gets a core"
            )
            rival.start(pivot)
            under_way.wait(1)  # METIS may come next, and would hold the interpreter that the set-up needs
        rival.take_a_core()

    def pivot(beside: Monitor) -> Answer | None:
        assert job.prepared is not None
        try:
            return by_dual_simplex(job.model, job.prepared, lambda: TURN * foreseen, beside, under_way.set)
        finally:
            under_way.set()

    with Rival(monitor) as rival:
        monitor.on_forecast = consider
        claim = method()
    if rival.answer and not (claim and claim.judged and claim.status in PROVED):
        monitor.log(f"simplex wins the race, with {rival.pivots:,} pivots")
        return rival.answer
    if rival.started:
        monitor.log(f"simplex gave its core back after {rival.pivots:,} pivots")
    return claim


def by_dual_simplex(
    model: Admitted,
    prepared: Prepared,
    turn: Callable[[], float],
    monitor: Monitor,
    announce: Callable[[], object] = bool,
) -> Answer | None:
    """A judged answer from nothing, in turns of so many seconds. `announce` is called as each begins."""
    with monitor.phase("simplex"):
        vertex = _simplex(prepared.lp, turn, monitor, announce)
    if vertex is None:
        return None
    answer = settle(model, Answer("optimal", prepared.undo(vertex)), monitor)
    answer.finder = DUAL_SIMPLEX
    return answer if answer.status in PROVED else None


def _simplex(
    lp: LinearProgram, turn: Callable[[], float], monitor: Monitor, announce: Callable[[], object]
) -> Point | None:
    """HiGHS's optimum, if it gets there while it looks like winning. The forecast may shorten a turn."""
    from sparselp import highs as bridge

    try:
        highs = bridge.load(
            lp,
            solver="simplex",
            presolve="off",
            primal_feasibility_tolerance=1e-9,
            dual_feasibility_tolerance=1e-9,
        )
    except bridge.Refused:
        return None

    def go() -> None:
        announce()
        highs.run()

    def turn_is_over() -> bool:
        return monitor.elapsed() > max(turns * turn(), began + turn() / 2)  # a long one shortens the next

    began, turns, infeasible = 0.0, 1, np.inf
    while not monitor.stopped() and bridge.run(highs, monitor, go, turn_is_over):
        info, ending = highs.getInfo(), highs.getModelStatus().name
        monitor.iterations.simplex += max(0, info.simplex_iteration_count)
        if ending != "kTimeLimit":
            return bridge.optimum(highs, lp) if ending == "kOptimal" else None
        if not 0 <= info.num_primal_infeasibilities < PROGRESS * infeasible:
            break
        began, turns, infeasible = monitor.elapsed(), turns + 1, info.num_primal_infeasibilities
    return None
