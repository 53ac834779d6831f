"""Solving again: the kept basis if it is still optimal; else simplex from it, a warm method, or a race."""

from dataclasses import replace
from functools import partial
from math import inf
from typing import Any

from sparselp.core.model import LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.core.options import AUTO, CONCURRENT
from sparselp.core.result import Basis, Point, Result
from sparselp.core.tolerances import ACCEPT
from sparselp.driver.answer import PROVED, Answer, error_of
from sparselp.driver.attempts import FROM_POINT, optimise
from sparselp.driver.auto import by_dual_simplex, by_priced_simplex, may_race
from sparselp.driver.claims import clean_optimum
from sparselp.driver.job import Job, first_proved
from sparselp.driver.kept import Kept
from sparselp.driver.outlook import inspect, pivot_seconds, usual_seconds
from sparselp.driver.race import DUAL_SIMPLEX, HIGHS_DUAL_SIMPLEX, Work, race
from sparselp.driver.starts import as_point
from sparselp.presolve.prepared import prepare

KEPT_BASIS, SIMPLEX, PURIFICATION = "kept-basis", "highs-simplex", "purification"
FROM_NOTHING = DUAL_SIMPLEX, HIGHS_DUAL_SIMPLEX
STILL_OPTIMAL = 1e-9  # the relative residuals of a start that needs only crossover

# Simplex is expected to need a pivot for each fault. Times are shares of the method's.
EASY, PROMISING, HOPELESS = 0.05, 0.3, 2.0  # of the expected time
SWEEPING = 0.1  # edits for each line, or the share of the rows moved, from which doubt means no
UNCOVERED = 4  # faults that pivots then meet for each one that shows
WARM = 0.5  # of the time, which the method may then need from its start
TRIFLE = 1e-3  # seconds, up to which it is easy anyway
LEAST_SECONDS = 0.03  # that an easy edit is given
LEAST_PIVOTS = 300  # and pivots' worth of time: any run of HiGHS costs a good part of that
HEAD_START = 0.3  # for an easy edit, before the method joins in
TRIAL, PROBE = 0.35, 0.06  # for a promising one, and for a doubtful one; twice that on a core of its own
AGAIN = 4  # for our own simplex, whose forecasts are cautious
SET_UP = 60  # pivots' worth of time that loading a model costs HiGHS, on top of a probe


def restart(user: LinearProgram, job: Job, start: Any) -> Answer:
    """The answer to a job that has not begun, on the minimisation of `user`."""
    monitor = job.monitor
    kept = start if isinstance(start, Kept) else Kept(start)
    if kept.start is not None:
        given, kept.start = kept.start, None
        kept.point = as_point(given, user, monitor)
        if isinstance(given, Result) and given.status == "optimal":
            kept.outrun = given.method in FROM_NOTHING
            if kept.outrun or given.iterations.factorizations:
                kept.seconds = given.seconds.get("solve")
    answer = _Restart(job, kept).answer()
    if kept.point is not None and _blur(answer) > ACCEPT.objective:
        # An old optimum at far bounds may tie with a near one, whose objective keeps its digits.
        monitor.log("the start leads to values whose rounding blurs the objective; starting afresh")
        if (fresh := optimise(job)).status == "optimal" and _blur(fresh) < _blur(answer):
            answer = fresh
    if answer.point and answer.status in ("optimal", "near_optimal"):
        kept.remember(job.model.original, answer.point)
        if answer.finder not in (KEPT_BASIS, SIMPLEX):
            kept.simplex = None  # its basis has been left behind
    return answer


