"""The scheduler, on made-up algorithms that need a given amount of work and of time."""

import threading
import time
from math import inf

import pytest

from sparselp.core.method import Forecast, complete
from sparselp.core.monitor import Monitor
from sparselp.driver.answer import Answer
from sparselp.driver.plan import Entry
from sparselp.driver.scheduler import schedule

STEP = 10**6
PSDA, SIMPLEX, TRIAL = Entry("psda"), Entry("dual-simplex"), Entry("dual-simplex", is_trial=True)


class Race:
    """`needs` gives each algorithm's steps. A slow one sleeps in each, and a modest one forecasts nothing."""

    def __init__(self, needs, slow=None, modest=None, endings=None):
        self.needs, self.slow, self.modest, self.endings = needs, slow, modest, endings or {}
        self.taken, self.threads = dict.fromkeys(needs, 0), {name: set() for name in needs}

    def __call__(self, entry, monitor):
        name = entry.algorithm
        while self.taken[name] < self.needs[name]:
            yield Forecast(STEP, 0 if name == self.modest else STEP * (self.needs[name] - self.taken[name]))
            if monitor.stopped():
                return None
            time.sleep(0.002 * (name == self.slow))
            monitor.spend(STEP)
            monitor.iterations.outer += 1
            self.taken[name] += 1
            self.threads[name].add(threading.get_ident())
        ending = self.endings.get(name, Answer("optimal", finder=name))
        if isinstance(ending, BaseException):
            raise ending
        return ending

    def run(self, *entries, threads=2, **settings):
        self.monitor = Monitor(threads=threads, **settings)
        before = threading.active_count()
        try:
            answer = complete(schedule(entries, self, self.monitor))
        finally:
            assert threading.active_count() == before
        return answer and answer.finder


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("slow", ["psda", "dual-simplex"])
@pytest.mark.parametrize(
    ("simplex", "winner"), [(9, "dual-simplex"), (10, "psda"), (11, "psda"), (99, "psda")]
)
def test_the_least_work_wins_whatever_the_clock_says(threads, slow, simplex, winner):
    race = Race({"psda": 10, "dual-simplex": simplex}, slow)
    assert race.run(PSDA, SIMPLEX, threads=threads) == winner
    assert (race.monitor.iterations.outer, race.monitor.work) == (min(10, simplex), min(10, simplex) * STEP)
    assert max(race.taken.values()) <= 12


def test_only_a_serial_algorithm_leaves_the_calling_thread():
    race = Race({"psda": 10, "dual-simplex": 99})
    race.run(SIMPLEX, PSDA)
    assert race.threads["psda"] == {threading.get_ident()} != race.threads["dual-simplex"]


def test_an_entry_that_wins_within_its_head_start_runs_alone():
    race = Race({"psda": 1, "dual-simplex": 10})
    assert race.run(SIMPLEX, PSDA._replace(delay=20 * STEP)) == "dual-simplex"
    assert race.taken["psda"] == 0 and race.threads["dual-simplex"] == {threading.get_ident()}


def test_no_entry_spends_without_bound_while_another_waits():
    race = Race({"psda": 3, "dual-simplex": inf})
    assert race.run(SIMPLEX, PSDA._replace(delay=20 * STEP)) == "psda"
    assert 20 <= race.taken["dual-simplex"] <= 26


def test_a_delay_ends_when_the_entries_before_have_failed():
    race = Race({"psda": 3, "dual-simplex": 4}, endings={"dual-simplex": None})
    assert race.run(SIMPLEX, PSDA._replace(delay=1e15)) == "psda"
    assert race.monitor.work < 10 * STEP


@pytest.mark.parametrize(("modest", "least", "most"), [(None, 1, 10), ("dual-simplex", 30, 99)])
def test_a_trial_is_dropped_by_its_forecast_or_its_share(modest, least, most):
    race = Race({"psda": 100, "dual-simplex": 500}, modest=modest)
    assert race.run(PSDA, TRIAL, log=(log := []).append) == "psda"
    assert least <= race.taken["dual-simplex"] <= most and "dual-simplex is dropped" in log[0]


def test_a_trial_goes_on_where_the_other_entry_runs_out_of_memory():
    race = Race({"psda": 1, "dual-simplex": 50}, endings={"psda": MemoryError("full")})
    assert race.run(PSDA, TRIAL) == "dual-simplex"
    race = Race({"psda": 1, "dual-simplex": 50}, endings={"psda": MemoryError("full"), "dual-simplex": None})
    with pytest.raises(MemoryError, match="full"):
        race.run(PSDA, TRIAL)


@pytest.mark.parametrize("culprit", ["psda", "dual-simplex"])
@pytest.mark.parametrize("error", [ValueError, KeyboardInterrupt])
def test_an_exception_on_any_thread_ends_all(culprit, error):
    race = Race({"psda": inf, "dual-simplex": inf} | {culprit: 5}, modest=culprit, endings={culprit: error()})
    with pytest.raises(error):
        race.run(PSDA, SIMPLEX)


def test_a_time_limit_ends_all_and_starts_no_more():
    race = Race({"psda": inf, "dual-simplex": inf, "later": 1}, slow="psda")
    assert race.run(PSDA, SIMPLEX, Entry("later", delay=1e15), time_limit=0.02) is None
    assert race.taken["later"] == 0


def test_with_no_winner_the_counts_are_those_of_the_method_that_did_most():
    race = Race({"pdhg": 9, "psda": 2}, endings={"pdhg": None, "psda": None})

    def named(entry, monitor):
        monitor.algorithm = entry.algorithm
        return race(entry, monitor)

    plan = [Entry("pdhg"), Entry("psda", delay=4 * STEP)]
    assert complete(schedule(plan, named, monitor := Monitor())) is None
    assert (monitor.algorithm, monitor.iterations.outer, race.taken["psda"]) == ("pdhg", 9, 2)
