"""How far each cost and each row limit may move, one at a time, while the basis stays optimal."""

import numpy as np

from sparselp.analysis._ranging import ranges
from sparselp.core.bounds import without_bounds_from
from sparselp.core.model import LinearProgram, Vector
from sparselp.core.monitor import Monitor
from sparselp.core.result import Basis, Ranging, Result
from sparselp.presolve.scaling import scaling_of


def add_ranging(result: Result, monitor: Monitor) -> None:
    """Set the ranging of an optimal result, or add a warning that says why there is none."""
    if result.status != "optimal" or result.basis is None or result.x is None or result.row_duals is None:
        return
    with monitor.phase("ranging"):
        lp = without_bounds_from(result._model)
        result.ranging = find_ranging(lp, result.x, result.row_duals, result.basis, monitor)
    if result.ranging is None:
        causes = {"time_limit": "the time ran out", "interrupted": "it was interrupted"}
        cause = causes.get(monitor.stopped() or "", "the basis is too near to singular")
        result.warnings.append(f"there is no ranging: {cause}")


def find_ranging(lp: LinearProgram, x: Vector, y: Vector, basis: Basis, monitor: Monitor) -> Ranging | None:
    n, scaling = lp.shape[1], scaling_of(lp)
    status, unit = (
        np.concatenate([basis.columns, basis.rows]),
        np.concatenate([scaling.columns, scaling.rows]),
    )
    objective_unit = -scaling.objective if lp.maximize else scaling.objective
    x, y = np.ascontiguousarray(x), np.ascontiguousarray(y)
    if (found := ranges(lp, x, y, status, unit, objective_unit, monitor)) is None:
        return None
    least, most, degenerate = found
    return Ranging(least[:n], most[:n], least[n:], most[n:], degenerate)
