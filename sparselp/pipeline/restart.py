"""Solving again: the kept basis if it is still optimal, then simplex on a budget, then a method, warm."""

from collections.abc import Callable
from typing import Any

from sparselp.model import LinearProgram
from sparselp.monitor import Monitor
from sparselp.options import CHOICES, CONCURRENT, Options
from sparselp.pipeline.answer import STRICT, Answer, meets
from sparselp.pipeline.kept import Kept
from sparselp.pipeline.starts import as_point
from sparselp.result import Point, Result
from sparselp.verify.certificates import improving_ray, infeasibility_ray, proves_unbounded

KEPT_BASIS, SIMPLEX = "kept-basis", "highs-simplex"
Solve = Callable[[Point | None, Monitor], Answer]


def restart(
    user: LinearProgram, lp: LinearProgram, start: Any, options: Options, monitor: Monitor, solve: Solve
) -> tuple[Answer, str | None]:
    """The answer for `lp`, the minimisation of `user`, and what found it unless that is `solve`."""
    kept = start if isinstance(start, Kept) else Kept(start)
    if kept.start is not None:
        given, kept.start = kept.start, None
        kept.point = as_point(given, user, monitor)
        kept.seconds = given.seconds.get("solve") if isinstance(given, Result) else None
    point, unmoved = kept.start_for(lp)
    answer, finder = None, None
    if point and point.basis and options.crossover and not monitor.stopped():
        if unmoved and meets(lp, point, STRICT):
            answer = Answer("optimal", point)
        elif options.method in (CHOICES[0], CONCURRENT) and lp.A.nnz:
            answer = _pivot(lp, point, kept, monitor)
        if answer:
            pivots = monitor.iterations.simplex
            finder = SIMPLEX if pivots or answer.status != "optimal" else KEPT_BASIS
            monitor.log(
                f"simplex takes {pivots} pivots" if finder == SIMPLEX else "the basis is still optimal"
            )
    if answer is None:
        began = monitor.elapsed()
        answer = solve(point and Point(point.x, point.y), monitor)
        if answer.status == "optimal":
            kept.seconds, kept.simplex = monitor.elapsed() - began, None
    if answer.point and answer.status in ("optimal", "near_optimal"):
        kept.remember(lp, answer.point)
    return answer, finder


def _pivot(lp: LinearProgram, point: Point, kept: Kept, monitor: Monitor) -> Answer | None:
    from sparselp.highs import Refused
    from sparselp.pipeline.hot import HotSimplex

    assert point.basis is not None
    simplex = kept.simplex = kept.simplex or HotSimplex()
    with monitor.phase("simplex"):
        try:
            simplex.follow(lp, point.basis)
        except Refused:
            return None
        claim = simplex.run_here(min(max(0.03, 0.5 * (kept.seconds or 0.5)), monitor.remaining()), monitor)
    if claim is None:
        return None
    if claim.status == "optimal" and meets(lp, claim.point, STRICT):
        return claim
    if claim.certificate is not None:
        if claim.status == "infeasible" and (ray := infeasibility_ray(lp, claim.certificate)) is not None:
            return Answer("infeasible", certificate=ray)
        ray = improving_ray(lp, claim.certificate) if claim.point else None
        if claim.point and ray is not None and proves_unbounded(lp, claim.point.x, ray):
            return Answer("unbounded", claim.point, ray)
    return None
