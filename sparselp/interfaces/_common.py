"""A solve on behalf of another library."""

import threading
from collections.abc import Callable
from typing import Any

from sparselp.model import LinearProgram
from sparselp.result import Progress, Result
from sparselp.solver import solve
from sparselp.transcript import Transcript

ACCURATE = 1e-6  # the largest relative residual of a point that another library is told is feasible


def solve_aloud(
    lp: LinearProgram,
    write: Callable[[str], object] | None,
    callback: Callable[[Progress], object] | None = None,
    **settings: Any,
) -> Result:
    """`solve`, with a transcript if there is somewhere to write one.

    These libraries have no status for Ctrl-C, and a loop of solves would go on after it, so it is raised.
    """
    write = settings.pop("log", None) or write
    transcript = Transcript(write or (lambda line: None))
    stop = settings.pop("stop", None) or threading.Event()

    def iteration(record: Progress) -> None:
        transcript.iteration(record)
        if callback is not None and not stop.is_set() and callback(record):
            stop.set()

    if write is not None:
        transcript.model(lp)
    result = solve(lp, callback=iteration, log=transcript.log, stop=stop, **settings)
    if result.status == "interrupted" and not stop.is_set():
        raise KeyboardInterrupt
    for warning in result.warnings:
        transcript.log(f"warning: {warning}")
    transcript.log(f"{result.status}: objective {result.objective}")
    return result
