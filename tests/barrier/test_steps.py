"""What the driver relies on: the analysis, the forecasts, counted work, and runs that repeat."""

import math

import numpy as np
import pytest
import scipy.sparse as sp

from benchmarks.warm_start import perturbed
from sparselp import FactorTooLarge
from sparselp.barrier import analyse
from sparselp.core.monitor import Monitor
from sparselp.core.result import Point
from sparselp.linalg.symbolic import Symbolic
from sparselp.methods import psda
from tests.barrier.runs import equations, random_equations, run_psda, settings_for
from tests.problems import banded, covering


class Budgeted(Monitor):
    memory = math.inf


def within(memory):
    monitor = Budgeted()
    monitor.memory = memory
    return monitor


def flow_on_a_cube(side):
    """Its factor repays a nested dissection."""
    rng, eye = np.random.default_rng(0), sp.eye_array(side)
    path = sp.eye_array(side, side - 1) - sp.eye_array(side, side - 1, k=-1)
    A = sp.hstack(
        [sp.kron(sp.kron(a, b), c) for a, b, c in [(path, eye, eye), (eye, path, eye), (eye, eye, path)]]
    )
    return equations(rng.random(A.shape[1]), A, A @ rng.random(A.shape[1]))


@pytest.mark.parametrize("warm", [False, True])
@pytest.mark.parametrize("lp", [banded(3000), random_equations(700)], ids=["banded", "dense factor"])
def test_threads_change_neither_a_bit_nor_the_work(lp, warm):
    start = None
    if warm:
        outcome, _ = run_psda(lp)
        lp, start = perturbed(lp, 0.01), Point(outcome.x, outcome.y)
    (one, first), (two, second) = (run_psda(lp, threads, start=start) for threads in (1, 2))
    assert one.status == "converged"
    assert (one.x.tobytes(), one.y.tobytes(), first.work) == (two.x.tobytes(), two.y.tobytes(), second.work)


def test_an_analysis_that_is_handed_in_is_not_repeated():
    lp, planner = covering(0, 400, 3000), Monitor()
    alone, whole = run_psda(lp)
    helped, rest = run_psda(lp, analysis=(analysis := analyse(lp, planner)))
    assert np.array_equal(alone.x, helped.x) and planner.work + rest.work == whole.work
    assert 0 < analysis.factor_work < analysis.step_work


@pytest.mark.parametrize("lp", [covering(0, 400, 3000), banded(3000)], ids=["covering", "banded"])
def test_the_forecasts_are_of_the_right_size(lp):
    monitor = Monitor()
    forecasts = [(monitor.work, forecast) for forecast in psda.steps(lp, monitor, settings_for(lp))]
    assert all(0 < forecast.step <= forecast.remaining for _, forecast in forecasts)
    for done, forecast in forecasts[: len(forecasts) // 2]:
        assert 1 / 5 < forecast.remaining / (monitor.work - done) < 5


def test_a_dissection_is_a_step_of_its_own_and_leaves_the_analysis_as_it_was():
    lp, monitor = flow_on_a_cube(36), Monitor()
    analysis = analyse(lp, monitor)
    greedy, steps = analysis.symbolic.form.work, psda.steps(lp, monitor, settings_for(lp, analysis=analysis))
    dissection, before, start = next(steps), monitor.work, next(steps)
    assert 1 / 3 < dissection.step / (monitor.work - before) < 3
    assert start.step - analysis.symbolic.setup_work < 0.9 * greedy
    assert analysis.symbolic.form.work == greedy and monitor.iterations.factorizations == 0


@pytest.mark.parametrize(("memory", "has_graph"), [(2e6, True), (1e4, False)])
def test_only_the_run_refuses_a_factor_beyond_the_budget(memory, has_graph):
    lp = random_equations(900)
    analysis = analyse(lp, within(memory))
    assert analysis.factor_bytes > memory and math.isfinite(analysis.factor_bytes) == has_graph
    with pytest.raises(FactorTooLarge, match="memory budget"):
        psda.run(lp, within(memory), settings_for(lp, analysis=analysis))


def test_a_graph_beyond_the_indices_is_not_blamed_on_memory():
    with pytest.raises(FactorTooLarge, match="32-bit indices"):
        Symbolic(None, None, None).form_within(1e12)


def test_a_stop_during_the_analysis_ends_the_run():
    lp = random_equations(100)
    assert psda.run(lp, Monitor(time_limit=0), settings_for(lp)).status == "time_limit"
