"""Which way a model is solved again, and that it survives verdicts, limits and Ctrl-C."""

import copy
import gc
import pickle
import signal
import subprocess
import sys
import threading
from dataclasses import replace

import numpy as np
import pytest
from sparselp.driver.auto import by_dual_simplex
from sparselp.driver.race import race

import sparselp
from sparselp import LinearProgram, Model
from sparselp.core.model import derive
from sparselp.core.monitor import Monitor
from sparselp.core.result import Iterations, Point
from sparselp.driver import hot, restart
from sparselp.driver.answer import Answer
from sparselp.editable.lines import Lines
from sparselp.simplex import dual_simplex
from sparselp.verify.check import check
from tests.checks import assert_basic_solution
from tests.problems import covering

LP = covering(0, 300, 900)


def moved(share, seed=0):
    rng = np.random.default_rng(seed)
    rows, columns = (1 + share * rng.uniform(-1, 1, size) for size in LP.shape)
    return derive(LP, c=LP.c * columns, row_lower=LP.row_lower * rows)


def assert_optimal(model, result):
    assert (result.status, result.fallback) == ("optimal", None)
    assert result.objective == pytest.approx(sparselp.solve(model.to_lp()).objective, rel=1e-9)


@pytest.fixture
def model():
    model = Model(LP)
    assert model.solve().method == "psda"
    return model


@pytest.fixture
def edited(model):
    model.set_cost(model.solve().x.argmax(), 50)
    return model


@pytest.fixture
def route(monkeypatch):
    """The choice rests on measured times, so a test of one route sets the thresholds."""

    def choose(**thresholds):
        for name, value in thresholds.items():
            monkeypatch.setattr(restart, name, value)

    choose(LEAST_SECONDS=60)
    return choose


def test_an_edit_that_keeps_the_basis_costs_nothing(model):
    model.set_cost(model.solve().reduced_costs.argmax(), 50)
    result = model.solve(log=(log := []).append)
    assert_optimal(model, result)
    assert (result.method, result.iterations.factorizations, result.iterations.simplex) == (
        "kept-basis",
        0,
        0,
    )
    assert "the start's basis is still optimal" in log


@pytest.mark.parametrize("on_this_thread", [True, False])
def test_a_small_edit_goes_to_simplex(edited, route, monkeypatch, on_this_thread):
    monkeypatch.setattr(hot, "_KNOWS_SCHEDULER", hot._KNOWS_SCHEDULER and on_this_thread)
    result = edited.solve(log=(log := []).append)
    assert_optimal(edited, result)
    assert_basic_solution(edited.to_lp(), Point(result.x, result.row_duals, result.basis))
    assert (result.method, result.iterations.factorizations) == ("highs-simplex", 0)
    assert log[-1].startswith(f"simplex takes {result.iterations.simplex} pivot")


def test_a_sweeping_edit_goes_to_the_warm_method(model, route):
    route(EASY=0, TRIFLE=0, PROMISING=0)
    model.update(moved(0.01))
    result = model.solve(log=(log := []).append)
    assert_optimal(model, result)
    assert result.method == "psda" and "psda is given the start's point" in log
    assert 0 < result.iterations.factorizations < sparselp.solve(moved(0.01)).iterations.factorizations


@pytest.mark.parametrize(
    "edit",
    [
        lambda m: m,
        lambda m: m.remove_rows([3, 200]),
        lambda m: m.remove_columns(np.arange(400, 900, 50)),
        lambda m: m.add_rows({0: 1, 500: 1}, 0.5),
        lambda m: m.add_rows(np.ones((3, LP.shape[1])), 1e2),
        lambda m: m.add_columns(0.1, {7: 1, 8: 1}),
    ],
)
@pytest.mark.parametrize("fork", [copy.copy, lambda m: pickle.loads(pickle.dumps(m))])
def test_the_factor_keeps_its_order_through_edits(model, edit, fork):
    twin = fork(model)
    twin.update(moved(0.1))
    edit(twin)
    assert_optimal(twin, twin.solve("psda", log=(log := []).append))
    assert "the factor keeps its order" in log
    assert model.solve().method == "kept-basis"


