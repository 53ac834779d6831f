"""Conflicts, repairs and rays, checked with SciPy's solver."""

import os
import signal
import threading

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.optimize import Bounds, LinearConstraint, milp

from sparselp import InputError, LinearProgram, explain, read, solve
from sparselp.analysis import conflict
from sparselp.core.model import derive
from tests.problems import INFEASIBLE, SOLVABLE, UNBOUNDED, covering, degenerate, inf, reducible, rescaled

FIELDS = {
    ("column", "lower"): "lower",
    ("column", "upper"): "upper",
    ("row", "lower"): "row_lower",
    ("row", "upper"): "row_upper",
}


def scipy_solve(lp, cost=None):
    cost = np.zeros(lp.shape[1]) if cost is None else cost
    rows, bounds = LinearConstraint(lp.A, lp.row_lower, lp.row_upper), Bounds(lp.lower, lp.upper)
    return milp(cost, constraints=rows, bounds=bounds, options={"presolve": False})


def with_limits(lp, limits, alone):
    """The model with these limits, and with its others unless they are to stand `alone`."""
    ends = {field: getattr(lp, field).copy() for field in FIELDS.values()}
    if alone:
        ends = {field: np.full(len(end), -inf if "lower" in field else inf) for field, end in ends.items()}
    for limit in limits:
        ends[FIELDS[limit.kind, limit.side]][limit.index] = limit.value
    return derive(lp, **ends)


def can_hold(lp, limits):
    return scipy_solve(with_limits(lp, limits, alone=True)).success


def least_change(lp):
    (m, n), identity = lp.shape, sp.eye_array(lp.shape[0])
    A, cost = sp.hstack([lp.A, identity, -identity]), np.r_[np.zeros(n), np.ones(2 * m)]
    bounds = np.r_[lp.lower, np.zeros(2 * m)], np.r_[lp.upper, np.full(2 * m, inf)]
    return scipy_solve(LinearProgram(cost, A, lp.row_lower, lp.row_upper, *bounds), cost).fun


def check_infeasible(lp, found):
    members = found.conflict
    assert (found.status, found.minimal) == ("infeasible", True)
    assert all(getattr(lp, FIELDS[m.kind, m.side])[m.index] == m.value for m in members)
    assert not can_hold(lp, members)
    assert all(can_hold(lp, members[:k] + members[k + 1 :]) for k in range(len(members)))

    repaired = with_limits(lp, found.repair, alone=False)
    values = np.r_[found.x, lp.A @ found.x]
    assert (np.r_[lp.lower, repaired.row_lower] <= values + 1e-9).all()
    assert (values - 1e-9 <= np.r_[lp.upper, repaired.row_upper]).all()
    assert found.total_change == pytest.approx(least_change(lp))
    assert solve(repaired).status in ("optimal", "unbounded")


def check_unbounded(lp, found):
    ray = np.zeros(lp.shape[1])
    ray[[column.index for column in found.runaway]] = [column.rate for column in found.runaway]
    assert (found.status, found.conflict, found.repair) == ("unbounded", [], [])
    assert (lp.c @ ray > 0) if lp.maximize else (lp.c @ ray < 0)
    far = found.x + 1e4 * ray
    values = np.r_[far, lp.A @ far]
    assert (np.r_[lp.lower, lp.row_lower] <= values + 1e-6).all()
    assert (values - 1e-6 <= np.r_[lp.upper, lp.row_upper]).all()
    rows = [row.index for row in found.loose_rows]
    assert rows == np.flatnonzero(abs(lp.A) @ abs(ray)).tolist()
    assert [row.rate for row in found.loose_rows] == pytest.approx((lp.A @ ray)[rows], abs=1e-9)


def over_budget(lp, share=0.01):
    """The model, asked to beat its own optimum."""
    budget = solve(lp).objective * (1 - share)
    A = sp.vstack([lp.A, sp.csr_array(lp.c[None])])
    return LinearProgram(lp.c, A, np.r_[lp.row_lower, -inf], np.r_[lp.row_upper, budget], lp.lower, lp.upper)


@pytest.mark.parametrize("lp", INFEASIBLE.values(), ids=INFEASIBLE)
def test_infeasible(lp):
    check_infeasible(lp, explain(lp))


@pytest.mark.parametrize("lp", UNBOUNDED.values(), ids=UNBOUNDED)
def test_unbounded(lp):
    check_unbounded(lp, explain(lp))


@pytest.mark.parametrize("searched_whole", [conflict.SEARCHED_WHOLE, 0], ids=["whole", "support"])
def test_random_models(searched_whole, monkeypatch):
    monkeypatch.setattr(conflict, "SEARCHED_WHOLE", searched_whole)
    checks, seen = {"infeasible": check_infeasible, "unbounded": check_unbounded}, []
    for seed in range(20):
        for lp in degenerate(3 * seed), reducible(seed, solvable=False):
            found = explain(lp)
            seen.append(found.status)
            if found.status != "optimal":
                checks[found.status](lp, found)
    assert min(map(seen.count, checks)) >= 5


@pytest.mark.parametrize("seed", range(4))
def test_units_do_not_matter(seed):
    lp = over_budget(covering(seed, 6, 10))
    found = explain(rescaled(lp, seed)[0])
    members = [
        type(m)(**vars(m) | {"value": getattr(lp, FIELDS[m.kind, m.side])[m.index]}) for m in found.conflict
    ]
    assert found.minimal
    assert not can_hold(lp, members)
    assert all(can_hold(lp, members[:k] + members[k + 1 :]) for k in range(len(members)))


