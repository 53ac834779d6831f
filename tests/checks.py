"""Assertions that tests share."""

import numpy as np

from sparselp.core.result import BASIC, FREE, LOWER, UPPER


def assert_basic_solution(lp, point, tolerance=1e-11):
    """The basis is regular, and the point is the one that it defines."""
    m = lp.shape[0]
    statuses = np.concatenate([point.basis.columns, point.basis.rows])
    basic = statuses == BASIC
    assert basic.sum() == m
    assert m == 0 or np.linalg.matrix_rank(np.hstack([lp.A.toarray(), -np.eye(m)])[:, basic]) == m
    lower, upper = np.concatenate([lp.lower, lp.row_lower]), np.concatenate([lp.upper, lp.row_upper])
    assert np.isinf(lower[statuses == FREE]).all() and np.isinf(upper[statuses == FREE]).all()
    rest = np.select([statuses == LOWER, statuses == UPPER], [lower, upper], 0.0)
    values = np.concatenate([point.x, lp.A @ point.x])
    assert np.abs(values - rest)[~basic].max(initial=0) <= tolerance * (1 + np.abs(values).max(initial=0))
    multipliers = np.concatenate([lp.c - lp.A.T @ point.y, point.y])
    assert np.abs(multipliers[basic]).max(initial=0) <= tolerance * (1 + np.abs(multipliers).max(initial=0))
