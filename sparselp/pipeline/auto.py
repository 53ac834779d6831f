"""The method `auto`: psda, and the dual simplex method beside it where psda's factorizations are dear.

A factor that fills in says nothing of how hard simplex finds the LP, so a short trial is worth its core.
"""

from collections.abc import Callable

import numpy as np

from sparselp.model import LinearProgram
from sparselp.monitor import Monitor
from sparselp.options import AUTO
from sparselp.pipeline.answer import PROVED, Answer
from sparselp.pipeline.claims import settle
from sparselp.pipeline.job import Job
from sparselp.pipeline.race import DUAL_SIMPLEX, Rival
from sparselp.result import Iterations, Point

SPEED = 4e10  # operations a second, of the dense kernel on one core
STEPS = 25  # factorizations in a usual solve
DEAR = 5000  # operations in a step for each nonzero, row and column; a pivot costs a few for each
LEAST = 1.0  # seconds of factorizations, below which there is too little to win
TURN = 0.075  # simplex runs in turns of this share of those seconds
TURNS = 3  # and gets this many, and another whenever one has halved its infeasible rows


def with_rival(job: Job, method: Callable[[], Answer | None]) -> Answer | None:
    """What `method` claims, unless simplex is set going and proves an answer first."""
    options, monitor = job.options, job.monitor
    free = monitor.threads > 1 and monitor.on_forecast is None and not job.solvable
    if not (options.method == AUTO and free and options.crossover and options.iteration_limit is None):
        return method()
    foreseen = 0.0

    def consider(operations: float) -> None:
        nonlocal foreseen
        assert job.prepared is not None
        lp, foreseen = job.prepared.lp, STEPS * operations / SPEED
        if not rival.started and foreseen >= LEAST and operations >= DEAR * (lp.A.nnz + sum(lp.shape)):
            monitor.log(
                f"a step costs {operations:.1e} operations, which is dear, so HiGHS's simplex gets a core"
            )
            rival.start(pivot)
        rival.take_a_core()

    def pivot(beside: Monitor) -> Answer | None:
        assert job.prepared is not None
        vertex = _simplex(job.prepared.lp, lambda: foreseen, monitor.iterations, beside)
        return settle(job.model, Answer("optimal", job.prepared.undo(vertex)), beside) if vertex else None

    with Rival(monitor) as rival:
        monitor.on_forecast = consider
        claim = method()
    if rival.answer and not (claim and claim.judged and claim.status in PROVED):
        monitor.log(f"simplex wins the race, with {rival.pivots:,} pivots")
        rival.answer.finder = DUAL_SIMPLEX
        return rival.answer
    if rival.started:
        monitor.log(f"simplex gave its core back after {rival.pivots:,} pivots")
    return claim


def _simplex(
    lp: LinearProgram, foreseen: Callable[[], float], method: Iterations, monitor: Monitor
) -> Point | None:
    """HiGHS's optimum, if it gets there while it looks like winning.

    A turn counts only once the method has taken its share of steps, so a slow machine changes no proportion.
    """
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
    turns, infeasible = 0, np.inf
    while turns < TURNS and not monitor.stopped():
        began = monitor.elapsed()
        if not bridge.run(highs, monitor, seconds=TURN * foreseen()):
            return None
        info, ending = highs.getInfo(), highs.getModelStatus().name
        monitor.iterations.simplex += (pivots := max(0, info.simplex_iteration_count))
        if ending != "kTimeLimit":
            return bridge.optimum(highs, lp) if ending == "kOptimal" else None
        before, infeasible = infeasible, info.num_primal_infeasibilities
        if (
            max(method.factorizations, method.outer) < (turns + 1) * TURN * STEPS
            or 0 < infeasible < before / 2 < np.inf
        ):
            continue
        # Each infeasible row needs a pivot at least. The first turn's pace includes the set-up.
        if before < np.inf and infeasible * (monitor.elapsed() - began) > pivots * foreseen() / 2:
            return None
        turns += 1
    return None