def test_five_units_short_of_billions():
    lp = LinearProgram([1, 2], [[1, 0], [0, 1], [1, 1]], [-inf, -inf, 7e9 + 5], [3e9, 4e9, inf])
    found = explain(lp)
    assert ([m.name for m in found.conflict], found.minimal) == (["R0", "R1", "R2"], True)
    assert found.total_change == 5


def test_a_conflict_through_a_big_m():
    """Nothing is made at a closed plant, and one unit is wanted."""
    lp = LinearProgram([1, 1, 1], [[1, -1e9, 0], [1, 0, -1]], [-inf, 0], [0, inf], [0, 0, 1], [inf, 0, inf])
    found = explain(lp)
    assert ([m.name for m in found.conflict], found.minimal) == (["R0", "R1", "C1", "C2"], True)


def test_crossed_bounds_are_a_conflict_and_the_one_case_of_a_changed_bound():
    found = explain(LinearProgram([1, 1], [[1, 1]], 0, 9, [0, 5], [1, 3]))
    assert [(m.name, m.side, m.value) for m in found.conflict] == [("C1", "lower", 5), ("C1", "upper", 3)]
    assert ({change.kind for change in found.repair}, found.total_change) == ({"column"}, 2)


def test_bounds_that_cross_by_rounding_are_not_blamed():
    lp = LinearProgram([1, 1], [[0, 1]], 4, None, [0.1 + 0.2, 0], [0.3, 3])
    found = explain(lp)
    assert [m.name for m in found.conflict] == ["R0", "C1"]
    assert [(change.name, change.value) for change in found.repair] == [("R0", 3)]


def test_without_a_usable_vertex_each_limit_is_tried_in_turn(monkeypatch):
    monkeypatch.setattr(conflict, "_candidates", lambda *_: ())
    lp = LinearProgram([1, 1], [[1, 0], [0, 1], [1, 1]], [2, 2, -inf], [inf, inf, 1])
    verdict = solve(lp)
    verdict.certificate = np.array([2.0, 1.0, -2.0])  # all three rows, and a bound
    found = explain(verdict)
    check_infeasible(lp, found)
    assert len(found.conflict) == 3


def test_one_way_out_is_named_of_many():
    found = explain(LinearProgram(-np.ones(50), sp.eye_array(25, 50) - sp.eye_array(25, 50, k=25), 0, 1))
    assert (len(found.runaway), len(found.loose_rows)) == (2, 1)


def test_a_long_row_shows_the_column_that_runs_away():
    found = explain(LinearProgram(np.r_[np.ones(29), -1], np.ones((1, 30)), 1))
    assert "R0: C29 + C0 + " in str(found)


def test_a_model_with_an_optimum():
    found = explain(SOLVABLE["diet"][0])
    assert (found.status, found.conflict, found.total_change) == ("optimal", [], None)
    assert found.x == pytest.approx([3, 1])
    assert "nothing to explain" in str(found)


def test_it_prints_as_the_users_constraints():
    names = {"row_names": ["need\x1b"], "column_names": ["oak", "ash"]}
    assert str(explain(LinearProgram([1, 0], [[1, -2.5]], 7, 7, 0, 2, **names))).splitlines() == [
        "status      infeasible",
        "conflict    these 3 constraints cannot all hold; without any one, the others can",
        "rows        need\\x1b: oak - 2.5 ash >= 7",
        "bounds      oak <= 2",
        "            ash >= 0",
        "repair      the least total change that makes the model feasible is 5",
        "changes     need\\x1b >= 2, in place of 7",
    ]


@pytest.fixture(scope="module")
def verdict():
    return solve(over_budget(covering(0, 20, 40)))


def test_with_no_time_the_conflict_is_the_certificates(verdict):
    found = explain(verdict, time_limit=0)
    assert (found.status, found.minimal, found.repair, found.x) == ("infeasible", False, [], None)
    assert not can_hold(verdict._model, found.conflict)
    assert "the conflict may not be minimal: the time ran out" in found.warnings
    assert "may not be needed" in str(found)


@pytest.mark.parametrize("way", ["event", "ctrl-c"])
def test_a_stop_gives_the_conflict_so_far(verdict, way, usual_ctrl_c):
    stop = threading.Event()
    press = stop.set if way == "event" else lambda: os.kill(os.getpid(), signal.SIGINT)
    found = explain(verdict, stop=stop, log=lambda _: press())
    assert (found.interrupted, found.minimal) == (True, False)
    assert not can_hold(verdict._model, found.conflict)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


@pytest.mark.parametrize(
    ("lp", "settings", "cause"),
    [
        ("plan.mps", {}, "must be a LinearProgram"),
        (INFEASIBLE["empty row"], {"time_limit": -1}, "time_limit"),
    ],
)
def test_bad_arguments(lp, settings, cause):
    with pytest.raises(InputError, match=cause):
        explain(lp, **settings)


@pytest.mark.parametrize("name", ["galenet", "itest6", "bgprtr", "box1"])
def test_netlib(shared, name):
    lp = read(shared / "lp" / "infeasible" / f"{name}.mps")
    check_infeasible(lp, explain(lp))
