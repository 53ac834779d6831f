"""psda-classic and psda-projection, beyond the suite that every method passes."""

import re
import tracemalloc
from statistics import median

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.optimize import nnls

import sparselp
from benchmarks.papers import psda as paper
from benchmarks.papers.unprepared import run_unprepared
from sparselp.core.model import LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.core.residuals import residuals
from sparselp.core.tolerances import SUSPICION
from sparselp.first_order._ascent import Ascent
from sparselp.methods.psda_classic._wolfe import Wolfe
from sparselp.methods.psda_classic.sliding import Rules, slides
from sparselp.verify.certificates import proves_infeasible
from tests.problems import INFEASIBLE, SOLVABLE, UNBOUNDED, banded
from tests.verify.proofs import proves_unbounded

BOTH = pytest.mark.parametrize("method", ["psda-classic", "psda-projection"])


@pytest.mark.parametrize("seed", range(8))
def test_wolfe_finds_the_closest_point_again_after_each_move(seed):
    random = np.random.default_rng(seed)
    G = random.normal(size=(20, 70)) * (random.random((20, 70)) < 0.3)
    G[:, 35:] = G[:, :35]  # pairs that differ in height alone
    wolfe = Wolfe(sp.csc_array(G), np.eye(70)[0])
    for _ in range(4):
        heights = random.uniform(0.1, 2, 70)
        wolfe.move(heights)
        state = wolfe.run(1 - 1e-9, 0.0, Monitor())
        V = np.vstack([heights, G])
        weights, _ = nnls(np.vstack([V, np.ones(70)]), np.eye(22)[-1])
        assert state == "separated"
        assert wolfe.point == pytest.approx(V @ weights / weights.sum(), abs=1e-7)
        assert wolfe.point == pytest.approx(V @ wolfe.weights, abs=1e-12)
    assert wolfe.factorizations == 1  # each move updated the factor


@pytest.mark.parametrize("mu", [0.3, 0.8])
def test_the_hyperplane_passes_the_test_and_rotation_lengthens_the_slide(mu):
    case = paper.problem(1, 0)
    polytope, gains = paper.polytope_of(case.lp, case.Q), []
    for _ in range(8):
        assert polytope.wolfe.run(mu, 0.0, Monitor()) == "separated"
        point = polytope.wolfe.point
        beta = polytope.rotate(point, Monitor())
        assert polytope.supports(point).min() >= mu * (point @ point) * (1 - 1e-9)  # (2.1)
        assert beta[0] == point[0]  # (3.1c)
        gains.append(polytope.supports(beta).min() / polytope.supports(point).min())
        polytope.place(polytope.dual_of(beta), deform=True)
        assert polytope.heights.min() == 0  # section 4
    assert min(gains) >= 1 - 1e-9
    assert max(gains) > 1.01


@pytest.mark.parametrize("rotate", [True, False])
@pytest.mark.parametrize("deform", [True, False])
def test_each_variant_slides_up_to_the_optimum(rotate, deform):
    case = paper.problem(2, 0)
    polytope = paper.polytope_of(case.lp, case.Q)
    shape = polytope.heights - polytope.heights[0]
    bounds = [polytope.bound for _ in slides(polytope, Rules(0.8, 1e-18, 0.0, rotate, deform), Monitor())]
    assert bounds == sorted(bounds)
    assert bounds[-1] == pytest.approx(case.optimum, rel=1e-8)
    assert np.allclose(polytope.heights - polytope.heights[0], shape) != deform


def test_the_papers_settings_give_the_papers_figures():
    cases = [paper.problem(table, place) for table in paper.PAPER for place in range(len(paper.SIZES))]
    counts, shares = zip(*(paper.measure(case, 0.8) for case in cases), strict=True)
    assert max(counts) <= 45
    assert median(shares) >= 98
    assert max(paper.to_tolerance(case, 1e-6)[-1] for case in cases) <= 1e-6


def test_epsilon_delta_and_q_are_in_the_users_units():
    case, lines = paper.problem(1, 2), []
    options = {"mu": 0.75, "epsilon": paper.EPSILON, "delta": paper.DELTA, "Q": case.Q}
    early = sparselp.solve(
        case.lp, "psda-classic", presolve=False, crossover=False, options=options, log=lines.append
    )
    count, share = paper.measure(case, 0.75)
    bound = float(re.search(r"no better than (\S+)", "\n".join(lines))[1])
    assert (early.status, early.iterations.outer) == ("iteration_limit", count)
    assert 100 * (1 - (case.optimum - bound) / abs(case.optimum)) == pytest.approx(share, abs=1e-4)
    finished = sparselp.solve(case.lp, "psda-classic", options=options)
    assert finished.status == "optimal"
    assert finished.objective == pytest.approx(case.optimum)


