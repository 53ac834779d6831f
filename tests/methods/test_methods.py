"""The suite that every method joins by being named in `options.METHODS`."""

import threading

import numpy as np
import pytest
from scipy.optimize import linprog

import sparselp
from benchmarks.generated import KINDS, generate, grade
from benchmarks.papers.unprepared import run_unprepared
from sparselp import methods
from sparselp.core.monitor import Monitor
from sparselp.core.options import METHODS
from sparselp.verify.certificates import proves_infeasible
from tests.problems import INFEASIBLE, SOLVABLE, UNBOUNDED, boxed
from tests.verify.proofs import proves_unbounded

pytestmark = pytest.mark.parametrize("method", METHODS)


def scipy_optimum(lp):
    A, b = np.vstack([lp.A.toarray(), -lp.A.toarray()]), np.concatenate([lp.row_upper, -lp.row_lower])
    return linprog(lp.c, A[b < np.inf], b[b < np.inf], bounds=np.c_[lp.lower, lp.upper]).fun


@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize("name", SOLVABLE)
def test_reaches_the_optimal_vertex(method, name, presolve):
    lp, optimum = SOLVABLE[name]
    result = sparselp.solve(lp, method, presolve=presolve)
    assert (result.status, result.fallback, result.method) == ("optimal", None, method)
    assert result.objective == pytest.approx(optimum, abs=1e-9)
    assert result.reduced_costs == pytest.approx(lp.c - lp.A.T @ result.row_duals, abs=1e-9)
    assert (result.basis.columns == 1).sum() + (result.basis.rows == 1).sum() == lp.shape[0]


@pytest.mark.parametrize("name", SOLVABLE)
def test_finds_the_optimum_alone(method, name):
    lp, optimum = SOLVABLE[name]
    result = sparselp.solve(lp, method, presolve=False, crossover=False, tolerance=1e-6)
    assert result.status == "near_optimal"
    assert result.objective == pytest.approx(optimum, abs=1e-4 * max(1, abs(optimum)))
    assert (result.iterations.simplex, result.iterations.pushes, result.fallback) == (0, 0, None)


@pytest.mark.parametrize("seed", range(5))
def test_agrees_with_scipy_and_its_bounds_rise_to_the_optimum(method, seed):
    lp = boxed(seed)
    optimum, result = scipy_optimum(lp), sparselp.solve(lp, method, presolve=False)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(optimum, abs=1e-8)
    bounds = [record.bound for record in result.history if record.bound is not None]
    assert bounds == sorted(bounds)
    assert all(bound <= optimum + 1e-7 for bound in bounds)
    assert len(result.history) == result.iterations.outer > 0


@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize("name", INFEASIBLE)
def test_proves_infeasibility(method, name, presolve):
    result = sparselp.solve(INFEASIBLE[name], method, presolve=presolve)
    assert (result.status, result.fallback) == ("infeasible", None)
    assert proves_infeasible(INFEASIBLE[name], result.certificate)


@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize("name", UNBOUNDED)
def test_proves_unboundedness(method, name, presolve):
    result = sparselp.solve(UNBOUNDED[name], method, presolve=presolve)
    assert (result.status, result.fallback, result.bound) == ("unbounded", None, None)
    assert proves_unbounded(UNBOUNDED[name], result.x, result.certificate)


@pytest.mark.parametrize("kind", KINDS)
def test_generated_lps_get_their_known_outcome(method, kind):
    for seed in range(2):
        case = generate(kind, seed, size=10)
        assert grade(case, sparselp.solve(case.lp, method, presolve=False)) in ("right", "fallback")


def test_a_limit_returns_the_best_point_and_says_so(method):
    lp = boxed(7, 30, 50)
    for limit, status in ({"iteration_limit": 0}, "iteration_limit"), ({"time_limit": 0}, "time_limit"):
        result = sparselp.solve(lp, method, presolve=False, **limit)
        assert (result.status, result.iterations.simplex) == (status, 0)
        assert result.objective == pytest.approx(lp.c @ result.x)


def test_a_callback_or_a_signal_stops_it(method):
    lp, stop = boxed(8, 30, 50), threading.Event()
    for callback in (lambda _: True), (lambda _: stop.set()):
        result = sparselp.solve(lp, method, presolve=False, callback=callback, stop=stop)
        assert result.status == "interrupted"
        assert len(result.x) == 50


def test_an_unknown_option_lists_the_valid_ones(method):
    with pytest.raises(sparselp.InputError, match="has no option 'speed'") as error:
        sparselp.solve(boxed(0), method, options={"speed": 11})
    assert all(parameter.name in str(error.value) for parameter in methods.load(method).PARAMETERS)


def test_work_grows_with_the_iterations_and_is_the_same_on_any_number_of_threads(method):
    def work(threads, limit):
        run_unprepared(method, boxed(8, 30, 50), monitor := Monitor(threads=threads), iteration_limit=limit)
        return monitor.work

    assert 0 < work(1, 1) < work(1, 3) == work(2, 3)