def test_an_order_that_no_longer_serves_is_dropped(model):
    model.add_rows(covering(1, 300, 900).A, 1.0)
    assert_optimal(model, model.solve("psda", presolve=False, log=(log := []).append))
    assert "the factor keeps its order" not in log


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("trial", [1e-9, 1e9])
@pytest.mark.parametrize(("sweeping", "simplex"), [(np.inf, "highs-simplex"), (0, "dual-simplex")])
def test_simplex_gets_a_trial_when_in_doubt(model, route, threads, trial, sweeping, simplex):
    route(EASY=0, TRIFLE=0, PROMISING=np.inf, HOPELESS=np.inf, TRIAL=trial, AGAIN=trial, SWEEPING=sweeping)
    for seed in range(3):
        model.update(moved(0.3, seed))
        result = model.solve(threads=threads)
        assert_optimal(model, result)
        if trial < 1 or threads == 1:
            assert result.method == ("psda" if trial < 1 else simplex)
    assert not [thread for thread in threading.enumerate() if thread.name == "sparselp-rival"]


@pytest.fixture
def outrun(model, route):
    route(EASY=0, TRIFLE=0)
    model._kept.outrun, model._kept.seconds = True, 10.0
    model.update(moved(0.3))
    return model


@pytest.mark.parametrize("threads", [1, 2])
def test_after_a_win_of_simplex_no_factor_is_tried(outrun, threads):
    result = outrun.solve(threads=threads)
    assert_optimal(outrun, result)
    assert result.method.endswith("simplex") and not result.iterations.factorizations
    assert outrun._kept.outrun


def test_after_a_sweep_our_simplex_takes_fewer_pivots_from_the_old_basis(outrun):
    outrun.update(moved(0.05))
    result = outrun.solve(threads=1, log=(log := []).append)
    assert_optimal(outrun, result)
    assert_basic_solution(outrun.to_lp(), Point(result.x, result.row_duals, result.basis))
    assert result.method == "dual-simplex" and log[-1].endswith("pivots from the start's basis")
    dual_simplex(moved(0.05), afresh := Monitor())
    assert 0 < result.iterations.simplex < afresh.iterations.simplex / 2


@pytest.mark.parametrize("threads", [1, 2])
def test_a_sweep_that_leaves_no_optimum_gets_its_verdict(outrun, threads):
    outrun.set_bounds(slice(None), 0, 1e-6)
    assert outrun.solve(threads=threads).status == "infeasible"
    outrun.update(moved(0.3))
    assert_optimal(outrun, outrun.solve(threads=threads))


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("sweeping", [np.inf, 0])
@pytest.mark.parametrize("origin", ["the start's duals", "nothing"])
def test_simplex_does_without_a_basis_that_is_no_help(outrun, route, monkeypatch, threads, sweeping, origin):
    if origin == "nothing":
        route(by_priced_simplex=lambda *_: None)
    route(SWEEPING=sweeping, by_dual_simplex=lambda *given: None if given[4:] else by_dual_simplex(*given))
    monkeypatch.setattr(hot.HotSimplex, "solve", lambda *_: None)
    result = outrun.solve(threads=threads, log=(log := []).append)
    assert_optimal(outrun, result)
    assert_basic_solution(outrun.to_lp(), Point(result.x, result.row_duals, result.basis))
    assert f"from {origin}," in [line for line in log if line.startswith("simplex starts")][-1]
    assert result.method == "dual-simplex" and not result.iterations.factorizations


def test_simplex_from_nothing_survives_a_model_without_entries(outrun):
    outrun.update(sparselp.LinearProgram([1, -1], np.zeros((1, 2)), -1, 1, 0, 1))
    result = outrun.solve(presolve=False)
    assert (result.status, result.objective) == ("optimal", -1)


@pytest.mark.parametrize("winner", ["dual-simplex", "highs-dual-simplex"])
def test_a_result_tells_of_a_win_of_simplex(route, monkeypatch, winner):
    route(EASY=0, TRIFLE=0)
    monkeypatch.setattr(hot.HotSimplex, "solve", lambda *_: None)
    won = replace(sparselp.solve(LP), method=winner, iterations=Iterations(), seconds={"solve": 10})
    assert sparselp.solve(moved(0.3), start=won).method == "dual-simplex"


def test_the_method_takes_over_if_simplex_does_not_win_again(outrun, monkeypatch):
    monkeypatch.setattr(hot.HotSimplex, "solve", lambda *_: None)
    monkeypatch.setattr(restart, "by_dual_simplex", lambda *_: None)
    monkeypatch.setattr(restart, "by_priced_simplex", lambda *_: None)
    result = outrun.solve()
    assert_optimal(outrun, result)
    assert result.method == "psda" and not outrun._kept.outrun


