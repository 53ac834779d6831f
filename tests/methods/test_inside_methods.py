"""`isometric` and `rebound`: their papers' examples, their geometry, and LPs that have no interior."""

from collections import Counter

import numpy as np
import pytest
from scipy.optimize import linprog

from benchmarks.papers import isometric as isometric_paper
from benchmarks.papers import rebound as rebound_paper
from benchmarks.papers.unprepared import run_unprepared
from sparselp import InputError, LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.core.residuals import residuals
from sparselp.verify.certificates import improving_ray, infeasibility_ray
from tests.problems import degenerate
from tests.verify.proofs import proves_unbounded

both = pytest.mark.parametrize("method", ["isometric", "rebound"])


def solved(example):
    method = isometric_paper.method_for(example)
    outcome = method.run()
    assert outcome.status == "converged"
    return outcome.x, (method.walk.steps, method.cycles)


@pytest.mark.parametrize("start", [0.9, 0.0])
def test_isometric_solves_the_hilbert_system_within_1e_8(start):
    example = isometric_paper.hilbert(start)
    x, _ = solved(example)
    assert np.abs(example.lp.A @ (x - 1)).max() <= 1.002e-8  # the tolerance of 1e-12 is relative


@pytest.mark.parametrize(("n", "counts"), [(6, (15, 6)), (7, (18, 6)), (8, (25, 8))])
def test_isometric_takes_the_papers_iterations_and_cycles_on_klee_minty(n, counts):
    x, taken = solved(isometric_paper.klee_minty(n))
    assert x / 100.0 ** (n - 1) == pytest.approx(np.eye(n)[-1], abs=1e-12)
    assert taken == counts


@pytest.mark.parametrize(("widened", "optimum"), [(True, 452.2499992), (False, 452.25)])
def test_isometric_finds_the_papers_cutting_plan(widened, optimum):
    x, _ = solved(isometric_paper.cutting_stock(widened))
    assert len(x) == 37
    assert x.sum() == pytest.approx(optimum, abs=1e-9)
    assert x[x > 1e-9] == pytest.approx([13.325, 36.125, 34.225, 58.925, 57.025, 55.125, 197.5], abs=1e-5)


@pytest.mark.parametrize("theta2", [0.5, 0.0])
def test_isometric_stays_inside_and_crosses_on_the_level(theta2):
    lp = rebound_paper.random_lp(0, 8, 40)
    method = isometric_paper.method_for(isometric_paper.Example(lp, 0.0, (0.8, theta2, 1.0)))
    trail = method.walk.trail = [method.walk.x]
    assert method.run().status == "converged"
    assert all((lp.A @ x < lp.row_upper).all() for x in trail[:-1])
    changes = np.diff(np.array(trail) @ lp.c)
    level = np.abs(changes) < 1e-12
    assert (changes[~level] < 0).all()
    assert level[1:16:2].all() if theta2 else not level.any()


@pytest.mark.parametrize("options", [rebound_paper.PAPER, {}], ids=["paper", "defaults"])
def test_rebound_solves_100_variables_and_500_constraints_to_the_vertex(options):
    lp = rebound_paper.random_lp(0)
    outcome = rebound_paper.method_for(lp, options).run()
    assert outcome.status == "converged"
    assert residuals(lp, outcome.x, outcome.y).within(1e-10)
    assert np.count_nonzero(np.abs(lp.A @ outcome.x - lp.row_upper) < 1e-9) == 100


def test_rebound_retreats_at_one_angle_and_dips_until_it_grazes_a_surface():
    lp = rebound_paper.random_lp(1, 6, 30)
    method = rebound_paper.method_for(lp, rebound_paper.PAPER)
    walk, up = method.walk, lp.c / np.linalg.norm(lp.c)
    while len(walk.recorded) < 5:
        assert method.bounce(walk.resolve(lp.c)) is None
    v = method.direction(walk.resolve(lp.c))
    normals = np.array([walk.surfaces.normal(i) for i in walk.recorded])
    in_plane = normals - np.outer(normals @ up, up)
    cosines = in_plane @ v / np.linalg.norm(in_plane, axis=1)
    assert cosines.min() > 0
    assert cosines == pytest.approx(np.full(5, cosines[0]))
    assert v @ lp.c < 0
    assert (normals @ v).min() == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize("share", [0.9, 0.3])
