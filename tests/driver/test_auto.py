"""The default method races simplex only where psda will take long, and says so."""

import threading
import time

import pytest

import sparselp
from benchmarks.generated import generate
from sparselp.core.method import Outcome
from sparselp.driver import auto, restart
from sparselp.driver.answer import origin
from sparselp.methods import psda

CASE = generate("optimal", 3, spread=1, size=200)


def solve(**settings):
    log = []
    result = sparselp.solve(CASE.lp, **{"threads": 2, "presolve": False, "log": log.append} | settings)
    assert not any(thread.name == "sparselp-rival" for thread in threading.enumerate())
    return result, any("simplex gets a core" in line for line in log), log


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
    assert (result.status, result.method, result.fallback) == ("optimal", "dual-simplex", None)
    assert result.objective == pytest.approx(CASE.objective, rel=1e-9)
    assert log[-1] == f"simplex wins the race, with {result.iterations.simplex:,} pivots"


def test_a_start_of_unknown_worth_is_raced_too(dear):
    result, raced, _ = solve(start=origin(CASE.lp).x)
    assert raced and result.method == "dual-simplex"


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
    monkeypatch.setattr(auto, "BESIDE", 0)
    result, raced, log = solve()
    assert raced
    assert (result.status, result.method) == ("optimal", "psda")
    assert "gave its core back" in log[-1]


def test_a_wrong_answer_from_simplex_does_not_win(dear, monkeypatch):
    monkeypatch.setattr(auto, "dual_simplex", lambda lp, *_: origin(lp))
    result, _, _ = solve()
    assert (result.method, result.objective) == ("psda", pytest.approx(CASE.objective, rel=1e-9))


def test_on_one_thread_simplex_goes_first_and_the_run_repeats(dear):
    (result, raced, log), (again, _, _) = solve(threads=1), solve(threads=1)
    assert (result.method, result.iterations.factorizations, raced) == ("dual-simplex", 0, False)
    assert any("has a turn before psda" in line for line in log)
    assert result.x.tobytes() == again.x.tobytes()


def test_on_one_thread_psda_follows_a_turn_that_was_too_short(dear, monkeypatch):
    monkeypatch.setattr(auto, "BEFORE", 0)
    result, pure = solve(threads=1)[0], solve(threads=1, method="psda")[0]
    assert (result.method, result.iterations.simplex) == ("psda", 0)
    assert result.x.tobytes() == pure.x.tobytes()


def test_a_large_lp_is_raced_though_its_factor_is_cheap(monkeypatch):
    monkeypatch.setattr(auto, "LARGE", 0)
    monkeypatch.setattr(auto, "dual_simplex", lambda *_: None)
    (result, raced, log), (pure, _, _) = solve(), solve(method="psda")
    assert raced and any("on a large LP" in line for line in log)
    assert result.x.tobytes() == pure.x.tobytes()
    assert not any("simplex" in line for line in solve(threads=1)[2])


@pytest.mark.parametrize("settings", [{"method": "psda"}, {"crossover": False}, {"iteration_limit": 99}])
def test_what_is_never_raced(dear, settings):
    result, raced, _ = solve(**settings)
    assert (result.method, raced) == ("psda", False)


def test_a_callback_still_stops_a_raced_solve(dear, monkeypatch):
    monkeypatch.setattr(auto, "BESIDE", 0)
    assert solve(callback=lambda _: True)[0].status == "interrupted"


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("foreseen", [0, 1e13])
def test_simplex_has_a_turn_where_no_factor_fits(monkeypatch, threads, foreseen):
    def too_large(lp, monitor, settings):
        monitor.foresee(foreseen, settled=False)
        raise sparselp.FactorTooLarge("too large")

    monkeypatch.setattr(psda, "run", too_large)
    result = solve(threads=threads)[0]
    assert (result.method, result.objective) == ("dual-simplex", pytest.approx(CASE.objective, rel=1e-9))
    monkeypatch.setattr(auto, "dual_simplex", lambda *_: None)
    with pytest.raises(sparselp.FactorTooLarge):
        solve(threads=threads)
