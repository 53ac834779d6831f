"""From a method's point to a vertex that is checked on the original model."""

from dataclasses import replace

import numpy as np

from sparselp.crossover import Vertex, polish, to_vertex
from sparselp.engines.contract import Outcome
from sparselp.model import LinearProgram
from sparselp.monitor import Monitor
from sparselp.pipeline.answer import OPTIMAL, STRICT, VERDICTS, Answer, error_of, meets
from sparselp.prepare.prepared import Prepared
from sparselp.prepare.scaling import scale
from sparselp.result import BASIC, FREE, LOWER, UPPER, Basis, Point
from sparselp.verify.residuals import primal_errors

CLOSE = 1e-5  # residuals within which a point is taken to be near an optimum


def push(prepared: Prepared, outcome: Outcome, monitor: Monitor, rough: bool = False) -> Vertex | None:
    """A vertex of the prepared LP with no simplex pivot; None if the monitor stops the work."""
    lp = prepared.lp
    if lp.A.nnz or outcome.y is None:
        return to_vertex(lp, outcome, monitor, rough=rough)
    x = np.where(lp.c != 0, outcome.x, np.where(lp.lower > -np.inf, lp.lower, lp.upper))
    columns = np.where(np.isinf(x), FREE, np.where(x == lp.lower, LOWER, UPPER)).astype(np.int8)
    basis = Basis(columns, np.full(lp.shape[0], BASIC, np.int8))
    return Vertex(Point(np.where(np.isinf(x), 0.0, x), outcome.y, basis), True)


def finish(prepared: Prepared, outcome: Outcome, monitor: Monitor) -> Answer:
    """Purify, push, polish, postsolve and check. Without success, the answer has the best point."""
    lp, vertex, point = prepared.original, push(prepared, outcome, monitor), None
    if vertex:
        point, is_optimal = vertex.point, vertex.optimal
        if not is_optimal:
            with monitor.phase("simplex"):
                polished = polish(prepared.lp, point.basis, monitor)
            point, is_optimal = polished.point or point, polished.status == "optimal"
        with monitor.phase("postsolve"):
            point = prepared.undo(point)
        with monitor.phase("verify"):
            if is_optimal and meets(lp, point, STRICT):
                return Answer("optimal", point)
        if is_optimal and (repaired := repair(lp, point, monitor)):
            return Answer("optimal", repaired)
    own = prepared.undo(Point(outcome.x, outcome.y))
    best = own if point is None or error_of(lp, own) <= error_of(lp, point) else point
    if point is not None:
        best = replace(best, basis=point.basis)
    return Answer(monitor.stopped() or "numerical_error", best)


def first_basis(prepared: Prepared, outcome: Outcome, monitor: Monitor, rough: bool = False) -> Answer:
    """The vertex that the pushes reach. Its basis is the product, whether or not it is optimal."""
    vertex = push(prepared, outcome, monitor, rough)
    if vertex is None:
        return Answer(monitor.stopped() or "numerical_error", prepared.undo(Point(outcome.x, outcome.y)))
    with monitor.phase("postsolve"):
        point = prepared.undo(vertex.point)
    is_optimal = vertex.optimal and meets(prepared.original, point, OPTIMAL)
    return Answer("optimal" if is_optimal else "near_optimal", point)


def from_point(lp: LinearProgram, point: Point, monitor: Monitor) -> Answer:
    """A basis from the user's point. Its duals help only if they nearly prove it optimal."""
    prepared = Prepared(lp, None, *scale(lp))
    scaled = prepared.apply(point if error_of(lp, point) <= CLOSE else Point(point.x))
    answer = first_basis(prepared, Outcome("converged", scaled.x, scaled.y), monitor)
    if answer.status == "near_optimal" and answer.point and primal_errors(lp, answer.point.x).worst > CLOSE:
        monitor.warnings.append("the point could not be made feasible, and neither is the vertex")
    return answer


def repair(lp: LinearProgram, point: Point, monitor: Monitor) -> Point | None:
    """An optimal vertex by simplex from `point` on the original model, scaled and then as it is."""
    monitor.log("the vertex misses its check on the original model; repairing it there")
    with monitor.phase("simplex"):
        scaled, scaling = scale(lp)
        for model in scaled, lp:
            polished = polish(model, point.basis, monitor, tolerance=1e-10)
            if polished.status in VERDICTS:
                return None
            if polished.status == "optimal" and polished.point:
                found = scaling.undo(polished.point) if model is scaled else polished.point
                if meets(lp, found, STRICT):
                    return found
                point = min(point, found, key=lambda candidate: error_of(lp, candidate))
    return point if meets(lp, point, OPTIMAL) else None