@pytest.mark.parametrize(
    ("lp", "optimum", "Q"),
    [
        (LinearProgram([-1, -1], [[1, -1], [0, 1e-3]], [0, -1], [0, 1]), -2000, 10),  # a false optimum
        (*SOLVABLE["diet"], 1e-3),  # a false "infeasible"
        (*SOLVABLE["product mix"], 1),  # x = 0 is feasible, but its slacks exceed Q
    ],
)
def test_a_q_that_binds_is_enlarged(lp, optimum, Q):
    lines = []
    result = sparselp.solve(
        lp, "psda-classic", presolve=False, crossover=False, options={"Q": Q}, log=lines.append
    )
    assert result.status == "near_optimal"
    assert result.objective == pytest.approx(optimum)
    assert result.bound == pytest.approx(optimum)
    assert any("enlarged" in line for line in lines)


@BOTH
def test_the_method_brings_its_own_certificate(method):
    for lp in INFEASIBLE["rows conflict"], INFEASIBLE["with an improving ray"]:
        outcome = run_unprepared(method, lp)
        assert outcome.status == "infeasible"
        assert proves_infeasible(lp, outcome.ray, SUSPICION)
    for lp in UNBOUNDED["open wedge"], UNBOUNDED["along an equality"]:
        outcome = run_unprepared(method, lp)
        assert outcome.status == "unbounded"
        assert proves_unbounded(lp, outcome.x, outcome.ray, SUSPICION)


@BOTH
def test_a_longer_run_never_returns_a_worse_point(method):
    lp, errors = paper.problem(1, 0).lp, []
    for limit in 1, 2, 3:
        monitor = Monitor()
        outcome = run_unprepared(method, lp, monitor, iteration_limit=limit)
        assert (outcome.status, monitor.iterations.outer) == ("iteration_limit", limit)
        errors.append(max(residuals(lp, outcome.x, outcome.y)))
    assert errors == sorted(errors, reverse=True)


@BOTH
def test_a_stop_is_seen_inside_the_closest_point_routine(method):
    class SecondLook(Monitor):
        looks = 0

        def stopped(self):
            self.looks += 1
            return "time_limit" if self.looks > 1 else None

    monitor = SecondLook()
    assert run_unprepared(method, banded(3000), monitor).status == "time_limit"
    assert monitor.iterations.outer <= 1


def test_the_ascent_meets_the_conditions_of_the_closest_point():
    lp, random = banded(101), np.random.default_rng(1)
    ascent = Ascent(lp.A, lp.row_lower, lp.c, lp.lower, lp.upper, 0.05, 1)
    ascent.t[:], ascent.delta[:] = random.uniform(0.5, 2, 202), random.uniform(0.01, 0.1, 101)
    ascent.anchor[:], ascent.pi[:] = random.random(202), random.normal(size=101)
    ascent.restart(Monitor())
    assert ascent.run(1e-20, 1e-20, 5000, Monitor()) < 1000
    x, y = ascent.x, ascent.y
    assert x == pytest.approx(np.clip(ascent.anchor - ascent.t * (lp.c - lp.A.T @ y), 0, 1), abs=1e-9)
    assert y == pytest.approx(ascent.pi - (lp.A @ x - lp.row_lower) / ascent.delta, abs=1e-6)


def test_threads_change_no_bit():
    lp = banded(4000)
    one, three = (
        run_unprepared("psda-projection", lp, Monitor(threads=k), iteration_limit=4) for k in (1, 3)
    )
    assert one.x.any()
    assert np.array_equal(one.x, three.x)
    assert np.array_equal(one.y, three.y)


def test_projection_takes_memory_in_proportion_to_the_nonzeros():
    lp = banded(5000)
    lp = LinearProgram(
        np.r_[lp.c, 1], sp.hstack([lp.A, np.ones((5000, 1))]), lp.row_lower, lp.row_upper, 0, 1
    )
    monitor = Monitor()
    tracemalloc.start()
    try:
        run_unprepared("psda-projection", lp, monitor, iteration_limit=2)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 200 * lp.A.nnz  # the dense column would give a factor 100 MB
    assert monitor.iterations.factorizations == 0


def test_projection_goes_on_from_a_start():
    lp, settings = paper.problem(1, 1).lp, {"presolve": False, "crossover": False}
    cold = sparselp.solve(lp, "psda-projection", tolerance=1e-9, **settings)
    warm = sparselp.solve(lp, "psda-projection", tolerance=1e-6, start=cold, **settings)
    assert warm.status == "near_optimal"
    assert warm.iterations.outer <= 2 < cold.iterations.outer
