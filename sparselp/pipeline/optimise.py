"""presolve → scale → method → purify → push → polish → postsolve → verify, and what to try on failure."""

from dataclasses import replace

from sparselp.methods import Outcome
from sparselp.model import LinearProgram
from sparselp.monitor import Monitor
from sparselp.options import Options
from sparselp.pipeline.answer import OPTIMAL, STOPS, Answer, error_of, meets
from sparselp.pipeline.approach import approach
from sparselp.pipeline.finish import finish, push
from sparselp.pipeline.verdicts import ask_highs, crossed_bounds, find_verdict
from sparselp.prepare.prepared import Prepared, prepare
from sparselp.prepare.scaling import scale
from sparselp.result import Point
from sparselp.verify.residuals import primal_errors

VERDICTS = ("infeasible", "unbounded")
CLOSE = 1e-5  # a method that fails this near the optimum is not suspected of having met an LP without one


def optimise(
    lp: LinearProgram,
    options: Options,
    monitor: Monitor,
    start: Point | None = None,
    *,
    pivots: bool = True,
    solvable: bool = False,
    keep_point: bool = False,
) -> Answer:
    """Without `pivots` the work ends at the first basis. A `solvable` LP is known to have an optimum."""
    if crossed := crossed_bounds(lp, monitor):
        return crossed
    prepared = prepare(lp, monitor, options.presolve)
    outcome = approach(prepared, options, monitor, start, solvable) if prepared else None
    if outcome and start and outcome.status == "numerical_error":
        monitor.log("the warm start led nowhere; starting afresh")
        return optimise(lp, options, monitor, pivots=pivots, keep_point=keep_point)

    claim = Answer("infeasible")  # presolve's, which brings no proof
    if prepared and outcome:
        converged = outcome.status == "converged"
        claim = _claim(prepared, outcome, with_point=keep_point or not (converged and options.crossover))
        limited = outcome.status == "iteration_limit" and options.iteration_limit is not None
        if (
            outcome.status in STOPS
            or limited
            or (outcome.status == "iteration_limit" and not options.crossover)
        ):
            return claim
        if converged and not options.crossover:
            return claim
        close = converged or (outcome.status not in VERDICTS and error_of(lp, claim.point) <= CLOSE)
        if options.crossover and (close or solvable):
            claim = _cross_over(prepared, outcome, claim, options, monitor, pivots)
            if claim.status != "numerical_error":
                return claim
            outcome = None  # spent

    if not solvable and (verdict := prove(lp, claim, options, monitor)):
        return verdict
    if stopped := monitor.stopped():
        return Answer(stopped, claim.point)
    if claim.status in VERDICTS and (options.presolve or not solvable):
        monitor.log("the verdict has no proof; solving again, without presolve")
        options = replace(options, presolve=False)
        return optimise(lp, options, monitor, pivots=pivots, solvable=True, keep_point=keep_point)
    if options.crossover and prepared and outcome:
        claim = _cross_over(prepared, outcome, claim, options, monitor, pivots)
        if claim.status != "numerical_error":
            return claim
    if options.crossover and pivots:
        monitor.log(fallback := f"{options.method} found no proof, so HiGHS solved the model from scratch")
        return by_simplex(lp, monitor, fallback, claim, solvable)
    return replace(claim, status="numerical_error", certificate=None)


def prove(lp: LinearProgram, claim: Answer, options: Options, monitor: Monitor) -> Answer | None:
    auxiliary = replace(options, crossover=True, exact=False, tolerance=None, iteration_limit=None)
    with monitor.aside("certificate"):
        return find_verdict(
            lp, lambda model: optimise(model, auxiliary, monitor, solvable=True), monitor, claim
        )


def by_simplex(
    lp: LinearProgram, monitor: Monitor, fallback: str | None, earlier: Answer, solvable: bool = False
) -> Answer:
    """HiGHS's answer if it can be proved, and otherwise the best point so far."""
    answer = replace(ask_highs(lp, None, monitor, fallback), method_point=earlier.method_point)
    if answer.status == "optimal":
        return answer
    if answer.status in VERDICTS and not solvable:
        with monitor.aside("certificate"):
            if verdict := find_verdict(
                lp, lambda model: ask_highs(model, None, monitor, None), monitor, answer
            ):
                return verdict
    best = min(earlier.point, answer.point, key=lambda point: error_of(lp, point))
    return replace(answer, status=monitor.stopped() or "numerical_error", point=best, certificate=None)


def from_point(lp: LinearProgram, point: Point, monitor: Monitor) -> Answer:
    """A basis from the user's point. Its duals help only if they nearly prove it optimal."""
    if crossed := crossed_bounds(lp, monitor):
        return crossed
    prepared = Prepared(lp, None, *scale(lp))
    scaled = prepared.apply(point if error_of(lp, point) <= CLOSE else Point(point.x))
    answer = first_basis(prepared, Outcome("converged", scaled.x, scaled.y), monitor)
    if answer.status == "near_optimal" and answer.point and primal_errors(lp, answer.point.x).worst > CLOSE:
        monitor.warnings.append("the point could not be made feasible, and neither is the vertex")
    return answer


def first_basis(prepared: Prepared, outcome: Outcome, monitor: Monitor) -> Answer:
    """The vertex that the pushes reach. Its basis is the product, whether or not it is optimal."""
    vertex = push(prepared, outcome, monitor)
    if vertex is None:
        return Answer(monitor.stopped() or "numerical_error", prepared.undo(Point(outcome.x, outcome.y)))
    with monitor.phase("postsolve"):
        point = prepared.undo(vertex.point)
    is_optimal = vertex.optimal and meets(prepared.original, point, OPTIMAL)
    return Answer("optimal" if is_optimal else "near_optimal", point)


def _claim(prepared: Prepared, outcome: Outcome, with_point: bool) -> Answer:
    """The outcome on the original model. A ray does not survive presolve."""
    point = prepared.undo(Point(outcome.x, outcome.y)) if with_point else None
    ray, scaling = (
        outcome.ray if outcome.status in VERDICTS and not prepared.presolved else None,
        prepared.scaling,
    )
    if ray is not None:
        ray = ray / scaling.rows if outcome.status == "infeasible" else ray * scaling.columns
    status = "near_optimal" if outcome.status == "converged" else outcome.status
    return Answer(status, point, ray, method_point=point)


def _cross_over(
    prepared: Prepared, outcome: Outcome, claim: Answer, options: Options, monitor: Monitor, pivots: bool
) -> Answer:
    before = monitor.iterations.simplex
    answer = (finish if pivots else first_basis)(prepared, outcome, monitor)
    fallback = None
    if outcome.status != "converged":
        miss = f"{options.method} missed its tolerance ({outcome.status.replace('_', ' ')})"
        if monitor.iterations.simplex > before:
            monitor.log(fallback := f"{miss}, so HiGHS finished from its best point")
        elif answer.status == "optimal":
            monitor.log(f"{miss}, but the pushes from its best point reached the optimum")
        elif answer.status == "near_optimal":
            monitor.warnings.append(f"{miss}; the basis comes from its best point")
    return replace(answer, fallback=fallback, method_point=claim.method_point)
