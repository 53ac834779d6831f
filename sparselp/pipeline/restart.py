"""Solving again: the kept basis if it is still optimal, then simplex on a budget, then a method, warm."""

from collections.abc import Callable
from typing import Any

from sparselp.model import LinearProgram
from sparselp.monitor import Monitor
from sparselp.options import CHOICES, CONCURRENT, Options
from sparselp.pipeline.answer import PROVED, Answer
from sparselp.pipeline.claims import clean_optimum, settle
from sparselp.pipeline.kept import Kept
from sparselp.pipeline.starts import as_point
from sparselp.prepare.door import Admitted
from sparselp.result import Point, Result

KEPT_BASIS, SIMPLEX = "kept-basis", "highs-simplex"
Solve = Callable[[Point | None, Monitor], Answer]


def restart(
    user: LinearProgram, model: Admitted, start: Any, options: Options, monitor: Monitor, solve: Solve
) -> Answer:
    """The answer for `model`, the minimisation of `user`."""
    lp = model.lp
    kept = start if isinstance(start, Kept) else Kept(start)
    if kept.start is not None:
        given, kept.start = kept.start, None
        kept.point = as_point(given, user, monitor)
        kept.seconds = given.seconds.get("solve") if isinstance(given, Result) else None
    point, unmoved = kept.start_for(lp)
    answer = None
    if point and point.basis and options.crossover and not monitor.stopped():
        if unmoved:
            answer = clean_optimum(lp, Answer("optimal", point))
        if answer is None and options.method in (CHOICES[0], CONCURRENT) and lp.A.nnz:
            answer = _pivot(model, point, kept, monitor)
        if answer:
            pivots = monitor.iterations.simplex
            finder = answer.finder = SIMPLEX if pivots or answer.status != "optimal" else KEPT_BASIS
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
    return answer


def _pivot(model: Admitted, point: Point, kept: Kept, monitor: Monitor) -> Answer | None:
    from sparselp.highs import Refused
    from sparselp.pipeline.hot import HotSimplex

    assert point.basis is not None
    simplex = kept.simplex = kept.simplex or HotSimplex()
    with monitor.phase("simplex"):
        try:
            simplex.follow(model.working, point.basis)
        except Refused:
            return None
        claim = simplex.run_here(min(max(0.03, 0.5 * (kept.seconds or 0.5)), monitor.remaining()), monitor)
    if claim is None:
        return None
    answer = settle(model, claim, monitor)
    return answer if answer.status in PROVED else None
