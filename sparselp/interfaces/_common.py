"""A solve on behalf of another library."""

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
    """`solve`, with a transcript if there is somewhere to write one."""
    if write is None:
        return solve(lp, callback=callback, **settings)
    transcript = Transcript(write)

    def iteration(record: Progress) -> object:
        transcript.iteration(record)
        return callback is not None and callback(record)

    transcript.model(lp)
    result = solve(lp, callback=iteration, log=transcript.log, **settings)
    for warning in result.warnings:
        transcript.log(f"warning: {warning}")
    transcript.log(
        result.status + ("" if result.objective is None else f": objective {result.objective:.15g}")
    )
    return result
