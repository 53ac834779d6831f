"""No attempt spends without bound while another waits, and none is silent for long."""

import threading

import numpy as np
import pytest

import sparselp
from benchmarks.generated import generate
from sparselp.core import monitor as monitors
from sparselp.core.monitor import Monitor
from sparselp.core.result import BASIC, LOWER, Basis, Point
from sparselp.driver import claims, finish
from sparselp.driver.answer import origin
from sparselp.verify import refinement


def test_refinement_that_runs_out_of_work_goes_on_among_the_fallbacks(monkeypatch):
    def slack_vertex(job, *_):
        yield from ()
        m, n = job.model.original.shape
        basis = Basis(np.full(n, LOWER, np.int8), np.full(m, BASIC, np.int8))
        return Point(origin(job.model.original).x, np.zeros(m), basis)

    monkeypatch.setattr(finish, "_vertex", slack_vertex)
    monkeypatch.setattr(claims, "LEAST_REFINEMENT", 0)
    monkeypatch.setattr(refinement, "MOST_CORRECTIONS", 0)
    case, log = generate("optimal", 1, spread=1), []
    result = sparselp.solve(case.lp, "psda", log=log.append)
    assert (result.objective, result.fallback) == (pytest.approx(case.objective), None)
    assert any("plan: more refinement;" in line for line in log)


def test_one_edit_that_makes_pilotnov_infeasible(shared):
    model = sparselp.Model(sparselp.read(shared / "lp/netlib/pilotnov.mps.gz"))
    model.set_row_bounds("LCFW07", 9, 9)
    result = sparselp.solve(model.to_lp())
    assert result.status == "infeasible" and result.work < 1e9


@pytest.mark.parametrize("method", ["auto", "psda", "cold"])
def test_a_second_objective_on_nesm(shared, method):
    lp, rng = sparselp.read(shared / "lp/netlib/nesm.mps.gz"), np.random.default_rng(0)
    model, n = sparselp.Model(lp), lp.shape[1]
    model.add_rows([lp.c], upper=model.solve().objective * (1 + 1e-9))
    model.set_cost(slice(None), rng.random(n) * (rng.random(n) < 0.3))
    result = sparselp.solve(model.to_lp()) if method == "cold" else model.solve(method)
    assert result.objective == pytest.approx(54093.886, rel=1e-6) and result.work < 4e8


def test_a_silent_phase_is_named_in_the_log_by_the_calling_thread_alone(monkeypatch):
    now, log = [0.0], []
    monkeypatch.setattr(monitors.time, "perf_counter", lambda: now[0])
    fork = Monitor(log=log.append).fork(quiet=True)
    with fork.phase("simplex"):
        for now[0] in 1, 3, 5, 6, 8, 10:
            fork.stopped()
        now[0] = 20
        other = threading.Thread(target=fork.stopped)
        other.start()
        other.join()
    assert log == [f"after {seconds} s, simplex is still running" for seconds in (5, 10)]
