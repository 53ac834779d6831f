"""How far each cost and each row limit may move, one at a time, while the basis stays optimal.

The work is done on the scaled minimisation, with a logical column for each row: [A −I] (x, r) = 0. The rise
and fall that a value or a reduced cost has room for are a pair of numbers, which are never negative.
"""

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from sparselp.analysis._ranging import ranges
from sparselp.model import LinearProgram, Vector, minimization
from sparselp.monitor import Monitor
from sparselp.prepare.scaling import scale
from sparselp.result import BASIC, LOWER, UPPER, Basis, Point, Ranging, Result

ROUNDING = 1e-12  # a room below this share of the terms that it was computed from is none
FALL, RISE = 0, 1


def add_ranging(result: Result, monitor: Monitor) -> None:
    """Set the ranging of an optimal result, or add a warning that says why there is none."""
    if result.status != "optimal" or result.basis is None or result.x is None or result.row_duals is None:
        return
    with monitor.phase("ranging"):
        result.ranging = find_ranging(result._model, result.x, result.row_duals, result.basis, monitor)
    if result.ranging is None:
        causes = {"time_limit": "the time ran out", "interrupted": "it was interrupted"}
        cause = causes.get(monitor.stopped() or "", "the basis is too near to singular")
        result.warnings.append(f"there is no ranging: {cause}")


def find_ranging(lp: LinearProgram, x: Vector, y: Vector, basis: Basis, monitor: Monitor) -> Ranging | None:
    n = lp.shape[1]
    scaled, scaling = scale(minimization(lp))
    point = scaling.apply(Point(x, -y if lp.maximize else y))
    assert point.y is not None
    status = np.concatenate([basis.columns, basis.rows])
    room = _room(scaled, point.x, point.y, status)
    moves = _ratio_tests(scaled, status == BASIC, room, monitor)
    if moves is None:
        return None

    # A nonbasic column's cost moves its own reduced cost alone, and a basic row's limit moves nothing.
    costs = np.where((basis.columns == BASIC)[:, None], moves[:n], room[:n])
    costs = (costs[:, ::-1] if lp.maximize else costs) * (scaling.objective / scaling.columns)[:, None]
    limits = np.where((basis.rows == BASIC)[:, None], room[n:], moves[n:]) * scaling.rows[:, None]
    return Ranging(lp.c - costs[:, FALL], lp.c + costs[:, RISE], *_row_intervals(lp, basis.rows, limits))


def _room(lp: LinearProgram, x: Vector, y: Vector, status: NDArray[np.int8]) -> NDArray[np.float64]:
    """How far each basic value may move within its bounds, and each other reduced cost keep its sign."""
    lower, upper = np.concatenate([lp.lower, lp.row_lower]), np.concatenate([lp.upper, lp.row_upper])
    sizes, basic = abs(lp.A), status == BASIC
    values, reduced = np.concatenate([x, lp.A @ x]), np.concatenate([lp.c - y @ lp.A, y])
    value_terms = np.concatenate([np.abs(x), sizes @ np.abs(x)])
    cost_terms = np.concatenate([np.abs(lp.c) + np.abs(y) @ sizes, np.abs(y)])

    room = np.empty((len(status), 2))
    room[:, FALL] = np.select([basic, status == LOWER, status == UPPER], [values - lower, reduced, np.inf])
    room[:, RISE] = np.select([basic, status == LOWER, status == UPPER], [upper - values, np.inf, -reduced])
    room[room <= ROUNDING * (1 + np.where(basic, value_terms, cost_terms))[:, None]] = 0.0
    room[~basic & (lower == upper)] = np.inf  # a fixed column's reduced cost may have either sign
    return room


def _ratio_tests(
    lp: LinearProgram, basic: NDArray[np.bool_], room: NDArray[np.float64], monitor: Monitor
) -> NDArray[np.float64] | None:
    m, n = lp.shape
    if m == 0:
        return np.full((n, 2), np.inf)
    if np.count_nonzero(basic) != m:
        return None
    A, logicals = lp.A, np.arange(m, dtype=np.int32)
    parts = np.r_[A.data, -np.ones(m)], np.r_[A.indices, logicals], np.r_[A.indptr, A.nnz + 1 + logicals]
    matrix = sp.csc_array(parts, shape=(m, n + m))
    tested = np.flatnonzero(~basic & np.r_[lp.lower < lp.upper, np.ones(m, bool)]).astype(np.int32)
    rows = matrix[:, tested].tocsr()
    tests = sp.csc_array((rows.data, tested[rows.indices], rows.indptr.astype(np.int32)), shape=(n + m, m))
    return ranges(matrix, tests, np.flatnonzero(basic).astype(np.int32), tested, room, monitor.stopped)


def _row_intervals(
    lp: LinearProgram, status: NDArray[np.int8], moves: NDArray[np.float64]
) -> tuple[Vector, Vector, NDArray[np.bool_]]:
    """`moves` is how far a binding row's limit may go, and how far any other row is from its limits."""
    lower, upper, fall, rise = lp.row_lower, lp.row_upper, moves[:, FALL], moves[:, RISE]
    basic, equation = status == BASIC, lower == upper
    on_lower = np.where(basic, fall <= rise, status == LOWER)
    limit = np.where(on_lower, lower, upper)
    free = np.isinf(limit)
    limit[free] = 0.0

    # A limit that does not bind may recede for ever, or close in as far as the activity.
    fall = np.where(basic & ~equation, np.where(on_lower, np.inf, rise), fall)
    rise = np.where(basic & ~equation, np.where(on_lower, moves[:, FALL], np.inf), rise)
    # One end of a range may not pass the other.
    least = np.maximum(limit - fall, np.where(on_lower | equation, -np.inf, lower))
    most = np.minimum(limit + rise, np.where(on_lower & ~equation, upper, np.inf))
    least[free], most[free] = -np.inf, np.inf
    return least, most, ~free & ((fall == 0) | (rise == 0))
