"""The start of a warm run, and the reflecting steps that follow it."""

import numpy as np
import pytest

import sparselp
from benchmarks.generated import generate
from benchmarks.warm_start import perturbed
from sparselp.barrier import Routine, prepare
from sparselp.barrier.constants import STORED_GAPS
from sparselp.barrier.form import SortedForm
from sparselp.barrier.iterate import Iterate
from sparselp.barrier.start import warm_start
from sparselp.core.method import Settings, complete
from sparselp.core.monitor import Monitor
from sparselp.core.result import Point
from sparselp.core.scaling import Scaling
from tests.barrier.runs import run_psda
from tests.problems import banded, covering, planted


def optimum(lp):
    result = sparselp.solve(lp, "psda")
    return Point(result.x, result.row_duals)


def steps(lp, start):
    """The routine after each step."""
    settings = Settings(1e-8, {}, lambda x, y: True, Scaling.identity(lp), start=start)
    run = Routine(lp, Monitor(), complete(prepare(lp, Monitor(), settings)))
    while run.outcome is None:
        run.close_in(np.inf, run.delta(), 0.0)
        run.pi[:] = run.y
        yield run
    assert run.outcome.status == "converged"


@pytest.mark.parametrize("stored", [False, True])
@pytest.mark.parametrize("size", [0, 1e-9, 1, 1e9])
def test_any_point_gives_a_start_inside_the_bounds(size, stored):
    for seed in range(10):
        lp, rng = planted((15, 30, 0.3, 0.4), seed)[0], np.random.default_rng(seed)
        form, point = SortedForm(lp), Point(*(size * rng.normal(size=k) for k in lp.shape[::-1]))
        x, _, s, z = warm_start(form, point, dict.fromkeys(STORED_GAPS if stored else (), point))
        assert np.isfinite(s * z).all() and min(s.min(), z.min()) > 0
        assert np.array_equal(x[: form.bounded], form.lower + s[: form.bounded])


@pytest.mark.parametrize("lp", [covering(0, 400, 3000), banded(600)], ids=["one-sided", "boxed"])
def test_a_step_that_crosses_bounds_ends_inside_them(lp):
    changed, crossings = perturbed(lp, 0.1), 0
    for run in steps(changed, optimum(lp)):
        point, form = run._iterate.point, run._iterate.form
        crossings += point.reflected
        assert min(point.s.min(), point.z.min()) > 0
        assert point.x[: form.bounded] == pytest.approx(form.lower + point.s[: form.bounded], abs=1e-12)
    assert crossings >= 3 and run.objective == pytest.approx(sparselp.solve(changed).objective, rel=1e-7)


@pytest.mark.parametrize(("columns", "crosses"), [(1500, False), (6000, True)])
def test_a_cold_run_crosses_bounds_only_if_they_are_many(columns, crosses):
    assert any(run._iterate.point.reflected for run in steps(covering(0, 400, columns), None)) == crosses


def test_a_cold_run_whose_crossing_steps_fail_starts_again(monkeypatch):
    lp, lines, step = covering(0, 200, 6000), [], Iterate.step
    monkeypatch.setattr(Iterate, "step", lambda self, *given: not given[-1] and step(self, *given))
    assert run_psda(lp, log=lines.append)[0].status == "converged"
    assert sum("starts again" in line for line in lines) == 1


@pytest.mark.parametrize("kind", ["optimal", "degenerate", "rank-deficient", "infeasible", "unbounded"])
def test_a_wild_start_changes_no_verdict(kind):
    for seed in range(15):
        case, rng = generate(kind, seed, 1e2), np.random.default_rng(seed)
        start = Point(*(10.0 ** rng.integers(-3, 4) * rng.normal(size=k) for k in case.lp.shape[::-1]))
        result = sparselp.solve(case.lp, "psda", start=start)
        assert (result.status, result.fallback) == (case.status, None)
        if case.status == "optimal":
            assert result.objective == pytest.approx(case.objective, rel=1e-8, abs=1e-8)
