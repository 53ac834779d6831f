"""The default method races simplex only where factorizations are dear, and says so."""

import threading
import time

import pytest

import sparselp
from benchmarks.generated import generate
from sparselp import highs
from sparselp.engines.contract import Outcome
from sparselp.methods import psda
from sparselp.pipeline import auto, restart
from sparselp.pipeline.answer import origin

CASE = generate("optimal", 3, spread=1, size=200)


def solve(**settings):
    log = []
    result = sparselp.solve(CASE.lp, **{"threads": 2, "presolve": False, "log": log.append} | settings)
    assert not any(thread.name == "sparselp-rival" for thread in threading.enumerate())
    return result, any("simplex gets a core" in line for line in log), log


def out_of_time(solver, monitor, action, enough):
    highs.configure(solver, time_limit=0.0)
    action()
    return True


@pytest.fixture
def dear(monkeypatch):
    """psda announces a huge factor, and goes on only once the rival has won or has given its core back."""
    run = psda.run

    def slow(lp, monitor, settings):
        monitor.foresee(1e13)
        while monitor.threads < monitor.cores and not monitor.stopped():
            time.sleep(0.001)
        return Outcome(stop, origin(lp).x) if (stop := monitor.stopped()) else run(lp, monitor, settings)

    monkeypatch.setattr(psda, "run", slow)


def test_a_cheap_factor_is_not_raced_and_repeats_psda_bit_for_bit():
    (result, raced, _), (pure, _, _) = solve(), solve(method="psda")
    assert (result.method, raced) == ("psda", False)
    assert result.x.tobytes() == pure.x.tobytes()


def test_the_winner_is_named_and_is_no_fallback(dear):
    result, raced, log = solve()
    assert raced
    assert (result.status, result.method, result.fallback) == ("optimal", "highs-dual-simplex", None)
    assert result.objective == pytest.approx(CASE.objective, rel=1e-9)
    assert log[-1] == f"simplex wins the race, with {result.iterations.simplex:,} pivots"


def test_a_start_of_unknown_worth_is_raced_too(dear):
    result, raced, _ = solve(start=origin(CASE.lp).x)
    assert raced and result.method == "highs-dual-simplex"


def test_a_model_that_psda_has_solved_is_not_raced_again(request, monkeypatch):
    model = sparselp.Model(CASE.lp)
    assert model.solve(presolve=False).method == "psda"
    request.getfixturevalue("dear")
    for threshold in "EASY", "TRIFLE", "PROMISING":
        monkeypatch.setattr(restart, threshold, 0)
    model.update(generate("optimal", 4, spread=1, size=200).lp)
    result = model.solve(threads=2, presolve=False)
    assert (result.status, result.method) == ("optimal", "psda")


def test_simplex_gives_its_core_back_when_its_time_is_up(dear, monkeypatch):
    monkeypatch.setattr(highs, "run", out_of_time)
    result, raced, log = solve()
    assert raced
    assert (result.status, result.method) == ("optimal", "psda")
    assert "gave its core back" in log[-1]


def test_a_wrong_answer_from_simplex_does_not_win(dear, monkeypatch):
    monkeypatch.setattr(auto, "_simplex", lambda lp, *_: origin(lp))
    result, _, _ = solve()
    assert (result.method, result.objective) == ("psda", pytest.approx(CASE.objective, rel=1e-9))


@pytest.mark.parametrize(
    "settings", [{"threads": 1}, {"method": "psda"}, {"crossover": False}, {"iteration_limit": 99}]
)
def test_what_is_never_raced(dear, settings):
    result, raced, _ = solve(**settings)
    assert (result.method, raced) == ("psda", False)


def test_a_callback_still_stops_a_raced_solve(dear, monkeypatch):
    monkeypatch.setattr(highs, "run", out_of_time)
    assert solve(callback=lambda _: True)[0].status == "interrupted"
