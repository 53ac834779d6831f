"""The grid's products are those of one machine, whatever its shape."""

from contextlib import closing

import numpy as np
import pytest
import scipy.sparse as sp

from sparselp import LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.distributed.grid import shapes
from sparselp.first_order._lines import Threads
from sparselp.first_order._passes import Product
from sparselp.first_order.operator import ThreadedOperator
from tests import problems
from tests.distributed import calls


def products(on_ranks, ranks, A, shape=None):
    lp, rng = LinearProgram(np.ones(A.shape[1]), A), np.random.default_rng(0)
    x, y = rng.normal(size=A.shape[1]), rng.normal(size=A.shape[0])
    with closing(Threads(1)) as threads:
        alone = ThreadedOperator(lp.A, Monitor(), threads)
        expected = np.array([np.r_[alone.times(x, p), alone.transposed_times(y, p)] for p in Product])
    found, entries, grids, traffic = zip(*on_ranks(ranks, calls.products, lp, shape, x, y), strict=True)
    assert found[0] == pytest.approx(expected, rel=1e-12, abs=1e-13)
    assert all((other == found[0]).all() for other in found)
    assert sum(entries) == lp.A.nnz
    return entries, grids[0], traffic[0]


@pytest.mark.parametrize("shape", [shape for ranks in (1, 2, 3, 4) for shape in shapes(ranks)], ids=str)
def test_products_on_every_grid(on_ranks, shape):
    ranks, rng = shape.rows * shape.columns, np.random.default_rng(1)
    entries, *_ = products(
        on_ranks, ranks, sp.random_array((300, 700), density=0.01, random_state=rng), shape
    )
    assert max(entries) <= 1.2 * sum(entries) / ranks
    for A in np.ones((1, 1)), np.zeros((2, 3)), np.ones((0, 2)), np.ones((2, 0)):
        products(on_ranks, ranks, A, shape)


def test_the_grid_cuts_the_longer_side(on_ranks):
    wide = sp.random_array((40, 20_000), density=0.2, random_state=np.random.default_rng(0))
    # Each rank sends 10 of the 40 sums to each of three others, and then its own 10 duals.
    assert products(on_ranks, 4, wide)[1:] == ((1, 4), (2 * 3 * 10 * 8, 6))
    assert products(on_ranks, 4, wide.T)[1] == (4, 1)


def test_only_rows_that_blocks_have_in_common_are_sent(on_ranks):
    sent, _ = products(on_ranks, 2, problems.banded(4000).A, shapes(2)[0])[2]
    assert sent == 2 * 81 * 8  # the band reaches 81 rows into the other half
