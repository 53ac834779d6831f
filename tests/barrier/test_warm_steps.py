"""The start of a warm run, and the bold steps that follow it."""

from types import SimpleNamespace

import numpy as np
import pytest

import sparselp
from benchmarks.generated import generate
from benchmarks.warm_start import perturbed
from sparselp.barrier import Routine, routine
from sparselp.barrier.form import SortedForm
from sparselp.barrier.start import MIDWAY, warm_start
from sparselp.core.method import Settings
from sparselp.core.monitor import Monitor
from sparselp.core.result import Point
from sparselp.core.scaling import Scaling
from sparselp.driver import method
from tests.problems import banded, covering, planted


def optimum(lp):
    result = sparselp.solve(lp, "psda")
    return Point(result.x, result.row_duals)


def steps(lp, start, bold=True, threads=1):
    """The routine after each step."""
    settings = Settings(1e-8, {}, lambda x, y: True, Scaling.identity(lp), start=start)
    run = Routine(lp, Monitor(threads=threads), settings)
    run._is_bold &= bold
    while run.outcome is None:
        run.close_in(np.inf, run.delta(), 0.0)
        run.pi[:] = run.y
        yield run
    assert run.outcome.status == "converged"


@pytest.mark.parametrize("midway", [False, True])
@pytest.mark.parametrize("size", [0, 1e-9, 1, 1e9])
def test_any_point_gives_a_start_inside_the_bounds(size, midway):
    for seed in range(10):
        lp, rng = planted((15, 30, 0.3, 0.4), seed)[0], np.random.default_rng(seed)
        form, point = SortedForm(lp), Point(*(size * rng.normal(size=k) for k in lp.shape[::-1]))
        x, _, s, z = warm_start(form, point, dict.fromkeys(MIDWAY if midway else (), point))
        assert np.isfinite(s * z).all() and min(s.min(), z.min()) > 0
        assert np.array_equal(x[: form.bounded], form.lower + s[: form.bounded])


@pytest.mark.parametrize("lp", [covering(0, 400, 3000), banded(600)], ids=["one-sided", "boxed"])
def test_a_step_that_crosses_bounds_ends_inside_them(lp):
    changed, crossings = perturbed(lp, 0.1), 0
    for run in steps(changed, optimum(lp)):
        point, form = run._barrier, run._form
        crossings += point.overstepped
        assert min(point.s.min(), point.z.min()) > 0
        assert point.x[: form.bounded] == pytest.approx(form.lower + point.s[: form.bounded], abs=1e-12)
    assert crossings >= 3 and run.objective == pytest.approx(sparselp.solve(changed).objective, rel=1e-7)


def test_bold_steps_are_fewer():
    counts = np.zeros(2)
    for seed in range(3):
        lp = covering(seed, 400, 6000)
        changed, start = perturbed(lp, 0.1), optimum(lp)
        counts += [len(list(steps(changed, start, bold))) for bold in (True, False)]
    assert counts[0] < 0.9 * counts[1]


def test_threads_do_not_change_them():
    lp = banded(3000)
    changed, start = perturbed(lp, 0.1), optimum(lp)
    one, three = (list(steps(changed, start, threads=threads))[-1] for threads in (1, 3))
    assert one.x.tobytes() == three.x.tobytes()


def test_a_cold_run_crosses_no_bound():
    assert not any(run._barrier.overstepped for run in steps(covering(0, 400, 3000), None))


def test_a_run_that_gets_no_further_stops_crossing(monkeypatch):
    monkeypatch.setattr(routine, "BOLD_PATIENCE", 0)
    lp = covering(0, 400, 3000)
    first, *later = (run._barrier.overstepped for run in steps(perturbed(lp, 0.1), optimum(lp)))
    assert first and not any(later)


@pytest.mark.parametrize("tolerance", [None, 1e-7])
def test_only_the_default_tolerance_is_eased_for_crossover(monkeypatch, tolerance):
    """The measures are made to say that a residual of 1e-6 never goes, and the user's model to agree."""
    lp = covering(0, 100, 300)
    start, measure = optimum(lp), Routine._measure

    def stuck(run):
        now = measure(run)
        run.measures = SimpleNamespace(**{key: getattr(now, key) for key in dir(now) if key[0] != "_"})
        run.measures.residual = max(now.residual, 1e-6)
        return now

    monkeypatch.setattr(Routine, "_measure", stuck)
    monkeypatch.setattr(method, "_acceptance", lambda *_, **__: lambda x, y: False)
    sparselp.solve(perturbed(lp, 0.1), "psda", start=start, tolerance=tolerance, log=(log := []).append)
    assert any("led nowhere" in line or "missed" in line for line in log) == (tolerance is not None)


@pytest.mark.parametrize("kind", ["optimal", "degenerate", "rank-deficient", "infeasible", "unbounded"])
def test_a_wild_start_changes_no_verdict(kind):
    for seed in range(15):
        case, rng = generate(kind, seed, 1e2), np.random.default_rng(seed)
        start = Point(*(10.0 ** rng.integers(-3, 4) * rng.normal(size=k) for k in case.lp.shape[::-1]))
        result = sparselp.solve(case.lp, "psda", start=start)
        assert (result.status, result.fallback) == (case.status, None)
        if case.status == "optimal":
            assert result.objective == pytest.approx(case.objective, rel=1e-8, abs=1e-8)
