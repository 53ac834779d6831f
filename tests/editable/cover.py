"""One LP, and its edits."""

import numpy as np
import pytest

import sparselp
from sparselp.core.model import derive
from tests.problems import covering

LP = covering(0, 300, 900)


def moved(share, seed=0):
    rng = np.random.default_rng(seed)
    rows, columns = (1 + share * rng.uniform(-1, 1, size) for size in LP.shape)
    return derive(LP, c=LP.c * columns, row_lower=LP.row_lower * rows)


def assert_optimal(model, result):
    assert (result.status, result.fallback) == ("optimal", None)
    assert result.objective == pytest.approx(sparselp.solve(model.to_lp()).objective, rel=1e-9)
