"""From a point to a basis, with no simplex pivot."""

from dataclasses import dataclass

import numpy as np

from sparselp.methods import Outcome
from sparselp.model import LinearProgram, assemble
from sparselp.monitor import Monitor
from sparselp.prepare.equality import equality_form
from sparselp.result import BASIC, FREE, LOWER, UPPER, Basis, Point


@dataclass(frozen=True, eq=False)
class Vertex:
    point: Point  # with x, y and a basis
    optimal: bool  # whether that basis is primal and dual feasible


def to_vertex(lp: LinearProgram, outcome: Outcome, monitor: Monitor) -> Vertex | None:
    """Purify the point and push it to a basis. None if the monitor stops the work."""
    import highspy

    from sparselp import highs as bridge

    (m, n), form = lp.shape, equality_form(lp)
    l, u = form.lower, form.upper
    with monitor.phase("purify"):
        x = np.clip(form.extend(outcome.x), l, u)
        y = np.zeros(m) if outcome.y is None else outcome.y
        z = np.zeros(len(x)) if outcome.y is None else form.c - form.A.T @ y
        at_lower, at_upper = (z > x - l) | (l == u), -z > u - x
        x = np.where(at_lower, l, np.where(at_upper, u, x))
        z = np.where(at_lower | at_upper, z, 0.0)
    with monitor.phase("push"):
        highs = bridge.load(assemble(form.c, form.A, form.b, form.b, l, u))
        start = highspy.HighsSolution()
        start.col_value, start.col_dual, start.row_value, start.row_dual = x, z, form.b, y
        start.value_valid = start.dual_valid = True
        if not bridge.run(highs, monitor, lambda: highs.crossover(start)) or monitor.stopped():
            return None
        monitor.iterations.pushes += max(0, highs.getInfo().crossover_iteration_count)
        found = bridge.from_highs_basis(highs.getBasis())
        if found is None:
            columns = np.where(lp.lower > -np.inf, LOWER, np.where(lp.upper < np.inf, UPPER, FREE))
            return Vertex(Point(x[:n], y, Basis(columns.astype(np.int8), np.full(m, BASIC, np.int8))), False)
        rows = found.rows.copy()
        rows[form.slack_rows] = np.where(rows[form.slack_rows] == BASIC, BASIC, found.columns[n:])
        solution = highs.getSolution()
        point = Point(
            np.array(solution.col_value)[:n], np.array(solution.row_dual), Basis(found.columns[:n], rows)
        )
        return Vertex(point, False)
