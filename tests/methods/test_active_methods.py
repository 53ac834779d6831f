"""npaa-path and cone: every answer proves itself, and the steps are those of the papers."""

from itertools import pairwise

import numpy as np
import pytest
from scipy.optimize import nnls

from benchmarks.papers import cone as cone_paper
from benchmarks.papers import npaa_path as npaa_paper
from benchmarks.papers.unprepared import run_unprepared, settings
from sparselp.core.model import LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.core.residuals import residuals
from sparselp.methods.cone import Search
from sparselp.methods.npaa_path import Walk
from sparselp.verify.certificates import improving_ray, infeasibility_ray
from tests.problems import degenerate, polytope
from tests.verify.proofs import proves_unbounded

both = pytest.mark.parametrize("method", ["npaa-path", "cone"])


def active_normals(lp, x):
    A = lp.A.toarray()
    return A[abs(A @ x - lp.row_upper) < 1e-8]


def combines(normals, v):
    """Whether v is a nonnegative combination of the normals."""
    return nnls(normals.T, v)[1] <= 1e-7 * np.linalg.norm(v)


@both
def test_every_verdict_comes_with_its_proof(method):
    seen = set()
    for seed in range(150):
        lp, monitor = degenerate(seed), Monitor()
        outcome = run_unprepared(method, lp, monitor)
        seen.add(outcome.status)
        if outcome.status == "converged":
            assert max(residuals(lp, outcome.x, outcome.y)) <= 1e-8, seed
            assert monitor.bound is None or monitor.bound <= lp.c @ outcome.x + 1e-7, seed
        elif outcome.status == "infeasible":
            assert infeasibility_ray(lp, outcome.ray) is not None, seed
        else:
            assert proves_unbounded(lp, outcome.x, improving_ray(lp, outcome.ray)), seed
    assert seen == {"converged", "infeasible", "unbounded"}


@both
def test_beales_cycling_example(method):
    A = [[0.25, -60, -0.04, 9], [0.5, -90, -0.02, 3], [0, 0, 1, 0]]
    lp = LinearProgram([-0.75, 150, -0.02, 6], A, row_upper=[0, 0, 1])
    assert lp.c @ run_unprepared(method, lp).x == pytest.approx(-0.05)
    dual = LinearProgram([0, 0, 1], -lp.A.T, row_upper=lp.c)
    assert dual.c @ run_unprepared(method, dual).x == pytest.approx(0.05)


@both
def test_limits_end_a_run_with_a_point(method):
    lp = polytope(0)
    for monitor, limit, status in (Monitor(0), None, "time_limit"), (Monitor(), 0, "iteration_limit"):
        outcome = run_unprepared(method, lp, monitor, iteration_limit=limit)
        assert outcome.status == status
        assert np.isfinite(outcome.x).all()


@both
def test_a_tolerance_out_of_reach_is_not_called_convergence(method):
    lp = polytope(1)
    outcome = run_unprepared(method, lp, tolerance=1e-30)
    assert outcome.status == "numerical_error"
    assert max(residuals(lp, outcome.x, outcome.y)) < 1e-12


@pytest.mark.parametrize("seed", range(5))
def test_x_is_the_nearest_feasible_point_to_w_at_every_breakpoint(seed):
    lp, pairs = polytope(seed), []
    chosen = settings("npaa-path", lp, distance=100, growth=1)
    assert Walk(lp, Monitor(), chosen, lambda x, w: pairs.append((x, w))).run().status == "converged"
    assert len(pairs) > 5
    for x, w in pairs:
        assert residuals(lp, x).primal < 1e-9
        assert combines(active_normals(lp, x), w - x)
        assert lp.c @ w == pytest.approx(lp.c @ pairs[0][1])
    distances = [np.linalg.norm(w - x) for x, w in pairs]
    assert all(later <= earlier * (1 + 1e-8) for earlier, later in pairwise(distances))


def test_a_hyperplane_that_cuts_the_feasible_set_moves_out():
    lp = polytope(2)
    outcome = run_unprepared("npaa-path", lp, distance=1e-6, growth=1)
    assert outcome.status == "converged"
    assert outcome.x == pytest.approx(run_unprepared("cone", lp).x)


@both
def test_the_iteration_limit_counts_the_records_of_the_history(method):
    monitor = Monitor()
    outcome = run_unprepared(method, polytope(0, 200, 50), monitor, iteration_limit=2)
    assert (outcome.status, len(monitor.history)) == ("iteration_limit", 2)


def test_a_path_that_is_interrupted_returns_a_feasible_point():
    lp, monitor = polytope(3), Monitor()
    outcome = Walk(lp, monitor, settings("npaa-path", lp), lambda x, w: monitor.interrupt()).run()
    assert outcome.status == "interrupted"
    assert residuals(lp, outcome.x).primal < 1e-9


@pytest.mark.parametrize("m", [50, 200, 500])
def test_table_one(m):
    inner, lines, error = npaa_paper.measure(npaa_paper.problem(m, 0))
    assert error <= 1e-10
    assert lines == 1
    assert inner <= npaa_paper.TABLE_I[m][0]


def test_a_cone_is_left_only_when_it_is_of_maximal_volume():
    events = set()
    for seed in range(20):
        lp, trace = polytope(seed, 40, 3), []
        chosen = settings("cone", lp, search=1000)
        Search(lp, Monitor(), chosen, lambda *step, trace=trace: trace.append(step)).run()
        A = lp.A.toarray()
        for (_, x), (event, after) in pairwise(trace):
            cone, new = active_normals(lp, x), active_normals(lp, after)
            consequent = [a for a in A[A @ x > lp.row_upper + 1e-8] if combines(cone, a)]
            assert (event == "replaced") == bool(consequent)
            assert combines(new, -lp.c)
            assert lp.c @ after >= lp.c @ x
            if consequent:
                assert (new == rule_eleven(cone, consequent, -lp.c)).all(axis=1).any()
            events.add(event)
    assert events == {"replaced", "pivoted"}


def rule_eleven(cone, consequent, c):
    gamma = -cone.mean(axis=0)

    def rank(a):
        step = -(a @ gamma) / (a @ a)
        return step > 0 and c @ (gamma + step * a) <= 0, step

    return max(consequent, key=rank)


@pytest.mark.parametrize("family", cone_paper.FAMILIES)
def test_without_step_one_the_cone_method_is_the_textbook_dual_simplex(family):
    for seed in range(5):
        lp = cone_paper.problem(family, seed)
        steps, optimum = cone_paper.dual_simplex(lp)
        assert cone_paper.cone(lp, search=0, pricing="largest") == (steps, 0, pytest.approx(optimum))
        assert cone_paper.cone(lp)[2] == pytest.approx(optimum)
