"""Simplex by name, its limits and its warm starts, against highspy."""

import highspy
import numpy as np
import pytest

import sparselp
from benchmarks import loops
from benchmarks.generated import generate
from sparselp import InputError, LinearProgram, Model
from sparselp.core.model import derive
from sparselp.core.monitor import Monitor
from sparselp.core.options import SIMPLEX
from sparselp.core.result import Point
from sparselp.simplex import highs, highspy_calls, own
from sparselp.simplex.claim import Claim
from sparselp.verify.check import check
from tests import awkward
from tests.problems import covering

OURS = SIMPLEX[:2]
LP = covering(0, 100, 300)


def optimum(lp):
    highspy_calls.run(theirs := highspy_calls.load(lp), Monitor())
    assert theirs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return pytest.approx(theirs.getObjectiveValue(), rel=1e-7, abs=1e-7)


def netlib(shared, name):
    return sparselp.read(next((shared / "lp" / "netlib").glob(f"{name}.*")))


def assert_verdict(lp, result, status):
    point = None if result.x is None else Point(result.x)
    assert result.status == status and check(lp, status, point, result.certificate).proved


@pytest.mark.parametrize("method", SIMPLEX)
@pytest.mark.parametrize(
    "kind", ["optimal", "degenerate", "rank-deficient", "infeasible", "unbounded", "both"]
)
def test_each_method_proves_each_status_by_itself(kind, method):
    for seed in range(10):
        lp = generate(kind, seed, 10, 40).lp
        result = sparselp.solve(lp, method, presolve=seed % 2 == 0)
        if kind in ("infeasible", "unbounded", "both"):
            assert_verdict(lp, result, "unbounded" if kind == "unbounded" else "infeasible")
        else:
            assert (result.status, result.objective) == ("optimal", optimum(lp))
        if method in OURS:
            assert (result.method, result.fallback, result.iterations.factorizations) == (method, None, 0)


@pytest.mark.parametrize("method", OURS)
@pytest.mark.parametrize("family", [family for family in awkward.FAMILIES if family is not awkward.growth])
def test_awkward_numbers(family, method):
    for seed in range(2):
        lp = family(np.random.default_rng(seed))
        assert awkward.fault(lp, sparselp.solve(lp, method, presolve=False)) is None


@pytest.mark.parametrize("method", SIMPLEX)
def test_an_lp_without_entries(method):
    for lp, expected in (
        (LinearProgram([]), ("optimal", 0)),
        (LinearProgram([1, -1], upper=2), ("optimal", -2)),
        (LinearProgram([1], [[0]], 1), ("infeasible", None)),
        (LinearProgram([-1], [[0]], -1), ("unbounded", 0)),
    ):
        result = sparselp.solve(lp, method, presolve=False)
        assert (result.status, result.objective) == expected


@pytest.mark.parametrize("method", OURS)
def test_no_code_of_highs_runs_for_ours(shared, monkeypatch, method):
    lp = netlib(shared, "degen2")
    expected = optimum(lp)
    monkeypatch.delattr(highs, "HighsSimplex")
    assert sparselp.solve(lp, method).objective == expected


@pytest.mark.parametrize("finder", ["highs-simplex", "psda"])
def test_the_fallback_says_who_took_over(monkeypatch, finder):
    def gives_up(*_, **__):
        yield from ()
        return Claim("numerical_error", Point(np.zeros(LP.shape[1])))

    monkeypatch.setattr(own, "steps", gives_up)
    if finder == "psda":
        monkeypatch.setattr(highs.HighsSimplex, "steps", gives_up)
    result = sparselp.solve(LP, "dual-simplex")
    assert (result.method, result.objective) == (finder, optimum(LP))
    assert result.fallback.startswith("dual-simplex found no proof")


def test_a_warm_start_takes_the_method_for_which_its_basis_is_feasible():
    x = (model := Model(LP)).solve().x
    for edit, expected in (
        (lambda: model.set_bounds(x.argmax(), upper=0), "dual-simplex"),
        (lambda: model.set_cost(slice(None), LP.c[::-1]), "primal-simplex"),
        (lambda: model.set_row_bounds(slice(None), LP.row_lower * np.linspace(1, 3, 100)), "dual-simplex"),
    ):
        edit()
        result = model.solve()
        assert (result.method, result.objective) == (expected, optimum(model.to_lp()))


@pytest.mark.parametrize("method", SIMPLEX)
def test_a_named_method_runs_from_any_basis(method):
    x = (model := Model(LP)).solve().x
    for edit in (
        lambda: model.set_bounds(x.argmax(), upper=0),
        lambda: model.set_cost(slice(None), LP.c[::-1]),
    ):
        edit()
        result = model.solve(method)
        assert (result.method, result.objective) == (method, optimum(model.to_lp()))


def test_a_second_objective_on_nesm(shared):
    result = (model := Model(lp := netlib(shared, "nesm"))).solve()
    model.add_rows(lp.c, upper=result.objective * (1 + 1e-6))
    model.set_cost(slice(None), np.random.default_rng(0).random(lp.shape[1]))
    result = model.solve()
    assert (result.method, result.objective) == ("primal-simplex", optimum(model.to_lp()))
    assert result.work < 4e7


def test_an_infeasible_edit_is_proved_from_the_basis(shared):
    first = (model := Model(lp := netlib(shared, "ship12l"))).solve()
    model.add_rows(lp.c, upper=0.99 * first.objective)
    assert_verdict(model.to_lp(), result := model.solve(), "infeasible")
    assert (result.method, result.fallback, result.iterations.factorizations) == ("dual-simplex", None, 0)