def test_rebound_covers_its_share_of_the_way(share):
    lp = LinearProgram([-1.0, 0.0], [[1.0, 0.0]], row_upper=10.0, lower=None)
    method = rebound_paper.method_for(lp, {"first_step": share})
    trail = method.walk.trail = []
    method.run()
    assert trail[0] == pytest.approx([10 * share, 0], rel=0.03)


def test_rebound_never_recrosses_a_surface_on_its_way_in():
    lp = rebound_paper.random_lp(2, 10, 50)
    method = rebound_paper.method_for(lp, {}, start=np.full(10, 30.0))
    trail = method.walk.trail = [method.walk.x]
    assert method.run().status == "converged"
    violated = np.array([lp.A @ x > lp.row_upper + 1e-9 for x in trail])
    assert violated[0].sum() > 10
    assert not (violated[1:] & ~violated[:-1]).any()


@both
def test_inequalities_that_leave_no_interior_get_duals_of_the_right_sign(method):
    """x₁ + x₂ ≤ 2 with x₁, x₂ ≥ 1 fixes both, and x₃ ≥ x₄ ≥ x₅ ≥ x₃ ties the others."""
    A = [[1, 1, 0, 0, 0], [0, 0, 1, -1, 0], [0, 0, 0, 1, -1], [0, 0, -1, 0, 1], [1, 0, 1, 1, 1]]
    lp = LinearProgram([-3, 2, 1, -4, 1], A, [-np.inf, 0, 0, 0, 0], [2, None, None, None, 7], [1, 1, 0, 0, 0])
    outcome = run_unprepared(method, lp)
    assert outcome.status == "converged"
    assert outcome.x == pytest.approx([1, 1, 2, 2, 2], abs=1e-7)
    assert residuals(lp, outcome.x, outcome.y).within(1e-8)


@both
def test_every_ending_is_proved_on_awkward_lps(method):
    endings = Counter()
    for seed in range(120):
        lp, monitor = degenerate(seed, 12), Monitor()
        outcome = run_unprepared(method, lp, monitor)
        endings[outcome.status] += 1
        if outcome.status == "infeasible":
            assert infeasibility_ray(lp, outcome.ray) is not None
        elif outcome.status == "unbounded":
            assert proves_unbounded(lp, outcome.x, improving_ray(lp, outcome.ray))
        else:
            assert outcome.status == "converged"
            assert residuals(lp, outcome.x, outcome.y).within(1e-8)
            assert monitor.history[-1].objective == pytest.approx(lp.c @ outcome.x)
            assert monitor.bound is None or monitor.bound <= lp.c @ outcome.x + 1e-6
    assert min(endings[ending] for ending in ("converged", "infeasible", "unbounded")) >= 5


@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("isometric", {"theta1": 1, "theta2": 0}),
        ("isometric", {"theta1": 0.3, "theta2": 0.9, "theta3": 0.001}),
        ("rebound", {"first_step": 0.99, "last_step": 0.2, "repeats": 1}),
        ("rebound", {"steepen": 1000, "forget": "oldest"}),
    ],
)
def test_other_options_reach_the_same_optimum(method, options):
    shape = rebound_paper.random_lp(3, 10, 40)
    lp = LinearProgram(shape.c, shape.A, row_upper=shape.row_upper + shape.A @ np.full(10, 9.0), lower=None)
    outcome = run_unprepared(method, lp, **options)
    assert outcome.status == "converged"
    assert lp.c @ outcome.x == pytest.approx(linprog(lp.c, lp.A, lp.row_upper, bounds=(None, None)).fun)


@pytest.mark.parametrize(("method", "name"), [("isometric", "theta2"), ("rebound", "first_step")])
def test_a_step_onto_the_boundary_is_refused(method, name):
    with pytest.raises(InputError, match=name):
        run_unprepared(method, rebound_paper.random_lp(0, 2, 6), **{name: 1})


@both
def test_the_iteration_limit_returns_a_feasible_point_that_has_gained(method):
    lp, monitor = rebound_paper.random_lp(4, 40, 200), Monitor()
    outcome = run_unprepared(method, lp, monitor, iteration_limit=2)
    assert (outcome.status, monitor.iterations.outer) == ("iteration_limit", 2)
    assert residuals(lp, outcome.x).primal == 0
    assert lp.c @ outcome.x <= monitor.history[0].objective < 0
