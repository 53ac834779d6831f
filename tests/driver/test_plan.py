"""A table of plans."""

from math import inf

import pytest

from sparselp.driver.plan import Entry, Structure, WarmStart, describe, head_start, plan

GB = 1e9
SMALL = Structure(800, 1500, 10_000, 1e5, 3e5, 1e6)
STAIRCASE = Structure(100_000, 200_000, 700_000, 5e6, 3e7, 1e8)
FILLS_IN = Structure(60_000, 200_000, 500_000, 2e8, 2.2e8, GB)
SMALL_AND_DENSE = Structure(500, 600, 3000, 4e5, 5e5, 2e6)
UNANALYSED = Structure(100_000, 200_000, 700_000)
HUGE = Structure(10**6, 10**6, 10**7, inf, inf, inf)
COLD = WarmStart()

# name: (the LP, the start, the plan as "algorithm:start", with ? for a trial and + for a delay)
PLANS = {
    "small": (SMALL, COLD, "psda:nothing"),
    "large, with a cheap factor": (STAIRCASE, COLD, "psda:nothing"),
    "the factor fills in": (FILLS_IN, COLD, "psda:nothing dual-simplex:nothing?"),
    "it fills in, but all is over at once": (SMALL_AND_DENSE, COLD, "psda:nothing"),
    "it does not fit": (
        FILLS_IN._replace(interior_bytes=99 * GB),
        COLD,
        "pdhg:nothing? dual-simplex:nothing? psda:nothing+",
    ),
    "it fits, but leaves no room for simplex": (
        FILLS_IN._replace(interior_bytes=7.99 * GB),
        COLD,
        "psda:nothing",
    ),
    "it fits, but is very expensive": (
        FILLS_IN._replace(factor_work=2e9, step_work=2e9),
        COLD,
        "pdhg:nothing? dual-simplex:nothing? psda:nothing+",
    ),
    "huge, and its analysis was abandoned": (
        HUGE,
        COLD,
        "pdhg:nothing? dual-simplex:nothing?+ psda:nothing+",
    ),
    "huge and wide": (
        HUGE._replace(rows=6000, interior_bytes=0),
        COLD,
        "pdhg:nothing? psda:nothing+ dual-simplex:nothing?+",
    ),
    "huge, from a point": (HUGE, WarmStart(True), "pdhg:point? dual-simplex:nothing?+ psda:point+"),
    "a point of unknown worth": (FILLS_IN, WarmStart(True), "psda:point dual-simplex:nothing?"),
    "one edit": (UNANALYSED, WarmStart(True, 1, 2e9), "dual-simplex:basis psda:point"),
    "a basis from a file": (UNANALYSED, WarmStart(True, 50), "dual-simplex:basis psda:point"),
    "a doubtful basis": (UNANALYSED, WarmStart(True, 2000, 2e9), "psda:point dual-simplex:basis?"),
    "a feasible one": (
        UNANALYSED,
        WarmStart(True, 2000, is_feasible=True),
        "psda:point primal-simplex:basis?",
    ),
    "the same, but psda is slow": (
        UNANALYSED,
        WarmStart(True, 2000, 2e11),
        "dual-simplex:basis psda:point",
    ),
    "simplex won last time": (
        UNANALYSED,
        WarmStart(True, 50_000, None, 1e9),
        "dual-simplex:nothing dual-simplex:basis? psda:point+",
    ),
    "one edit after that": (
        UNANALYSED,
        WarmStart(True, 1, None, 1e9),
        "dual-simplex:basis dual-simplex:nothing psda:point+",
    ),
}


@pytest.mark.parametrize("name", PLANS)
def test_plans(name):
    lp, start, expected = PLANS[name]
    entries = plan(lp, start, 8 * GB)
    words = (f"{e.algorithm}:{e.start}" + "?" * e.is_trial + "+" * (e.delay > 0) for e in entries)
    assert " ".join(words) == expected
    assert any(entry.reason for entry in entries)
    assert [entry.delay for entry in entries] == sorted(entry.delay for entry in entries)


def test_a_head_start_is_for_a_basis_that_is_near_or_feasible():
    far = WarmStart(True, 2000, 2e9)
    starts = far, far._replace(is_feasible=True), far._replace(is_dual_feasible=True), far._replace(pivots=1)
    none, primal, dual, near = (head_start(UNANALYSED, start) for start in starts)
    assert 0 == none < primal == dual < near < 2e9


def test_the_log_says_what_runs_and_why():
    entries = [Entry("highs-simplex", "basis", reason="it is near"), Entry("psda", "point", delay=3e6)]
    assert describe(entries) == (
        "plan: highs-simplex from the start's basis, since it is near; "
        "psda from the start's point after 3.0e+06 units of work"
    )


def test_without_crossover_there_is_no_simplex():
    assert [entry.algorithm for entry in plan(HUGE, COLD, 8 * GB, with_simplex=False)] == ["pdhg", "psda"]
    assert [entry.algorithm for entry in plan(FILLS_IN, COLD, 8 * GB, with_simplex=False)] == ["psda"]
