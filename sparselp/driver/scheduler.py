"""Running a plan in rounds of equal work, with the same outcome on any machine.

Every decision is taken between rounds, from counted work alone. So it does not matter which algorithm is the
first to finish by the clock: the winner is the one that finished on the least work, and the plan's order
breaks ties.
"""

from collections.abc import Callable, Sequence
from functools import partial
from math import inf

from sparselp.core.method import Forecast, Steps
from sparselp.core.monitor import Monitor
from sparselp.core.transcript import counted
from sparselp.driver.answer import Answer
from sparselp.driver.plan import Entry
from sparselp.driver.tuning import DISTRUST, ROUND, TRIAL_GRACE, TRIAL_SHARE
from sparselp.platform import threads

Algorithm = Callable[[Entry, Monitor], Steps[Answer | None]]  # it returns None if it has no answer


class Run:
    """An entry of the plan under way. Its `position` is its work, counted from the start of the plan."""

    def __init__(self, entry: Entry, monitor: Monitor, algorithm: Algorithm, joined: float) -> None:
        self.entry, self.monitor, self.joined = entry, monitor, joined
        self.forecast = Forecast(0.0, entry.expected_work)
        self.answer: Answer | None = None
        self.error: MemoryError | None = None
        self.is_over = self.is_dropped = False
        self._steps = algorithm(entry, monitor)

    @property
    def position(self) -> float:
        return self.joined + self.monitor.work

    def remaining(self) -> float:
        return self.forecast.remaining

    def advance(self, until: float) -> None:
        """Take the steps that are expected to end by that position."""
        self.monitor.resume()
        try:
            while self.position + self.forecast.step <= until:
                self.forecast = next(self._steps)
        except StopIteration as end:
            self.answer, self.is_over = end.value, True
        except MemoryError as error:  # another entry may need less
            self.error, self.is_over = error.with_traceback(None), True  # the frames hold its memory
        self.monitor.pause()

    def drop(self) -> None:
        self.is_over = self.is_dropped = True
        self._steps.close()


def schedule(plan: Sequence[Entry], algorithm: Algorithm, monitor: Monitor) -> Steps[Answer | None]:
    """The winner's answer; `monitor` gains the winner's counts. It yields after each round, so plans nest."""
    runs: list[Run] = []
    active: list[Run] = []
    waiting, until, before = list(plan), 0.0, monitor.work
    try:
        while active or (waiting and not monitor.stopped()):
            while waiting and (waiting[0].delay <= until or all(map(_is_outsider, active))):
                entry = waiting.pop(0)
                runs.append(Run(entry, monitor.fork(quiet=entry.is_serial), algorithm, until))
                active.append(runs[-1])
            until = max(until + ROUND, *(run.position + run.forecast.step for run in active))
            _run_round(active, until, monitor)
            if winner := min(filter(_has_won, active), key=lambda run: run.position, default=None):
                monitor.spend(before + winner.position - monitor.work)
                monitor.adopt(winner.monitor)
                return winner.answer
            monitor.spend(before + max(run.position for run in runs) - monitor.work)
            _drop_lost_trials(runs, waiting, monitor)
            if active := [run for run in active if not run.is_over]:
                yield Forecast(0.0, min(run.remaining() for run in active))
    finally:
        for run in active:
            run.drop()
    _adopt_unfinished([run for run in runs if not (run.is_dropped or _is_outsider(run))], monitor)
    has_run_out = all(run.error or run.is_dropped or run.entry.is_serial for run in runs)
    if has_run_out and not monitor.stopped() and (errors := [run.error for run in runs if run.error]):
        raise errors[0]
    return None


def _adopt_unfinished(runs: list[Run], monitor: Monitor) -> None:
    """With no winner, the counts are those of the method that has done the most work, or else of simplex."""

    def name(run: Run) -> str:
        return run.entry.algorithm if run.entry.is_serial else run.monitor.algorithm

    if runs:
        leader = max(runs, key=lambda run: (run.error is None, not run.entry.is_serial, run.monitor.work))
        monitor.algorithm = name(leader)
        for run in runs:
            monitor.adopt(run.monitor, with_counts=name(run) == name(leader))


def _has_won(run: Run) -> bool:
    return run.answer is not None


def _is_outsider(run: Run) -> bool:
    """Simplex on trial, for which no other entry waits."""
    return run.entry.is_trial and run.entry.is_serial


def _run_round(active: list[Run], until: float, monitor: Monitor) -> None:
    """A serial algorithm gets a thread if one is spare. The others take turns on all that are left."""

    def take_turns(runs: list[Run]) -> None:
        for run in runs:
            run.advance(until)
            if _has_won(run):  # whoever passes this position has lost, and may as well stop
                for other in active:
                    other.monitor.limit_work(run.position - other.joined)

    def cancel() -> None:
        for run in active:
            run.monitor.interrupt()

    serial = [run for run in active if run.entry.is_serial] if len(active) > 1 else []
    apart = serial[: min(monitor.threads, len(active)) - 1] if serial else []
    here = [run for run in active if run not in apart]
    for run in here:
        run.monitor.occupied = monitor.occupied + len(apart)
    threads.together([partial(take_turns, runs) for runs in (here, *([run] for run in apart))], cancel)


def _drop_lost_trials(runs: list[Run], waiting: list[Entry], monitor: Monitor) -> None:
    """A trial ends once it has had its share of what the others need, or is on course to need more."""
    for run in runs:
        if run.is_over or not run.entry.is_trial:
            continue
        ends = [entry.expected_work for entry in waiting if not entry.is_trial]
        for other in runs:
            if not (other.error or other.is_dropped or other is run or _is_outsider(other)):
                end = other.position + other.remaining()
                ends.append(DISTRUST * max(end, other.entry.expected_work) if other.entry.is_trial else end)
        best = min(ends, default=inf)
        too_slow = run.position > TRIAL_GRACE * best and run.position + run.remaining() > best
        if too_slow or run.position > TRIAL_SHARE * best:
            run.drop()
            counts = run.monitor.iterations
            done = (
                counted(counts.simplex, "pivot")
                if run.entry.is_serial
                else counted(counts.outer, "iteration")
            )
            monitor.log(
                f"{run.entry.algorithm} is dropped after {done}, since it is unlikely to finish first"
            )
