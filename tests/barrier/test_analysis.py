"""What is known of the factor before it is made, and how soon a hopeless one is given up."""

import math

import numpy as np
import pytest
import scipy.sparse as sp

from sparselp.barrier import analyse, estimate
from sparselp.core.monitor import Monitor
from tests.barrier.runs import equations, random_equations


def flow(tails, heads):
    arcs = np.arange(len(tails))
    A = sp.csc_array((np.repeat([1.0, -1.0], len(arcs)), (np.r_[tails, heads], np.r_[arcs, arcs])))
    return equations(np.ones(len(arcs)), A, np.zeros(A.shape[0]))


def on_a_tree(n=30_000):
    return flow(np.arange(1, n), (np.arange(1, n) - 1) // 3)


def on_a_cube(side=20):
    line = sp.eye_array(side, k=1)
    return flow(*sp.kronsum(sp.kronsum(line, line), line, format="csr").nonzero())


def with_hubs(n=20_000):
    return flow(np.tile(np.arange(n), 3), n + np.random.default_rng(0).integers(200, size=3 * n))


@pytest.mark.parametrize("draw", [on_a_tree, on_a_cube, with_hubs, lambda: random_equations(3000)])
def test_the_estimate_is_right_to_an_order_of_magnitude_and_cheaper_than_the_analysis(draw):
    lp, quick, slow = draw(), Monitor(), Monitor()
    rough, exact = estimate(lp, quick), analyse(lp, slow)
    for name in "factor_bytes", "peak_bytes", "step_work":
        assert 0.1 < getattr(rough, name) / getattr(exact, name) < 10
    assert quick.work < slow.work


def test_a_stopped_estimate_is_infinite():
    assert estimate(on_a_tree(300_000), Monitor(time_limit=0)).factor_work == math.inf


@pytest.mark.parametrize(("memory", "factor_limit"), [(5e6, math.inf), (None, 1e6)])
def test_a_hopeless_factor_is_given_up_early(memory, factor_limit):
    lp, whole, limited = random_equations(6000), Monitor(), Monitor(memory_limit=memory)
    assert analyse(lp, whole).factor_bytes > 2e7
    found = analyse(lp, limited, factor_limit=factor_limit)
    assert found.peak_bytes == math.inf and not found.is_unfinished
    assert limited.work < whole.work / 2


def test_an_analysis_keeps_to_its_own_limit_and_leaves_the_monitor_running():
    lp, monitor = random_equations(6000), Monitor()
    assert analyse(lp, monitor, work_limit=1e6).is_unfinished
    assert 1e6 < monitor.work < 5e6 and not monitor.stopped()
    assert analyse(lp, monitor, work_limit=1e12).factor_work == analyse(lp, Monitor()).factor_work
