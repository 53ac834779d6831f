"""A run passes from the cheap ways of finding its steps to the accurate one."""

import numpy as np

from sparselp.barrier import modes
from tests.barrier.runs import random_equations, run_psda


def test_a_costly_factor_is_put_off_and_the_answer_is_as_accurate():
    lp, lines = random_equations(1800), []
    outcome, monitor = run_psda(lp, log=lines.append)
    assert [name for line in lines for name in modes.NAMES if name in line][:2] == list(modes.NAMES[:2])
    assert outcome.status == "converged"
    assert np.abs(lp.A @ outcome.x - lp.row_lower).max() < 1e-6 and (lp.c - lp.A.T @ outcome.y).min() > -1e-6
    assert abs(lp.c @ outcome.x - lp.row_lower @ outcome.y) < 1e-7 * (lp.c @ outcome.x)
    assert monitor.iterations.factorizations > 0


def test_a_cheap_factor_is_used_from_the_start():
    lines = []
    assert run_psda(random_equations(30), log=lines.append)[0].status == "converged"
    assert not any(name in line for line in lines for name in modes.NAMES)
