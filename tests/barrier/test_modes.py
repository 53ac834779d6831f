"""A run passes from the cheap ways of finding its steps to the accurate one."""

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.optimize import linprog

import sparselp
from sparselp.barrier import modes
from sparselp.linalg import work


def test_a_run_takes_each_mode_in_turn_and_repeats(monkeypatch):
    monkeypatch.setattr(work, "PRODUCT_NONZERO", 0.02)
    monkeypatch.setattr(work, "PRODUCT_LINE", 0.02)
    monkeypatch.setattr(modes, "LEAST_BUDGETS", (1, 1))
    rng = np.random.default_rng(0)
    A = sp.hstack([sp.random_array((400, 900), density=0.015, random_state=rng), sp.eye_array(400)])
    b, c = A @ (rng.random(1300) < 0.2), rng.random(1300)
    lp, lines = sparselp.LinearProgram(c=c, A=A, row_lower=b, row_upper=b), []
    one = sparselp.solve(lp, "psda", crossover=False, presolve=False, threads=1, log=lines.append)
    assert [name for line in lines for name in modes.NAMES if name in line] == list(modes.NAMES)
    assert one.objective == pytest.approx(linprog(c, A_eq=A, b_eq=b).fun, rel=1e-8)
    assert np.array_equal(one.x, sparselp.solve(lp, "psda", crossover=False, presolve=False, threads=3).x)