@pytest.mark.parametrize("edit", ["all", "a fifth of the limits", "one cost"])
def test_a_doubtful_basis_is_raced_only_after_a_local_edit(model, route, edit):
    route(EASY=0, TRIFLE=0, PROMISING=0, HOPELESS=np.inf)
    if edit == "all":
        model.update(moved(0.3))
    elif edit == "a fifth of the limits":
        model.set_row_bounds(slice(60), moved(0.9).row_lower[:60])
    else:
        model.set_cost(model.solve().x.argmax(), 50)
    assert_optimal(model, model.solve(threads=2, log=(log := []).append))
    assert any("core of its own" in line for line in log) == (edit == "one cost")


def test_a_hopeless_basis_is_not_raced_after_a_local_edit(edited, route):
    route(EASY=0, TRIFLE=0, PROMISING=np.inf, HOPELESS=0)
    result = edited.solve(threads=2, log=(log := []).append)
    assert_optimal(edited, result)
    assert result.method == "psda" and not any("core of its own" in line for line in log)


def test_distant_upper_bounds_do_not_spoil_a_warm_start():
    model = Model(derive(LP, upper=np.full(LP.shape[1], 1e8)))
    cold = model.solve(presolve=False).iterations.factorizations
    model.set_cost(slice(None), moved(0.01).c)
    assert model.solve("psda", presolve=False).iterations.factorizations < 0.8 * cold


@pytest.mark.parametrize("simplex_wins", [True, False])
def test_the_winner_of_a_contest_stops_the_other(simplex_wins):
    monitor, best = Monitor(30, threads=2), Answer("optimal")

    def runner(watch, wins, otherwise):
        while not wins and not watch.stopped():
            threading.Event().wait(0.001)
        return best if wins else otherwise

    found = race(
        lambda: runner(monitor, not simplex_wins, Answer("interrupted")),
        lambda beside: runner(beside, simplex_wins, None),
        monitor,
    )
    assert found == (best, simplex_wins)
    assert (monitor.stopped(), monitor.threads, monitor.on_forecast) == (None, 2, None)


def test_a_named_method_does_its_own_work(edited):
    result = edited.solve("psda")
    assert_optimal(edited, result)
    assert result.method == "psda" and result.iterations.factorizations


def test_no_start_solves_from_nothing(model):
    assert model.solve(start=None).iterations == sparselp.solve(LP).iterations


@pytest.mark.parametrize(
    ("status", "edit", "undo"),
    [
        ("infeasible", lambda m: m.add_rows(np.ones(1200), None, 1), lambda m: m.remove_rows(300)),
        ("infeasible", lambda m: m.set_row_bounds(0, None, -1), lambda m: m.update(LP)),
        ("infeasible", lambda m: m.set_bounds(0, 2, 1), lambda m: m.set_bounds(0, 0, None)),
        ("unbounded", lambda m: m.set_cost(0, -1), lambda m: m.set_cost(0, LP.c[0])),
        ("unbounded", lambda m: m.set_sense("maximize"), lambda m: m.set_sense("minimize")),
    ],
)
def test_a_verdict_is_proved_and_can_be_undone(model, status, edit, undo):
    before = model.solve().objective
    edit(model)
    result = model.solve()
    assert result.status == status
    assert check(
        model.to_lp(), status, None if result.x is None else Point(result.x), result.certificate
    ).proved
    undo(model)
    assert model.solve().objective == pytest.approx(before, rel=1e-12)


def test_a_stop_leaves_the_model_usable(edited):
    assert edited.solve(time_limit=0).status == "time_limit"
    (stop := threading.Event()).set()
    assert edited.solve(stop=stop).status == "interrupted"
    assert edited.solve("psda", callback=lambda _: True).status == "interrupted"
    result = edited.solve()
    assert_optimal(edited, result)
    assert result.method == "highs-simplex"


@pytest.mark.parametrize("presses", [1, 2])
def test_ctrl_c_in_a_solve_leaves_the_model_usable(edited, usual_ctrl_c, monkeypatch, presses):
    follow = hot.HotSimplex._follow

    def pressing(*arguments):
        follow(*arguments)
        for _ in range(presses):
            signal.raise_signal(signal.SIGINT)

    with monkeypatch.context() as patch:
        patch.setattr(hot.HotSimplex, "_follow", pressing)
        try:
            ending = edited.solve().status
        except KeyboardInterrupt:
            ending = "raised"
    assert ending == ("interrupted" if presses == 1 else "raised")
    assert_optimal(edited, edited.solve())