class _Restart:
    def __init__(self, job: Job, kept: Kept) -> None:
        self.job, self.kept = job, kept
        self.model, self.options, self.monitor = job.model, job.options, job.monitor
        self.point, self.unmoved = kept.start_for(job.model.original)

    def answer(self) -> Answer:
        model, point, options, monitor = self.model, self.point, self.options, self.monitor
        lp, kept = model.original, self.kept
        limits_cross = model.consistent is not lp
        if point is None or not options.crossover or limits_cross or monitor.stopped():
            return self.by_method()
        if point.basis is None:
            return self.by_crossover(point) or self.by_method()
        if self.unmoved and (answer := self.as_it_is(point)):
            return answer
        if not lp.A.nnz:
            return self.by_method()

        may_pivot = options.method in (AUTO, CONCURRENT)
        seconds, pivot = kept.seconds or usual_seconds(lp), pivot_seconds(lp)
        easy, edits = max(EASY * seconds, TRIFLE), kept.edits_to(lp) if may_pivot else inf
        if edits * pivot <= easy:
            return self.by_simplex_first(seconds)
        vertex, faults = inspect(model, point.basis, monitor)
        if vertex and (answer := self.as_it_is(vertex)):
            return answer
        if monitor.stopped():
            return self.by_method()
        monitor.log(f"the start's basis has {faults:,} infeasibilit{'y' if faults == 1 else 'ies'}")
        if not may_pivot:
            return self.by_method()
        swept = kept.lp is not None and max(edits / sum(lp.shape), kept.limits_moved(lp)) >= SWEEPING
        if faults * pivot <= (max(easy / UNCOVERED, TRIFLE) if swept else easy):
            return self.by_simplex_first(seconds)
        if swept:
            promising = kept.outrun or faults * pivot <= PROMISING * WARM * seconds
            return self.after_a_sweep(point.basis, seconds) if promising else self.by_method()
        if kept.outrun:  # what follows is simplex too, without the basis
            return self.by_simplex_beside(seconds)
        return self.by_method() if faults * pivot > HOPELESS * seconds else self.by_trial(faults, seconds)

    def after_a_sweep(self, basis: Basis, seconds: float) -> Answer:
        """Our own simplex method needs no loading, and soon sees if its pace is too slow."""
        model, racing = self.model, self.monitor.threads > 1
        allowance = (AGAIN if racing else TRIAL) * seconds, AGAIN * seconds

        def pivot(watch: Monitor) -> Answer | None:
            prepared = prepare(model, watch, False)
            return by_dual_simplex(model, prepared, lambda: allowance, watch, basis) if prepared else None

        if racing:
            return self.by_race(pivot)
        answer = pivot(self.monitor)
        return self.named(answer) if answer else self.by_method()

    def by_simplex_first(self, seconds: float) -> Answer:
        """`seconds` is the method's time."""
        monitor, kept = self.monitor, self.kept
        alone = HEAD_START * seconds + LEAST_PIVOTS * pivot_seconds(self.model.original)
        answer = self.by_simplex(max(LEAST_SECONDS, alone), monitor, near=True)
        if answer is None and kept.simplex and not monitor.stopped():
            return self.by_simplex_beside(seconds)
        return self.named(answer) if answer else self.by_method()

    def by_simplex_beside(self, seconds: float) -> Answer:
        """A race to the end. On one core, simplex goes first, for as long as the method takes."""
        if self.monitor.threads > 1:
            return self.by_race(partial(self.by_simplex, inf))
        answer = self.by_simplex(seconds, self.monitor)
        return self.named(answer) if answer else self.by_method()

    def by_trial(self, faults: int, seconds: float) -> Answer:
        monitor, kept, lp = self.monitor, self.kept, self.model.original
        expected, racing = faults * pivot_seconds(lp), monitor.threads > 1
        promising, unit = expected <= PROMISING * seconds, seconds * (2 if racing else 1)

        def trial(watch: Monitor) -> Answer | None:
            if not promising:
                if answer := self.by_simplex(PROBE * unit + SET_UP * pivot_seconds(lp), watch):
                    return answer
                slow = faults * PROBE * unit > PROMISING * seconds * watch.iterations.simplex
                if slow or not kept.simplex or watch.stopped():
                    return None
            return self.by_simplex(TRIAL * unit, watch)

        if racing:
            return self.by_race(trial if kept.seconds else partial(self.by_simplex, inf))
        dear = seconds > usual_seconds(lp)  # or else loading HiGHS would outlast the probe
        answer = trial(monitor) if promising or dear else None
        return self.named(answer) if answer else self.by_method()

    def as_it_is(self, vertex: Point) -> Answer | None:
        with self.monitor.phase("verify"):
            answer = clean_optimum(self.model.original, Answer("optimal", vertex))
        return answer and self.named(answer)

    def by_crossover(self, point: Point) -> Answer | None:
        if error_of(self.model.original, point) > STILL_OPTIMAL:
            return None
        answer = first_proved(Job(self.model, self.options, self.monitor, point, pivots=False), FROM_POINT)
        if answer.status != "optimal":
            return None
        self.monitor.log("the start is still optimal, and crossover finds its basis")
        answer.finder = PURIFICATION
        return answer

    def by_simplex(self, seconds: float, monitor: Monitor, near: bool = False) -> Answer | None:
        from sparselp.driver.hot import HotSimplex

        assert self.point is not None and self.point.basis is not None
        simplex, self.kept.simplex = self.kept.simplex or HotSimplex(), None  # unless it comes back sound
        answer = simplex.solve(self.model, self.point.basis, seconds, monitor, near)
        self.kept.simplex = simplex if simplex.loaded else None
        if answer is None:
            monitor.log(f"simplex has no answer after {_pivots(monitor)} from the start's basis")
        return answer

    def by_method(self) -> Answer:
        kept, monitor = self.kept, self.monitor
        began = monitor.elapsed()
        answer = self.as_last_time() or self.from_point()
        if answer.status == "optimal":
            kept.seconds, kept.outrun = monitor.elapsed() - began, answer.finder in FROM_NOTHING
        return answer

    def from_point(self) -> Answer:
        point, options, monitor = self.point, self.options, self.monitor
        if point and not monitor.stopped():
            monitor.log(f"{options.own_method} is given the start's point")
        return optimise(replace(self.job, start=point and Point(point.x, point.y)))

    def as_last_time(self) -> Answer | None:
        """Simplex without the basis, if that won. It may take several times as long as then."""
        model, monitor, point = self.model, self.monitor, self.point
        if not (self.kept.outrun and may_race(self.options)):
            return None
        allowed = AGAIN * (self.kept.seconds or usual_seconds(model.original))
        if monitor.stopped() or (prepared := prepare(model, monitor, self.options.presolve)) is None:
            return None
        given, before = (model, prepared, lambda: (allowed, inf), monitor), monitor.iterations.simplex
        ways = {"nothing": partial(by_dual_simplex, *given)}
        if point and point.y is not None:
            ways = {"the start's duals": partial(by_priced_simplex, *given, point)} | ways
        for origin, way in ways.items():
            monitor.log(f"simplex starts from {origin}, since it won the last solve without a basis")
            if answer := way():
                return answer
            monitor.iterations.simplex = before  # as in any race, a loser's pivots do not count
            if monitor.stopped():
                break
        return None

    def by_race(self, simplex: Work) -> Answer:
        self.monitor.log("simplex goes on from the start's basis, on a core of its own")
        answer, by_simplex = race(self.by_method, simplex, self.monitor)
        return self.named(answer) if by_simplex else answer

    def named(self, answer: Answer) -> Answer:
        """An answer that came from the basis, with or without pivots."""
        assert answer.status in PROVED
        moved = self.monitor.iterations.simplex or answer.status != "optimal"
        answer.finder = (answer.finder or SIMPLEX) if moved else KEPT_BASIS
        if self.monitor.logs:
            taken = f"simplex takes {_pivots(self.monitor)} from the start's basis"
            self.monitor.log(taken if moved else "the start's basis is still optimal")
        return answer


def _blur(answer: Answer) -> float:
    """The relative gap of an optimum. The check allows it to be large only where rounding explains that."""
    return (answer.status == "optimal" and answer.measures and answer.measures.residuals.gap) or 0.0


def _pivots(monitor: Monitor) -> str:
    return f"{(count := monitor.iterations.simplex):,} pivot{'s' * (count != 1)}"
