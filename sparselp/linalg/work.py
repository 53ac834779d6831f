"""The work of sparse Cholesky, in the unit of core/native/meter.h. Forecasts and counts share these prices.

They are fitted to processor times on the Netlib, Kennington and larger public LPs.
"""

from typing import NamedTuple

from sparselp.core._meter import FLOPS_PER_WORK

PAIR = 0.2  # a product in A Θ Aᵀ
FACTOR_ENTRY = 1.25  # an entry of the factor, in a factorization, besides its flops
SOLVE_ENTRY = 0.42  # the same in a solve
SOLVES = 3  # with each factor, as a rule
SOLVE_NONZERO, SOLVE_COLUMN = 0.6, 2.0  # of A, in reducing a system to the factor's and back
PRODUCT_NONZERO, PRODUCT_LINE = 1.0, 1.3  # of A, in a product with both A and Aᵀ

COPY = 4  # a nonzero of A, in transposing or rearranging it
GRAPH_PAIR = 1.5  # a product in A Θ Aᵀ, in finding the pattern
TREE_EDGE = 2  # an edge, in the elimination tree and the column counts
SETUP_EDGE, SETUP_NONZERO, SETUP_ENTRY = 8, 18, 1  # an edge, a nonzero of A and an entry of the factor
DISSECTION_EDGE = 180  # in nested dissection
NODE = 10  # a node of a graph costs as much as so many edges


class Prices(NamedTuple):
    """As in native/saddle.h."""

    factor: float
    single_factor: float
    solve: float
    product: float

    @classmethod
    def of(
        cls, shape: tuple[int, int], nonzeros: int, flops: float, entries: float, pairs: float
    ) -> "Prices":
        dense, sparse = flops / FLOPS_PER_WORK, FACTOR_ENTRY * entries + PAIR * pairs
        solve = SOLVE_ENTRY * entries + SOLVE_NONZERO * nonzeros + SOLVE_COLUMN * shape[1]
        product = PRODUCT_NONZERO * nonzeros + PRODUCT_LINE * sum(shape)
        return cls(dense + sparse, dense / 2 + sparse, solve, product)


def factor_work(flops: float, entries: float, pairs: float) -> float:
    """Of forming and factoring a matrix, and of its usual solves."""
    return flops / FLOPS_PER_WORK + (FACTOR_ENTRY + SOLVES * SOLVE_ENTRY) * entries + PAIR * pairs
