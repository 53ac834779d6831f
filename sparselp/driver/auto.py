"""The method `auto`: psda, and the dual simplex method beside it where psda will take long.

A factor that fills in says nothing of how hard simplex finds the LP, so a short trial is worth its core.
"""

from collections.abc import Callable
from contextlib import suppress
from math import inf

from sparselp.core.errors import FactorTooLarge
from sparselp.core.method import Outcome
from sparselp.core.monitor import Monitor
from sparselp.core.options import AUTO, Options
from sparselp.core.result import Basis, Point
from sparselp.crossover import to_vertex
from sparselp.driver.answer import PROVED, Answer
from sparselp.driver.claims import settle
from sparselp.driver.job import Job
from sparselp.driver.race import DUAL_SIMPLEX, Rival
from sparselp.presolve.prepared import Prepared
from sparselp.presolve.sanitise import Sanitised
from sparselp.simplex import Allowance, dual_simplex
from sparselp.simplex.priced import priced

# The seconds of psda and crossover, within a factor of three on the large LPs that we measure.
OPERATION, LINE, ENTRY = 3e-10, 4e-6, 6e-7  # each: of one factorization; row or column; nonzero
DEAR = 5000  # operations in a step for each nonzero, row and column; a pivot costs a few for each
LEAST, LARGE = 0.1, 0.3  # seconds foreseen, from which a race repays: if steps are dear, and if not
WIDE = 2  # columns for each row, beyond which pivots do not keep up with steps that are not dear
# The share of those seconds that simplex may take: beside dear steps, beside others, and on one core.
BESIDE, PROBE, BEFORE = 0.6, 0.25, 0.15
ALONE = 30  # where no factor fits, simplex gets this many times the seconds that psda would take without one


class _Overtaken(Exception):
    """Simplex has won while the factor was being planned."""


def may_race(options: Options) -> bool:
    return options.method == AUTO and options.crossover and options.iteration_limit is None


def with_rival(job: Job, method: Callable[[], Answer | None]) -> Answer | None:
    """What `method` claims, unless simplex is set going and proves an answer first."""
    monitor, claim = job.monitor, None
    if not may_race(job.options) or monitor.on_forecast is not None or job.solvable:
        return method()
    with Rival(monitor) as rival, suppress(_Overtaken):
        steward = _Steward(job, rival)
        monitor.on_forecast = steward.consider
        try:
            claim = method()
        except FactorTooLarge:
            if not steward.go_alone():
                raise
    if rival.answer and not (claim and claim.checked and claim.status in PROVED):
        monitor.log(f"simplex wins the race, with {rival.pivots:,} pivots")
        return rival.answer
    if rival.started:
        monitor.log(f"simplex gave its core back after {rival.pivots:,} pivots")
    return claim


class _Steward:
    """Decides from the method's forecasts whether simplex runs, and for how long."""

    def __init__(self, job: Job, rival: Rival) -> None:
        self._job, self._rival = job, rival
        self._foreseen = self._share = 0.0
        self._began = inf  # when simplex got its core
        self._planning = inf  # the seconds that it then had before the first step, which cost psda nothing

    def consider(self, operations: float, settled: bool) -> None:
        monitor, rival = self._job.monitor, self._rival
        assert self._job.prepared is not None
        (m, n), entries = self._job.prepared.lp.shape, len(self._job.prepared.lp.A.data)
        dear = operations >= DEAR * (entries + m + n)
        self._foreseen = self._seconds(operations)
        if settled and self._planning == inf:
            self._planning = max(0.0, monitor.elapsed() - self._began)
        if self._foreseen >= (LEAST if dear else LARGE) and not rival.started:
            self._start(operations, dear, settled, n > WIDE * m)
        if rival.answer:
            raise _Overtaken
        rival.take_a_core()

    def go_alone(self) -> bool:
        """Where psda cannot run. Returns whether simplex has the answer."""
        monitor, rival = self._job.monitor, self._rival
        monitor.log("the factor does not fit in memory, so simplex has a turn alone")
        self._share, self._foreseen, self._planning = 1.0, ALONE * self._seconds(0.0), 0.0
        if rival.is_running:
            rival.wait()
        elif rival.answer is None:
            rival.run_here(self._pivot)
        return rival.answer is not None

    def _seconds(self, operations: float) -> float:
        assert self._job.prepared is not None
        lp = self._job.prepared.lp
        return OPERATION * operations + LINE * sum(lp.shape) + ENTRY * len(lp.A.data)

    def _start(self, operations: float, dear: bool, settled: bool, wide: bool) -> None:
        monitor = self._job.monitor
        why = f"a step costs {operations:.1e} operations, {'which is dear' if dear else 'on a large LP'}"
        if (dear or (settled and not wide)) and monitor.threads > 1:
            monitor.log(f"{why}, so simplex gets a core to race psda")
            self._share, self._began = BESIDE if dear else PROBE, monitor.elapsed()
            self._rival.start(self._pivot)
        elif dear and settled:
            monitor.log(f"{why}, so simplex has a turn before psda")
            self._share = BEFORE
            self._rival.run_here(self._pivot)

    def _pivot(self, beside: Monitor) -> Answer | None:
        assert self._job.prepared is not None
        return by_dual_simplex(self._job.model, self._job.prepared, self._allowance, beside)

    def _allowance(self) -> tuple[float, float]:
        return self._planning + self._share * self._foreseen, self._planning + self._foreseen


def by_dual_simplex(
    model: Sanitised, prepared: Prepared, allowance: Allowance, monitor: Monitor, basis: Basis | None = None
) -> Answer | None:
    """A judged answer, from a basis of the prepared LP or from nothing."""
    with monitor.phase("simplex"):
        vertex = dual_simplex(prepared.lp, monitor, allowance, basis)
    return _checked(model, prepared.undo(vertex), monitor) if vertex else None


def by_priced_simplex(
    model: Sanitised, prepared: Prepared, allowance: Allowance, monitor: Monitor, start: Point
) -> Answer | None:
    """The same from the duals of a start. Rows that no pivot touches keep theirs, so crossover ends it."""
    lp, prices = prepared.lp, prepared.apply(start).y
    if prices is None or not lp.A.nnz:
        return None
    with monitor.phase("simplex"):
        shifted, prices = priced(lp, prices)
        found = dual_simplex(shifted, monitor, allowance)
    if found is None or found.y is None:
        return None
    vertex = to_vertex(lp, Outcome("converged", found.x[: lp.shape[1]], found.y + prices), monitor)
    return _checked(model, prepared.undo(vertex.point), monitor) if vertex and vertex.optimal else None


def _checked(model: Sanitised, vertex: Point, monitor: Monitor) -> Answer | None:
    answer = settle(model, Answer("optimal", vertex), monitor)
    answer.finder = DUAL_SIMPLEX
    return answer if answer.status in PROVED else None
