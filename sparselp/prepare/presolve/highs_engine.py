"""HiGHS's presolve behind our interface."""

import highspy
import numpy as np
import scipy.sparse as sp

from sparselp import highs as bridge
from sparselp.model import LinearProgram, assemble
from sparselp.monitor import Monitor
from sparselp.prepare.presolve.presolved import Presolved
from sparselp.result import Point

DEPENDENT_EQUATIONS = 1 << 10  # a rule that can take minutes, and that the methods' δ makes needless


def presolve_with_highs(lp: LinearProgram, monitor: Monitor) -> Presolved:
    if np.abs(lp.A.data).min(initial=1.0) <= bridge.SMALLEST_ENTRY:  # HiGHS would see another LP
        return Presolved(lp)
    try:
        # Postsolve ends with a simplex run from its basis: the limit keeps that from pivoting.
        highs = bridge.load(lp, presolve_rule_off=DEPENDENT_EQUATIONS, simplex_iteration_limit=0)
    except bridge.Refused:
        return Presolved(lp)
    if not bridge.run(highs, monitor, highs.presolve):
        return Presolved(lp)
    match highs.getModelPresolveStatus().name:
        case "kReduced" | "kReducedToEmpty":
            return _ReducedByHighs(lp, highs)
        case "kInfeasible":
            return Presolved(lp, "infeasible")
        case "kUnboundedOrInfeasible":
            return Presolved(lp, "no_optimum")
    return Presolved(lp)


class _ReducedByHighs(Presolved):
    def __init__(self, original: LinearProgram, highs: highspy.Highs) -> None:
        lp = highs.getPresolvedLp()
        matrix, shape = lp.a_matrix_, (lp.num_row_, lp.num_col_)
        index, start = (np.array(part, np.int32) for part in (matrix.index_, matrix.start_))
        A = sp.csc_array((np.array(matrix.value_), index, start) if lp.num_col_ else shape, shape)
        A.sort_indices()
        c, row_lower, row_upper, lower, upper = (
            np.array(part, np.float64)
            for part in (lp.col_cost_, lp.row_lower_, lp.row_upper_, lp.col_lower_, lp.col_upper_)
        )
        row_upper, upper = np.maximum(row_lower, row_upper), np.maximum(lower, upper)
        super().__init__(assemble(c, A, row_lower, row_upper, lower, upper, lp.offset_))
        self._original, self._highs = original, highs

    def undo(self, point: Point) -> Point:
        highs, solution = self._highs, highspy.HighsSolution()
        solution.col_value, solution.row_value, solution.value_valid = point.x, self.lp.A @ point.x, True
        if point.y is not None:
            solution.row_dual, solution.col_dual = point.y, self.lp.c - self.lp.A.T @ point.y
            solution.dual_valid = True
        given = [] if point.basis is None or point.y is None else [bridge.to_highs_basis(point.basis)]
        bridge.run(highs, Monitor(), lambda: highs.postsolve(solution, *given))
        solution = highs.getSolution()
        y = None if point.y is None else np.array(solution.row_dual)
        basis = bridge.from_highs_basis(highs.getBasis()) if given else None
        return Point(np.array(solution.col_value), y, basis)

    def apply(self, point: Point) -> Point:
        """HiGHS has no forward map, so this is a guess: the bounds nearest zero, with no duals."""
        return Point(np.clip(0.0, self.lp.lower, self.lp.upper))