@pytest.mark.parametrize("kind", ["optimal", "infeasible", "unbounded"])
def test_solving_again_with_no_edit_does_no_work(kind):
    model = Model(derive(lp := generate(kind, 0, 1, 40).lp, c=-lp.c, maximize=not lp.maximize))
    for _ in range(2):  # what a user does to a result must not reach the next
        first = model.solve()
        for array in first.x, first.certificate, first.basis and first.basis.columns:
            if array is not None:
                array[:] = 0
    again = model.solve()
    assert (again.status, again.method, again.work) == (kind, "kept-basis", 0)
    if kind == "optimal":
        assert again.objective == optimum(model.to_lp()) and again.basis.columns.any()
    else:
        assert_verdict(model.to_lp(), again, kind)


@pytest.mark.parametrize("sense", [1, -1])
@pytest.mark.parametrize("method", ["auto", *SIMPLEX])
def test_a_pivot_limit_leaves_a_bound_and_a_basis_to_go_on_from(method, sense):
    lp = derive(LP, c=sense * LP.c, maximize=sense < 0, offset=7.0)
    model, best, bounds = Model(lp), optimum(lp), []
    while (result := model.solve(method, pivot_limit=20)).status == "iteration_limit":
        assert result.iterations.simplex == 20 and len(bounds) < 100
        assert sense * result.bound <= sense * best.expected + 1e-9
        bounds.append(sense * result.bound)
        basis = result.basis
    assert (result.status, result.objective) == ("optimal", best)
    assert len(bounds) > 1 and (
        method == "primal-simplex" or bounds == sorted(bounds) and bounds[0] < bounds[-1]
    )
    assert sparselp.solve(lp, start=basis).objective == best


def test_a_limit_of_no_pivots_still_sees_an_optimum():
    assert sparselp.solve(LP, pivot_limit=0).status == "iteration_limit"
    assert sparselp.solve(LP, pivot_limit=0, start=sparselp.solve(LP).basis).status == "optimal"


@pytest.mark.parametrize("sense", [1, -1])
@pytest.mark.parametrize("method", ["auto", "psda", *SIMPLEX])
@pytest.mark.parametrize("warm", [False, True])
def test_a_cutoff_ends_the_solve_once_the_bound_is_no_better(method, sense, warm):
    lp = derive(LP, c=sense * LP.c, maximize=sense < 0, offset=7.0)
    first = sparselp.solve(lp)
    lp = derive(lp, upper=np.where(first.x > np.quantile(first.x, 0.95), 0, lp.upper))
    best, start = optimum(lp), first.basis if warm else None
    cutoff = (first.objective + best.expected) / 2
    cut, whole = (sparselp.solve(lp, method, start=start, cutoff=z) for z in (cutoff, best.expected + sense))
    assert (cut.status, whole.status, whole.objective) == ("cutoff", "optimal", best)
    assert sense * cutoff <= sense * cut.bound <= sense * best.expected + 1e-9
    assert cut.work < whole.work or method == "primal-simplex"


@pytest.mark.parametrize("method", OURS)
def test_a_callback_follows_simplex_and_can_stop_it(method):
    lp, seen = covering(0, 150, 450), []
    watched, alone = sparselp.solve(lp, method, callback=seen.append), sparselp.solve(lp, method)
    assert (watched.x.tobytes(), watched.work, watched.iterations) == (
        alone.x.tobytes(),
        alone.work,
        alone.iterations,
    )
    assert len(seen) > 5 and seen[-1].objective == pytest.approx(alone.objective, rel=0.2)
    assert all(record.bound <= alone.objective + 1e-9 for record in seen if record.bound is not None)
    calls = iter([False, False, True])
    stopped = sparselp.solve(lp, method, callback=lambda _: next(calls))
    assert (stopped.status, stopped.method) == ("interrupted", method)
    assert 0 < stopped.iterations.simplex < alone.iterations.simplex


@pytest.mark.parametrize("method", SIMPLEX)
def test_the_feasibility_tolerance_decides_a_slight_conflict(method):
    model = Model(LinearProgram([1, 2], [[1, 1], [1, 1]], [1 + 1e-5, None], [None, 1]))
    assert model.solve(method).status == "infeasible"
    result = model.solve(method, feasibility_tolerance=1e-4)
    assert (result.status, result.fallback) == ("optimal", None) and result.violations.primal <= 1e-4
    assert model.solve(method, feasibility_tolerance=1e-6).status == "infeasible"


def test_a_change_of_units_is_followed():
    """The scaling that was kept would make every reduced cost look like zero."""
    (model := Model(LP)).solve("dual-simplex", presolve=False)
    model.set_cost(slice(None), 1e-12 * LP.c[::-1])
    result = model.solve(log=(log := []).append)
    assert 1e12 * result.objective == optimum(derive(LP, c=LP.c[::-1].copy()))
    assert not any("refined" in line for line in log)


@pytest.mark.parametrize(
    "call",
    [
        lambda: sparselp.solve(LP, "psda", pivot_limit=5),
        lambda: sparselp.solve(LP, "dual-simplex", options={"mu": 1}),
        lambda: sparselp.advanced_start(LP, "primal-simplex"),
    ],
)
def test_settings_that_do_not_go_together(call):
    with pytest.raises(InputError, match="simplex"):
        call()


def test_the_nodes_of_a_tree_agree_with_highspy():
    loops.branch_and_bound(tape := [], loops.parser().parse_args(["--nodes", "150"]), m=12, n=18)
    ours, theirs = loops.replay(tape, loops.Ours, "auto")[1], loops.replay(tape, loops.Theirs, 1)[1]
    assert np.isnan(theirs).any() and ours == pytest.approx(theirs, nan_ok=True)
