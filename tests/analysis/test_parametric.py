"""Parametric analysis, against HiGHS at points along the way."""

import threading

import numpy as np
import pytest

from sparselp import InputError, LinearProgram, Model, parametric
from sparselp.core.model import derive
from tests.analysis.peer import highs_optimum, tied

INF = np.inf
WORKSHOP = LinearProgram(
    [70, 50], [[4, 3], [2, 1]], None, [240, 100], maximize=True,
    row_names=["carpentry", "painting"], column_names=["tables", "chairs"],
)  # fmt: skip


def moved(lp, kind, d, t):
    if kind == "cost":
        return derive(lp, c=lp.c + t * d)
    return derive(lp, row_lower=lp.row_lower + t * d, row_upper=lp.row_upper + t * d)


def check(lp, kind, d, interval):
    """A convex function that meets a chord at both ends and in the middle is that chord."""
    found = parametric(lp, **{kind: d}, interval=interval)
    ts, zs, slopes = found.breakpoints, found.objectives, found.slopes

    def at(t):
        return highs_optimum(moved(lp, kind, d, t))

    if not len(ts):
        verdicts = [at(t) for t in np.linspace(*np.clip(interval, -9, 9), 7)]
        assert found.status in verdicts and set(verdicts) <= {"infeasible", "unbounded"}
        return found
    assert (
        (np.diff(ts) > 1e-9).all() and (np.abs(np.diff(slopes)) > 1e-9).all() and len(slopes) == len(ts) - 1
    )
    for t, z in zip(ts[np.isfinite(ts)], zs[np.isfinite(ts)], strict=True):
        assert at(t) == pytest.approx(z, abs=1e-7)
    for a, b, slope in zip(ts, ts[1:], slopes, strict=False):
        a = min(b, 0) - 1e3 if a == -INF else a
        b = max(a, 0) + 1e3 if b == INF else b
        assert [at((a + b) / 2) - at(a), at(b) - at(a)] == pytest.approx(
            [slope * (b - a) / 2, slope * (b - a)], abs=1e-6
        )
    for k, sign, status in (0, -1, found.status_before), (-1, 1, found.status):
        assert ts[k] == interval[k] if status == "optimal" else at(ts[k] + sign * 1e-3) == status
    return found


@pytest.mark.parametrize("kind", ["cost", "rhs"])
def test_degenerate_models_in_both_senses(kind):
    outcomes = []
    for seed in range(48):
        lp, rng = tied(seed)
        d = rng.integers(-3, 4, lp.shape[kind == "cost"]) / rng.choice([1, 3])
        outcomes.append(check(lp, kind, d, [(0, 1), (-INF, INF), (-2, INF)][seed % 3]))
    assert {found.status for found in outcomes} >= {
        "optimal",
        "unbounded" if kind == "cost" else "infeasible",
    }
    assert max(len(found.breakpoints) for found in outcomes) >= 5


def test_the_price_of_tables():
    found = parametric(Model(WORKSHOP), cost={"tables": 1}, interval=(-INF, INF))
    assert found.breakpoints == pytest.approx([-INF, 200 / 3 - 70, 30, INF])
    assert found.objectives == pytest.approx([4000, 4000, 5000, INF])
    assert (found.slopes.tolist(), found.status) == (pytest.approx([0, 30, 50]), "optimal")


def test_hours_of_painting_until_there_are_none():
    found = parametric(WORKSHOP, rhs={"painting": -1}, interval=(-50, INF))
    assert found.breakpoints == pytest.approx([-50, -20, 20, 100])
    assert found.objectives == pytest.approx([4200, 4200, 4000, 0])
    assert (found.status_before, found.status) == ("optimal", "infeasible")


def test_a_cost_that_cancels_at_the_end_of_the_domain():
    found = parametric(LinearProgram([0.3], lower=1), cost=[-0.1], interval=(0, 10))
    assert (found.breakpoints.tolist(), found.status) == (pytest.approx([0, 3]), "unbounded")


def test_a_bound_of_1e20_is_none():
    found = parametric(LinearProgram([1], upper=1e20), cost=[-1], interval=(0, INF))
    assert (found.breakpoints.tolist(), found.status) == ([0, 1], "unbounded")


def test_a_single_point():
    lp = LinearProgram([1], [[1]], 0, 0, lower=1, upper=1)
    for interval in (-INF, INF), (1 / 3, 1 / 3):
        found = parametric(lp, rhs=[3], interval=interval)
        assert [*found.breakpoints, *found.objectives, *found.slopes] == pytest.approx([1 / 3, 1])


def test_a_stop_keeps_the_pieces_so_far():
    stop = threading.Event()
    found = parametric(WORKSHOP, rhs=[0, -1], interval=(-50, 90), stop=stop, log=lambda line: stop.set())
    assert found.status == "interrupted" and found.breakpoints == pytest.approx([-50, -20])
    assert parametric(WORKSHOP, rhs=[0, -1], time_limit=0).status == "time_limit"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "one direction"),
        ({"cost": [1, 1], "rhs": [1, 1]}, "one direction"),
        ({"cost": [1]}, r"cost has shape \(1,\)"),
        ({"rhs": {"glue": 1}}, "no row 'glue'"),
        ({"rhs": [1, np.nan]}, "finite"),
        ({"cost": [1, 1], "interval": (1, 0)}, "the lower first"),
        ({"cost": [1, 1], "crossover": False}, "setting of one solve"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(InputError, match=message):
        parametric(WORKSHOP, **arguments)
