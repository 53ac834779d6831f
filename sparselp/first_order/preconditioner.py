"""The step sizes of PDHG: τⱼ = (η/ω) sⱼ² and σᵢ = ηω rᵢ².

These give the iterates that PDHG would have on diag(r) A diag(s), and need no scaled copy of the LP.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sparselp.core.model import Vector
from sparselp.first_order import constants
from sparselp.first_order._passes import Product
from sparselp.first_order.operator import Operator
from sparselp.first_order.problem import Problem


class Preconditioner(NamedTuple):
    rows: NDArray[np.float32]  # r²
    columns: NDArray[np.float32]  # s²
    step: float  # η


def precondition(A: Operator) -> Preconditioner:
    """Geometric scaling, Ruiz's, and then Pock and Chambolle's, which makes the norm at most 1."""
    r, s = np.ones(A.shape[0]), np.ones(A.shape[1])
    for _ in range(constants.GEOMETRIC_ROUNDS):  # √(least · largest) becomes 1 in each row, then each column
        inverse, largest = A.times(s, Product.INVERSE), A.times(s, Product.LARGEST)
        spread, r = A.largest(float((inverse * largest).max(initial=1.0))), _root(inverse, largest)
        if spread <= constants.EQUILIBRATED or A.stopped():
            break
        s = _root(A.transposed_times(r, Product.INVERSE), A.transposed_times(r, Product.LARGEST))
    for _ in range(constants.RUIZ_ROUNDS):  # each line is divided by the root of its largest entry
        in_row, in_column = A.times(s, Product.LARGEST), A.transposed_times(r, Product.LARGEST)
        shortfall = A.largest(max(_shortfall(r, in_row), _shortfall(s, in_column)))
        r, s = _root(r, in_row), _root(s, in_column)
        if shortfall <= constants.EQUILIBRATED or A.stopped():
            break
    r, s = _root(r, A.times(s, Product.ABSOLUTE)), _root(s, A.transposed_times(r, Product.ABSOLUTE))
    rows, columns = (np.square(v.clip(*constants.SCALE_RANGE)).astype(np.float32) for v in (r, s))
    norm = min(1.0, constants.NORM_MARGIN * _norm(A, r, columns))
    return Preconditioner(rows, columns, constants.STEP_SHARE / (norm or 1.0))


def first_weight(problem: Problem, sizes: Preconditioner) -> float:
    """ω = ‖c‖ / ‖b‖ in the scaled LP, which is about the size of y over that of x."""
    A, b = problem.operator, problem.right_hand_sides()
    costs, sides = A.dot(problem.c * sizes.columns, problem.c), A.dot(b * sizes.rows, b)
    return (1 + costs**0.5) / (1 + sides**0.5)


def _root(numerator: Vector, denominator: Vector) -> Vector:
    """The root of their ratio, and 1 for an empty line. It takes the denominator's memory."""
    is_empty = denominator == 0
    with np.errstate(all="ignore"):
        np.divide(numerator, denominator, out=denominator)
    denominator[is_empty] = 1.0
    return np.sqrt(denominator, out=denominator)


def _shortfall(scale: Vector, largest: Vector) -> float:
    """The factor by which a line's largest scaled entry is furthest from 1."""
    entries = scale * largest
    return float(max(entries.max(initial=1.0), 1 / entries.min(initial=1.0, where=entries > 0)))


def _norm(A: Operator, r: Vector, squares: NDArray[np.float32]) -> float:
    """‖diag(r) A diag(s)‖₂ from below, by Lanczos's method on that matrix times its transpose."""
    v = np.random.Generator(np.random.PCG64(0).advance(A.first_row)).random(len(r)) - 0.25
    v /= A.norm(v) or 1.0
    before, diagonal, beside = np.zeros(len(r)), [], [0.0]
    for _ in range(constants.LANCZOS_STEPS):
        inner = A.transposed_times(r * v)
        inner *= squares
        w = r * A.times(inner) - beside[-1] * before
        diagonal.append(A.dot(w, v))
        w -= diagonal[-1] * v
        beside.append(A.norm(w))
        largest = max(np.linalg.eigvalsh(np.diag(diagonal) + np.diag(beside[1:-1], -1))[-1], 0.0) ** 0.5
        if beside[-1] <= 1e-10 or constants.NORM_MARGIN * largest >= 1 or A.stopped():
            break
        before, v = v, w / beside[-1]
    return float(largest)
