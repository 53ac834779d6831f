"""Refinement from bases that are as wrong as can be, with and without HiGHS."""

import threading

import numpy as np
import pytest

from benchmarks.generated import KINDS, generate
from sparselp.core.model import LinearProgram, minimization
from sparselp.core.monitor import Monitor
from sparselp.core.result import BASIC, LOWER, UPPER, Basis, Point
from sparselp.driver.answer import Answer, origin
from sparselp.driver.claims import settle
from sparselp.verify import refinement


def from_slacks(lp, monitor=None, pivots=True):
    (m, n), lp = lp.shape, minimization(lp)
    basis = Basis(np.full(n, LOWER, np.int8), np.full(m, BASIC, np.int8))
    return settle(
        lp, Answer("optimal", Point(origin(lp).x, np.zeros(m), basis)), monitor or Monitor(), pivots
    )


@pytest.mark.parametrize("corrections", [refinement.MOST_CORRECTIONS, 0])
@pytest.mark.parametrize("kind", KINDS)
def test_any_basis_leads_to_the_known_outcome(monkeypatch, kind, corrections):
    monkeypatch.setattr(refinement, "MOST_CORRECTIONS", corrections)
    for seed in range(6):
        case = generate(kind, seed, spread=1e3, size=15)
        answer = from_slacks(case.lp)
        assert answer.status == case.status, seed
        if case.objective is not None:
            sense = -1 if case.lp.maximize else 1
            assert sense * answer.measures.objective == pytest.approx(case.objective, rel=1e-9, abs=1e-9)


def test_without_pivots_the_basis_stays():
    monitor = Monitor()
    answer = from_slacks(generate("optimal", 1).lp, monitor, pivots=False)
    assert (answer.status, monitor.iterations.simplex) == ("near_optimal", 0)
    assert (answer.point.basis.rows == BASIC).all()


def test_a_stop_ends_it():
    stop = threading.Event()
    stop.set()
    assert from_slacks(generate("optimal", 1).lp, Monitor(stop=stop)).status == "interrupted"


@pytest.mark.parametrize(
    ("work", "miss", "mended"), [(3e7, 8e-14, True), (1, 8e-14, False), (1, 1e-12, True)]
)
def test_a_round_off_residual_is_left_where_pivots_are_dear(monkeypatch, work, miss, mended):
    """min −x with x ≤ b (1 + miss) and x ≤ b, from the basis in which the first row binds."""
    monkeypatch.setattr(refinement, "PIVOT_WORK", work)
    b = 2.0**15
    lp = LinearProgram([-1], [[1], [1]], row_upper=[b * (1 + miss), b])
    basis = Basis(np.array([BASIC], np.int8), np.array([UPPER, BASIC], np.int8))
    answer = settle(lp, Answer("optimal", Point(lp.row_upper[:1], np.array([-1.0, 0]), basis)), Monitor())
    assert answer.status == "optimal" and (answer.point.x[0] == b) == mended
