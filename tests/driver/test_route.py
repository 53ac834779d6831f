"""Whole solves under a plan of several entries: who is named, what is counted, and that it all repeats."""

import os
import subprocess
import sys
import threading

import numpy as np
import pytest

import sparselp
from benchmarks.generated import generate
from sparselp.driver.answer import origin
from sparselp.driver.plan import Entry
from sparselp.simplex import own
from sparselp.simplex.claim import Claim
from tests.doubles import impose_plan, replace_psda
from tests.problems import INFEASIBLE, covering

CASE = generate("optimal", 3, spread=1, size=200)
LATE_PSDA = Entry("psda", delay=1e15)


def fingerprint(result):
    arrays = result.x, result.row_duals, result.basis.columns, result.basis.rows
    return result.method, result.work, result.iterations, [part.tobytes() for part in arrays]


def test_a_plan_of_psda_alone_is_psda_bit_for_bit():
    result, pure = sparselp.solve(CASE.lp, log=(log := []).append), sparselp.solve(CASE.lp, "psda")
    assert "plan: psda, since its factorizations are cheap" in log
    assert (result.x.tobytes(), result.iterations) == (pure.x.tobytes(), pure.iterations)


@pytest.mark.parametrize("simplex", ["dual-simplex", "highs-dual-simplex"])
def test_the_winner_is_named_and_is_no_fallback(monkeypatch, simplex):
    impose_plan(monkeypatch, Entry(simplex), LATE_PSDA)
    result = sparselp.solve(CASE.lp, log=(log := []).append)
    assert (result.status, result.method, result.fallback) == ("optimal", simplex, None)
    assert result.objective == pytest.approx(CASE.objective, rel=1e-9)
    assert log[-2].startswith(f"method {simplex}: {result.iterations.simplex:,} pivots of ")
    assert result.iterations.simplex > 0 == result.iterations.factorizations == len(result.history)


def test_a_wrong_answer_from_simplex_does_not_win(monkeypatch):
    def wrong(simplex, *_):
        yield from ()
        return Claim("optimal", origin(simplex.lp))

    impose_plan(monkeypatch, Entry("dual-simplex"), LATE_PSDA)
    monkeypatch.setattr(own, "steps", wrong)
    result = sparselp.solve(CASE.lp)
    assert (result.method, result.objective) == ("psda", pytest.approx(CASE.objective, rel=1e-9))


def test_a_verdict_is_proved_though_simplex_went_first(monkeypatch):
    impose_plan(monkeypatch, Entry("dual-simplex"), LATE_PSDA)
    result = sparselp.solve(generate("infeasible", 3, spread=1, size=200).lp, presolve=False)
    assert (result.status, result.method, result.fallback) == ("infeasible", "psda", None)


@pytest.mark.parametrize("method", ["auto", "concurrent"])
def test_a_race_repeats_on_any_number_of_threads(monkeypatch, method):
    impose_plan(monkeypatch, Entry("psda"), Entry("dual-simplex"))
    lp = covering(0, 600, 1800)
    first, *others = (fingerprint(sparselp.solve(lp, method, threads=threads)) for threads in (1, 2, 2, 3))
    assert first[1] > 0 and all(other == first for other in others)


def test_a_model_repeats_through_edits():
    def history(threads):
        model, rng, prints = sparselp.Model(covering(1, 300, 900)), np.random.default_rng(0), []
        for count in 0, 1, 30, 200, 900, 1:
            columns = rng.permutation(900)[:count]
            model.set_cost(columns, rng.uniform(0.5, 5, count))
            prints.append(fingerprint(model.solve(threads=threads)))
        return prints

    assert history(2) == history(2) == history(1)


def test_concurrent_proves_a_verdict():
    assert sparselp.solve(INFEASIBLE["rows conflict"], "concurrent").status == "infeasible"


@pytest.mark.parametrize("settings", [{"method": "psda"}, {"crossover": False}, {"iteration_limit": 99}])
def test_settings_that_rule_out_simplex(monkeypatch, settings):
    impose_plan(monkeypatch, Entry("dual-simplex"), LATE_PSDA)
    assert sparselp.solve(CASE.lp, **settings).method == "psda"


