"""How far a basis is from optimal, and what the ways to get there may cost."""

import numpy as np

from sparselp.core.model import LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.core.result import BASIC, LOWER, Basis, Point
from sparselp.linalg.basis import BasisFactor, Stopped
from sparselp.presolve.sanitise import Sanitised

# Seconds for each entry and line, typical of the Netlib, Kennington and larger LPs within a factor of ten.
PIVOT = 3e-9
METHOD = 4e-6
INFEASIBLE = 1e-9


def pivot_seconds(lp: LinearProgram) -> float:
    return PIVOT * _size(lp)


def usual_seconds(lp: LinearProgram) -> float:
    """For a method that has not been timed on this model."""
    return METHOD * _size(lp)


def inspect(model: Sanitised, basis: Basis, monitor: Monitor) -> tuple[Point | None, int]:
    """The vertex if it seems optimal, and the number of values and reduced costs on the wrong side."""
    from sparselp.verify.precise import PreciseVertex

    with monitor.phase("verify"):
        try:
            if faults := _infeasibilities(model.working, basis, monitor):
                return None, faults
            scaled, scaling = model.scaled
            return scaling.undo(PreciseVertex(scaled, basis, monitor).point()), 0
        except Stopped:
            return None, 0


def _infeasibilities(lp: LinearProgram, basis: Basis, monitor: Monitor) -> int:
    """A rough count, from one pair of solves with the basis of [A −I] as it is, unscaled."""
    m, n = lp.shape
    status = np.concatenate([basis.columns, basis.rows])
    lower, upper = np.concatenate([lp.lower, lp.row_lower]), np.concatenate([lp.upper, lp.row_upper])
    factor = BasisFactor(lp.A, status == BASIC, monitor)
    values = np.where(status == LOWER, lower, upper)
    values[factor.basic | np.isinf(values)] = 0.0
    values += factor.solve(values[n:] - lp.A @ values[:n])
    y = factor.solve_transposed(np.concatenate([lp.c, np.zeros(m)]))
    reduced = np.concatenate([lp.c - y @ lp.A, y])
    outside = np.maximum(lower - values, values - upper) > INFEASIBLE * (1 + np.abs(values))
    noise = INFEASIBLE * (1 + np.abs(y).max(initial=0.0))
    improving = ((reduced < -noise) & (values < upper)) | ((reduced > noise) & (values > lower))
    return int(np.count_nonzero(np.where(factor.basic, outside, improving)))


def _size(lp: LinearProgram) -> int:
    return len(lp.A.data) + sum(lp.shape) + 1000  # the constant is what any call costs
