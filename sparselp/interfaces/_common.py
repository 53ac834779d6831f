"""A solve on behalf of another library."""

import threading
from collections.abc import Callable
from typing import Any

from sparselp.model import LinearProgram, Vector
from sparselp.options import Options
from sparselp.result import Progress, Result
from sparselp.solver import run
from sparselp.transcript import Transcript

ACCURATE = 1e-6  # the largest relative residual of a point that another library is told is feasible


def solve_aloud(
    lp: LinearProgram,
    write: Callable[[str], object] | None,
    callback: Callable[[Progress], object] | None = None,
    *,
    start: Any = None,
    trace: Callable[[Vector], object] | None = None,
    **settings: Any,
) -> Result:
    """`solve`, with a transcript if there is somewhere to write one. `trace` gets x before each callback.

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
    options = Options(**{name: value for name, value in settings.items() if value is not None})
    result = run(lp, options, start=start, callback=iteration, log=transcript.log, stop=stop, trace=trace)
    if result.status == "interrupted" and not stop.is_set():
        raise KeyboardInterrupt
    for warning in result.warnings:
        transcript.log(f"warning: {warning}")
    transcript.log(f"{result.status}: objective {result.objective}")
    return result