@pytest.mark.parametrize("step", ["add", "keep", "changes"])
def test_ctrl_c_in_an_edit_leaves_the_model_whole(model, usual_ctrl_c, monkeypatch, step):
    original = getattr(Lines, step)

    def pressing(*arguments, **keywords):
        monkeypatch.undo()
        signal.raise_signal(signal.SIGINT)
        return original(*arguments, **keywords)

    monkeypatch.setattr(Lines, step, pressing)
    with pytest.raises(KeyboardInterrupt):
        model.add_rows({0: 1}, 7)
        model.remove_rows(0)
        model.solve()
    assert model.solve().x[0] == pytest.approx(7)
    assert model.to_lp().shape == model.shape


@pytest.mark.parametrize("method", ["psda", "auto"])
def test_a_solve_leaves_no_copy_of_the_model_to_the_cycle_collector(model, route, method):
    """It counts objects and not bytes, so a loop of solves would pile up many large LPs before it ran."""

    def alive():
        return sum(isinstance(thing, LinearProgram) for thing in gc.get_objects())

    route(EASY=0, TRIFLE=0)
    gc.collect()
    gc.disable()
    try:
        before = alive()
        for seed in range(3):
            model.update(moved(0.1, seed))
            model.solve(method)
        assert alive() <= before
    finally:
        gc.enable()


def test_the_options_of_solve_apply(edited):
    assert edited.solve(ranging=True).ranging is not None
    assert edited.solve(crossover=False).basis is None
    assert_optimal(edited, edited.solve())


@pytest.mark.parametrize("far", [1e12, 1e15, 1e22])
@pytest.mark.parametrize("method", ["auto", "psda"])
def test_an_old_optimum_at_a_far_bound_does_not_blur_the_objective(far, method):
    """After the edit, every point with 7x − 3y = 5 is optimal: the old one too, whose x cannot be written."""
    model = Model(LinearProgram([7, -4], [[7, -3]], 5, None, 0, far))
    assert model.solve().x[1] == far
    model.set_cost(1, -3)
    result = model.solve(method, log=(log := []).append)
    assert (result.status, result.objective) == ("optimal", pytest.approx(5, rel=1e-12))
    assert any("starting afresh" in line for line in log)
    assert model.solve().method == "kept-basis"


def test_a_miss_that_simplex_would_overlook_is_found():
    model = Model(LinearProgram([1, 2], [[1, 1]], 1e9, None, upper=[1e9, 2]))
    assert model.solve().objective == 1e9
    model.set_row_bounds(0, 1e9 + 5)
    assert model.solve().status == "infeasible"


@pytest.mark.parametrize("method", ["auto", "psda"])
@pytest.mark.parametrize(
    ("start", "finder"),
    [
        (lambda r: r, "kept-basis"),
        (lambda r: r.basis, "kept-basis"),
        (lambda r: Point(r.x, r.row_duals), "purification"),
    ],
)
def test_a_start_that_is_still_optimal_costs_no_factorization(method, start, finder):
    first = sparselp.solve(LP)
    result = sparselp.solve(LP, method, start=start(first), log=(log := []).append)
    assert (result.status, result.method, result.iterations.factorizations) == ("optimal", finder, 0)
    assert result.objective == pytest.approx(first.objective) and result.basis is not None
    assert any("still optimal" in line for line in log)


def test_a_start_gets_the_same_choice_as_a_model(edited, route):
    result = sparselp.solve(edited.to_lp(), start=sparselp.solve(LP))
    assert_optimal(edited, result)
    assert result.method == "highs-simplex"


@pytest.mark.parametrize("first", ["theirs()", "pass"])
def test_a_program_keeps_its_own_highs_threads(first):
    program = f"""
import highspy, sparselp
def theirs():
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", 3)
    highs.addVar(0, 1)
    assert highs.run() == highspy.HighsStatus.kOk
{first}
model = sparselp.Model(sparselp.LinearProgram([1, 2], [[1, 1]], 1))
model.solve()
for cost in 3, 1:
    model.set_cost(0, cost)
    assert model.solve().method == "highs-simplex"
    theirs()
"""
    subprocess.run([sys.executable, "-c", program], check=True)