def test_a_callback_stops_every_entry_from_the_calling_thread(monkeypatch):
    impose_plan(monkeypatch, Entry("psda"), Entry("dual-simplex"))
    callers = []
    result = sparselp.solve(
        covering(0, 1500, 4000), threads=2, callback=lambda _: callers.append(threading.get_ident()) or True
    )
    assert (result.status, callers) == ("interrupted", [threading.get_ident()])


def test_simplex_goes_on_where_no_factor_fits(monkeypatch):
    def too_large(*_):
        raise sparselp.FactorTooLarge("too large")

    impose_plan(monkeypatch, Entry("psda"), Entry("dual-simplex", is_trial=True))
    replace_psda(monkeypatch, too_large)
    result = sparselp.solve(CASE.lp)
    assert (result.method, result.objective) == ("dual-simplex", pytest.approx(CASE.objective, rel=1e-9))
    with pytest.raises(sparselp.FactorTooLarge):
        sparselp.solve(CASE.lp, "psda")


def test_the_point_at_a_limit_is_no_worse_than_a_feasible_start():
    lp = covering(0, 300, 900)
    start = sparselp.solve(lp).x + 0.001
    for settings in {"time_limit": 0}, {"callback": lambda _: True}:
        result = sparselp.solve(lp, start=start, **settings)
        assert result.status in ("time_limit", "interrupted")
        assert result.objective <= lp.c @ start + 1e-9 and result.residuals.primal < 1e-9


@pytest.mark.skipif(not os.path.exists("/proc/self/task"), reason="counts the threads of a Linux process")
def test_a_solve_that_is_cut_short_leaves_no_thread_or_handler():
    program = """
import os, signal, sys, threading, time, numpy as np, sparselp
rng = np.random.default_rng(0)
A = rng.normal(size=(300, 1500))
lp = sparselp.LinearProgram(rng.random(1500), A, 0, 0, -rng.random(1500), rng.random(1500))
sparselp.solve(sparselp.LinearProgram([1, 2], [[1, 1]], 1), "concurrent", presolve=False)
def state():
    time.sleep(0.2)  # the system may list a thread for a moment after it has been joined
    return len(os.listdir("/proc/self/task")), [signal.getsignal(s) for s in signal.valid_signals()]
before = state()
assert sparselp.solve(lp, "concurrent", threads=2, callback=lambda _: True).status == "interrupted"
assert threading.active_count() == 1
sys.exit(7 if state() == before else 1)
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, timeout=100)
    assert (done.returncode, done.stderr) == (7, b"")


FILLS_IN = covering(0, 1500, 4000)  # its Cholesky factor takes several megabytes


@pytest.mark.parametrize("crossover", [True, False])
def test_a_factor_that_is_too_large_ends_only_a_method_that_was_named(crossover):
    result = sparselp.solve(FILLS_IN, crossover=crossover, memory_limit=1.5e6, log=(lines := []).append)
    assert (result.status, result.method) == ("optimal" if crossover else "near_optimal", "pdhg")
    assert result.objective == pytest.approx(sparselp.solve(FILLS_IN).objective)
    assert any(line.startswith("plan: pdhg") and "Cholesky factor" in line for line in lines)
    with pytest.raises(sparselp.FactorTooLarge):
        sparselp.solve(FILLS_IN, "psda", crossover=crossover, memory_limit=1.5e6)


def test_pdhg_follows_a_plan_that_ran_out_of_memory(monkeypatch):
    impose_plan(monkeypatch, Entry("psda"))
    result = sparselp.solve(FILLS_IN, memory_limit=1.5e6)
    assert (result.status, result.method, result.fallback) == ("optimal", "pdhg", None)


def test_a_stopped_solve_names_the_method_that_ran():
    result = sparselp.solve(FILLS_IN, memory_limit=1.5e6, callback=lambda progress: True)
    assert (result.status, result.method, result.iterations.outer) == ("interrupted", "pdhg", 1)


def test_a_budget_that_nothing_fits_is_a_warning():
    result = sparselp.solve(FILLS_IN, memory_limit=1e5, crossover=False)
    assert result.status == "near_optimal"
    assert result.warnings == ["no method fits in the memory budget; pdhg takes about 1 MB"]
