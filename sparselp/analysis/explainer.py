"""The entry point `explain`: a verdict, and then the solves that say why."""

import threading
from collections.abc import Callable
from typing import Any

from sparselp.analysis.explanation import Explanation, explanation_of
from sparselp.analysis.repair import weights_of
from sparselp.analysis.series import Series
from sparselp.core.model import Editable, LinearProgram, as_program
from sparselp.core.result import Result


def explain(
    lp: LinearProgram | Editable | Result,
    *,
    weights: Any = None,
    protect: Any = None,
    move_bounds: bool = False,
    bound_weights: Any = None,
    time_limit: float | None = None,
    threads: int | None = None,
    memory_limit: float | None = None,
    log: Callable[[str], object] | bool | None = None,
    stop: threading.Event | None = None,
) -> Explanation:
    """Solve `lp`, unless it is the result of a solve already, and say why it is infeasible or unbounded.

    The repair is the least sum of changes to the rows' limits, each times its weight: 1, or as in `weights`,
    an array or a dict by name. It changes no row in `protect`. It moves the columns' bounds too if
    `move_bounds`, or those that have one of the `bound_weights`. A name may be a pattern, with * and ?.

    After the time limit, `stop` or Ctrl-C, the conflict is the smallest so far, and `minimal` is False.
    """
    program = lp._model if isinstance(lp, Result) else as_program(lp)
    prices = weights_of(program, weights, protect, move_bounds, bound_weights)
    series = Series(time_limit, log, stop, threads=threads, memory_limit=memory_limit)
    with series:
        result = lp if isinstance(lp, Result) else series.solve(lp, logged=True)
        explanation = explanation_of(result, prices, series.solve, series.monitor)
    explanation.interrupted = series.pressed or series.monitor.stopped() == "interrupted"
    return explanation
