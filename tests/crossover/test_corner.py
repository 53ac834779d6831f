"""Newton steps to a corner of a face that is too large for pushes."""

import numpy as np
import pytest
import scipy.sparse as sp

import sparselp
from sparselp.core.model import LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.core.residuals import residuals
from sparselp.crossover import corner as module
from sparselp.crossover.corner import corner
from tests.checks import assert_basic_solution
from tests.crossover.test_crossover import cross


def crowded():
    """A feasibility problem whose bases have dense inverses, and a monitor that has seen a cheap factor."""
    rng, lines = np.random.default_rng(0), []
    A, x = sp.random(300, 1500, 0.03, random_state=0), rng.uniform(0.2, 0.8, 1500)
    monitor = Monitor(log=lines.append)
    monitor.foresee(1e7)
    return LinearProgram(np.zeros(1500), A, A @ x, A @ x, upper=1), x, monitor, lines


def test_newton_steps_find_a_corner_of_a_crowded_face():
    lp, x, monitor, lines = crowded()
    vertex = cross(lp, x, np.zeros(300), monitor)
    assert vertex.optimal and residuals(lp, vertex.point.x, vertex.point.y).within(1e-9)
    assert_basic_solution(lp, vertex.point)
    assert any("Newton steps" in line for line in lines) and monitor.iterations.factorizations
    assert monitor.iterations.pushes < 600 and not monitor.history
    assert np.array_equal(cross(lp, x, np.zeros(300), crowded()[2]).point.x, vertex.point.x)


def test_the_pushes_go_on_if_the_newton_steps_fail(monkeypatch):
    monkeypatch.setattr("sparselp.crossover.corner.MOST_CLOSINGS", 1)
    lp, x, monitor, _ = crowded()
    assert cross(lp, x, np.zeros(300), monitor).optimal
    assert monitor.iterations.factorizations and monitor.iterations.pushes > 600


def packing(nodes, edges, layers, demands):
    """A tall feasibility problem and a point inside it: layers of node packings that meet demands."""
    rng, each = np.random.default_rng(0), np.arange(edges)
    tails = rng.integers(0, nodes, edges)
    heads = (tails + rng.integers(1, nodes, edges)) % nodes
    ends = sp.coo_array((np.ones(2 * edges), (np.r_[each, each], np.r_[tails, heads])), shape=(edges, nodes))
    supply, x = sp.random(demands, nodes * layers, 0.1, random_state=1), np.full(nodes * layers, 0.3)
    A = sp.vstack([sp.kron(sp.identity(layers), ends), supply])
    lower = np.r_[np.full(edges * layers, -np.inf), 0.6 * (supply @ x)]
    upper = np.r_[np.ones(edges * layers), np.full(demands, np.inf)]
    return LinearProgram(np.zeros(len(x)), A, lower, upper, upper=1), x


def assert_is_a_corner(lp, x):
    monitor = Monitor()
    vertex = cross(lp, x, np.zeros(lp.shape[0]), monitor)
    assert vertex.optimal and np.allclose(vertex.point.x, x, atol=1e-4)
    assert monitor.iterations.pushes < 10


def sizes_left(lines):
    return [int(line.split()[2]) for line in lines if line.startswith("presolve leaves")]


def test_a_dive_finishes_a_tall_face_on_a_small_part_of_it():
    (lp, x), lines = packing(20, 90, 12, 25), []
    assert_is_a_corner(lp, corner(lp, x, Monitor(log=lines.append)))
    assert sizes_left(lines)[-1] < lp.shape[0] / 2


def test_a_face_that_is_not_tall_has_no_dive():
    lp, x, monitor, lines = crowded()
    assert_is_a_corner(lp, corner(lp, x, monitor))
    assert not sizes_left(lines)


@pytest.mark.parametrize("sure", [1e-9, 0.02, 0.1, 1e9], ids=["all", "most", "many", "none"])
def test_a_dive_that_fixes_too_much_or_too_little_is_made_up_for(monkeypatch, sure):
    monkeypatch.setattr(module, "SURE", sure)
    lp, x = packing(20, 90, 12, 25)
    assert_is_a_corner(lp, corner(lp, x, Monitor()))


def test_steps_on_an_empty_face_end_soon():
    """x + y, y + z and x + z reach at most 1, so their sum cannot reach 1.6. No one row shows it."""
    A = [[1, 1, 0], [0, 1, 1], [1, 0, 1], [1, 1, 1]]
    lp, monitor = LinearProgram([1, 2, 3], A, [-np.inf] * 3 + [1.6], [1, 1, 1, np.inf]), Monitor()
    prepared = module.prepare(module.sanitise(lp), monitor, False)
    assert module._approach(prepared, 1e-8, None, monitor, may_be_empty=True) is None
    assert monitor.iterations.factorizations < 15


def test_a_stop_leaves_the_point_as_it_is():
    lp, x = packing(20, 90, 12, 25)
    monitor = Monitor(log=lambda line: line.startswith("presolve leaves") and monitor.interrupt())
    assert corner(lp, x, monitor) is x


def test_the_steps_keep_the_order_of_the_methods_factor():
    lines = []
    result = sparselp.solve(packing(50, 250, 75, 150)[0], "psda", log=lines.append)
    assert result.status == "optimal" and result.fallback is None
    assert "Newton steps" in lines[lines.index("the factor keeps its order") - 1]
