"""pdhg, beyond the suite that every method passes."""

import tracemalloc

import numpy as np
import pytest

import sparselp
from benchmarks.papers.unprepared import run_unprepared, settings
from sparselp.core.method import complete
from sparselp.core.monitor import Monitor
from sparselp.core.tolerances import SUSPICION
from sparselp.first_order.polishing import Polisher
from sparselp.methods.pdhg import begin
from sparselp.presolve.working_set import Choice
from sparselp.verify.certificates import proves_infeasible
from tests.problems import INFEASIBLE, UNBOUNDED, banded, covering, transport
from tests.verify.proofs import proves_unbounded

ALONE = {"presolve": False, "crossover": False}


@pytest.mark.parametrize("tolerance", [1e-3, 1e-6, 1e-9])
def test_every_row_and_column_is_within_the_tolerance(tolerance):
    lp = covering(1, 200, 500)
    result, optimum = sparselp.solve(lp, "pdhg", tolerance=tolerance, **ALONE), sparselp.solve(lp).objective
    assert result.status == "near_optimal"
    assert max(result.residuals) <= tolerance
    assert result.objective == pytest.approx(optimum, rel=10 * tolerance)
    assert result.iterations.factorizations == 0


def test_the_steps_shrink_to_a_working_set_and_the_bounds_hold():
    lp, monitor = transport(120), Monitor()
    with begin(lp, monitor, settings("pdhg", lp)) as pdhg:
        outcome = complete(pdhg.until(1e-8))
    optimum = sparselp.solve(lp, "psda").objective
    assert pdhg.halpern.problem.operator.shape[1] < lp.shape[1] / 10
    assert lp.c @ outcome.x == pytest.approx(optimum, rel=1e-6)
    assert (lp.c - outcome.y @ lp.A).min() > -1e-5  # also in the columns that were left out
    assert optimum * (1 - 1e-2) < monitor.bound <= optimum


def test_a_working_set_that_lacks_a_needed_column_gets_it_back():
    lp = transport(120)
    wrong = sparselp.solve(sparselp.LinearProgram(lp.c[::-1], lp.A, lp.row_lower, lp.row_upper))
    with begin(lp, Monitor(), settings("pdhg", lp)) as pdhg:
        choice = Choice(np.ones(lp.shape[0], bool), wrong.basis.columns == 1)
        pdhg._move_to(choice, wrong.x, wrong.row_duals)
        outcome = complete(pdhg.until(1e-7))
    assert lp.c @ outcome.x == pytest.approx(sparselp.solve(lp, "psda").objective, rel=1e-5)


def test_polishing_repairs_the_worst_row_and_leaves_the_run_alone():
    lp = covering(2, 1500, 4000)
    with begin(lp, Monitor(), settings("pdhg", lp)) as pdhg:
        complete(pdhg.until(1e-5))
    run = pdhg.halpern
    errors, x = run.problem.worst_errors(run.x, run.y), run.x.copy()
    tolerance = errors.primal / 2
    assert run.problem.worst_errors(*Polisher().polished(run, errors, tolerance)).worst <= tolerance
    assert np.array_equal(run.x, x)


def test_it_brings_its_own_certificates():
    for lp in INFEASIBLE["rows conflict"], INFEASIBLE["with an improving ray"]:
        outcome = run_unprepared("pdhg", lp)
        assert outcome.status == "infeasible"
        assert proves_infeasible(lp, outcome.ray, SUSPICION)
    for lp in UNBOUNDED["open wedge"], UNBOUNDED["along an equality"]:
        outcome = run_unprepared("pdhg", lp)
        assert outcome.status == "unbounded"
        assert proves_unbounded(lp, sparselp.solve(lp).x, outcome.ray, SUSPICION)


def test_infeasibility_is_proved_on_the_whole_after_shrinking():
    lp = transport(120)
    lp.row_lower[0] = lp.row_upper[0] = lp.row_upper[0] + 1
    result = sparselp.solve(lp, "pdhg", **ALONE)
    assert (result.status, result.fallback) == ("infeasible", None)
    assert proves_infeasible(lp, result.certificate)


def test_threads_change_no_bit():
    lp = banded(3000)
    one, three = (run_unprepared("pdhg", lp, Monitor(threads=k), iteration_limit=6) for k in (1, 3))
    assert one.x.any()
    assert np.array_equal(one.x, three.x)
    assert np.array_equal(one.y, three.y)


def test_it_goes_on_from_a_start():
    lp = covering(3)
    cold = sparselp.solve(lp, "pdhg", tolerance=1e-9, **ALONE)
    warm = sparselp.solve(lp, "pdhg", tolerance=1e-6, start=cold, **ALONE)
    assert (warm.status, warm.iterations.outer) == ("near_optimal", 1)
    assert cold.iterations.outer > 10


def test_memory_is_a_copy_of_the_matrix_in_each_orientation_and_some_vectors():
    lp = banded(5000)
    run_unprepared("pdhg", lp, iteration_limit=0)  # imports
    tracemalloc.start()
    try:
        run_unprepared("pdhg", lp, iteration_limit=3)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 2 * 12 * lp.A.nnz + 16 * 8 * sum(lp.shape)
