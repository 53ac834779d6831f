"""Which way a model is solved again."""

import copy
import pickle
import subprocess
import sys

import numpy as np
import pytest

import sparselp
from sparselp import LinearProgram, Model
from sparselp.core.model import derive
from sparselp.core.result import Point
from sparselp.driver.plan import Entry
from sparselp.simplex import highspy_calls
from tests.checks import assert_basic_solution
from tests.doubles import impose_plan
from tests.editable.cover import LP, assert_optimal, moved
from tests.problems import covering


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


@pytest.mark.parametrize(
    ("method", "finder", "on_this_thread"),
    [("auto", "primal-simplex", True), *(("highs-simplex", "highs-simplex", on) for on in (True, False))],
)
def test_a_small_edit_goes_to_simplex(edited, monkeypatch, method, finder, on_this_thread):
    monkeypatch.setattr(highspy_calls, "_KNOWS_SCHEDULER", highspy_calls._KNOWS_SCHEDULER and on_this_thread)
    result = edited.solve(method, log=(log := []).append)
    assert_optimal(edited, result)
    assert_basic_solution(edited.to_lp(), Point(result.x, result.row_duals, result.basis))
    assert (result.method, result.iterations.factorizations) == (finder, 0)
    assert log[-2].startswith(f"method {finder}: {result.iterations.simplex} pivots of ")


def test_a_warm_run_of_psda_takes_fewer_factorizations(model, monkeypatch):
    impose_plan(monkeypatch, Entry("psda", "point"))
    model.update(moved(0.01))
    result = model.solve(log=(log := []).append)
    assert_optimal(model, result)
    assert result.method == "psda" and "plan: psda from the start's point" in log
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
    assert "the ordering of the last solve is used again" in log
    assert model.solve().method == "kept-basis"


def test_an_order_that_no_longer_serves_is_dropped(model):
    model.add_rows(covering(1, 300, 900).A, 1.0)
    assert_optimal(model, model.solve("psda", presolve=False, log=(log := []).append))
    assert "the ordering of the last solve is used again" not in log


@pytest.mark.parametrize("threads", [1, 2])
def test_a_model_is_solved_rightly_whichever_entry_won_before(model, monkeypatch, threads):
    highs, psda = Entry("highs-simplex", "basis"), Entry("psda", "point")
    for seed, entries in enumerate(
        [[highs], [psda], [highs], [highs, psda], [Entry("dual-simplex")], [highs]]
    ):
        impose_plan(monkeypatch, *entries)
        model.update(moved(0.3, seed))
        result = model.solve(threads=threads)
        monkeypatch.undo()
        assert_optimal(model, result)
        assert result.method in [entry.algorithm for entry in entries]


@pytest.mark.parametrize("as_model", [True, False])
def test_a_win_of_simplex_is_remembered(monkeypatch, as_model):
    impose_plan(monkeypatch, Entry("dual-simplex"))
    won = (model := Model(LP)).solve()
    monkeypatch.undo()
    model.update(moved(0.9))
    model.solve(log=(log := []).append, **{} if as_model else {"start": won})
    assert any("dual-simplex" in line and "it won last time" in line for line in log)


def test_distant_upper_bounds_do_not_spoil_a_warm_start():
    model = Model(derive(LP, upper=np.full(LP.shape[1], 1e8)))
    cold = model.solve(presolve=False).iterations.factorizations
    model.set_cost(slice(None), moved(0.01).c)
    assert model.solve("psda", presolve=False).iterations.factorizations < 0.8 * cold


def test_a_named_method_does_its_own_work(edited):
    result = edited.solve("psda")
    assert_optimal(edited, result)
    assert result.method == "psda" and result.iterations.factorizations


def test_no_start_solves_from_nothing(model):
    assert model.solve(start=None).iterations == sparselp.solve(LP).iterations


def test_the_options_of_solve_apply(edited):
    assert edited.solve(ranging=True).ranging is not None
    assert edited.solve(crossover=False).basis is None
    assert_optimal(edited, edited.solve())


@pytest.mark.parametrize("far", [1e12, 1e15, 1e19])
@pytest.mark.parametrize("method", ["auto", "psda"])
def test_an_old_optimum_at_a_far_bound_does_not_blur_the_objective(far, method):
    """After the edit, every point with 7x − 3y = 5 is optimal: the old one too, whose x cannot be written."""
    model = Model(LinearProgram([7, -4], [[7, -3]], 5, None, 0, far))
    assert model.solve().x[1] == far
    model.set_cost(1, -3)
    result = model.solve(method)
    assert (result.status, result.objective) == ("optimal", pytest.approx(5, rel=1e-12))
    assert result.x @ [7, -3] == pytest.approx(5, rel=1e-12) and result.fallback is None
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


def test_a_start_gets_the_same_choice_as_a_model(edited):
    result = sparselp.solve(edited.to_lp(), start=sparselp.solve(LP))
    assert_optimal(edited, result)
    assert result.method == "primal-simplex"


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
    assert model.solve("highs-simplex").method == "highs-simplex"
    theirs()
"""
    subprocess.run([sys.executable, "-c", program], check=True)
