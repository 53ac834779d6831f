"""The method `auto`: psda, and the dual simplex method beside it where psda will take long.

A factor that fills in says nothing of how hard simplex finds the LP, so a short trial is worth its core.
"""

from collections.abc import Callable
from contextlib import suppress
from math import inf

from sparselp.monitor import Monitor
from sparselp.options import AUTO, Options
from sparselp.pipeline.answer import PROVED, Answer
from sparselp.pipeline.claims import settle
from sparselp.pipeline.job import Job
from sparselp.pipeline.race import DUAL_SIMPLEX, Rival
from sparselp.prepare.door import Admitted
from sparselp.prepare.prepared import Prepared
from sparselp.simplex import Allowance, dual_simplex

# The seconds of psda and crossover, within a factor of three on the large LPs that we measure.
OPERATION, LINE, ENTRY = 3e-10, 4e-6, 6e-7  # each: of one factorization; row or column; nonzero
DEAR = 5000  # operations in a step for each nonzero, row and column; a pivot costs a few for each
LEAST = 0.7  # seconds foreseen for psda, below which there is too little to win
BESIDE, BEFORE = 0.35, 0.15  # the most of those that simplex may take: on a core of its own, and on psda's


class _Overtaken(Exception):
    """Simplex has won while the factor was being planned."""


def may_race(options: Options) -> bool:
    return options.method == AUTO and options.crossover and options.iteration_limit is None


def with_rival(job: Job, method: Callable[[], Answer | None]) -> Answer | None:
    """What `method` claims, unless simplex is set going and proves an answer first."""
    monitor = job.monitor
    if not may_race(job.options) or monitor.on_forecast is not None or job.solvable:
        return method()
    foreseen = planning = 0.0  # seconds of psda's steps, and those of simplex that passed before the first
    began = inf

    def consider(operations: float, settled: bool) -> None:
        nonlocal foreseen, planning, began
        assert job.prepared is not None
        entries, lines = len(job.prepared.lp.A.data), sum(job.prepared.lp.shape)
        foreseen = OPERATION * operations + LINE * lines + ENTRY * entries
        planning = planning if monitor.iterations.factorizations else max(0.0, monitor.elapsed() - began)
        if foreseen >= LEAST and not rival.started:
            dear = operations >= DEAR * (entries + lines)
            why = f"a step costs {operations:.1e} operations, {'which is dear' if dear else 'on a large LP'}"
            if monitor.threads > 1 and (dear or settled):
                monitor.log(f"{why}, so simplex gets a core to race psda")
                began = monitor.elapsed()
                rival.start(pivot)
            elif dear and settled:
                monitor.log(f"{why}, so simplex has a turn before psda")
                rival.run_here(pivot)
        if rival.answer:
            raise _Overtaken
        rival.take_a_core()

    def pivot(beside: Monitor) -> Answer | None:
        assert job.prepared is not None
        return by_dual_simplex(job.model, job.prepared, allowance, beside)

    def allowance() -> tuple[float, float]:
        return planning + (BESIDE if monitor.cores > 1 else BEFORE) * foreseen, planning + foreseen

    claim = None
    with Rival(monitor) as rival, suppress(_Overtaken):
        monitor.on_forecast = consider
        claim = method()
    if rival.answer and not (claim and claim.judged and claim.status in PROVED):
        monitor.log(f"simplex wins the race, with {rival.pivots:,} pivots")
        return rival.answer
    if rival.started:
        monitor.log(f"simplex gave its core back after {rival.pivots:,} pivots")
    return claim


def by_dual_simplex(
    model: Admitted, prepared: Prepared, allowance: Allowance, monitor: Monitor
) -> Answer | None:
    """A judged answer from nothing."""
    with monitor.phase("simplex"):
        vertex = dual_simplex(prepared.lp, monitor, allowance)
    if vertex is None:
        return None
    answer = settle(model, Answer("optimal", prepared.undo(vertex)), monitor)
    answer.finder = DUAL_SIMPLEX
    return answer if answer.status in PROVED else None
