"""The entry point `explain`: a verdict, and then the solves that say why."""

import threading
from collections.abc import Callable

from sparselp.analysis.explanation import Explanation, explanation_of
from sparselp.core.model import LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.core.options import Options
from sparselp.core.result import Result
from sparselp.platform.interrupts import CtrlC
from sparselp.solver import solve


def explain(
    lp: LinearProgram | Result,
    *,
    time_limit: float | None = None,
    threads: int | None = None,
    log: Callable[[str], object] | None = None,
    stop: threading.Event | None = None,
) -> Explanation:
    """Solve `lp`, unless it is the result of a solve already, and say why it is infeasible or unbounded.

    After the time limit, `stop` or Ctrl-C, the conflict is the smallest so far, and `minimal` is False.
    """
    Options(time_limit=time_limit, threads=threads)
    monitor = Monitor(time_limit, stop=stop, log=log)

    def solver(model: LinearProgram, log: Callable[[str], object] | None = None) -> Result:
        remaining = None if time_limit is None else monitor.remaining()
        return solve(model, time_limit=remaining, threads=threads, log=log, stop=_Relay(monitor))

    ctrl_c = CtrlC(monitor.interrupt)
    with ctrl_c:
        explanation = explanation_of(lp if isinstance(lp, Result) else solver(lp, log), solver, monitor)
    explanation.interrupted = ctrl_c.pressed or monitor.stopped() == "interrupted"
    return explanation


class _Relay(threading.Event):
    """Passes an interrupt of the whole explanation on to one solve."""

    def __init__(self, monitor: Monitor) -> None:
        super().__init__()
        self._monitor = monitor

    def is_set(self) -> bool:
        return self._monitor.stopped() == "interrupted"
