"""A solve on behalf of another library."""

import re
import threading
from collections.abc import Callable, Mapping
from dataclasses import fields
from typing import TYPE_CHECKING, Any

from sparselp.core.model import LinearProgram, as_program
from sparselp.core.options import Options
from sparselp.core.result import Progress, Result
from sparselp.core.transcript import Transcript
from sparselp.io.text import printable

if TYPE_CHECKING:
    from sparselp.editable import Model

ACCURATE = 1e-6  # the largest relative residual of a point that another library is told is feasible
LIMITS = ("time_limit", "iteration_limit", "interrupted", "cutoff")
SETTINGS = tuple(field.name for field in fields(Options) if field.name not in ("time_limit", "options"))
HOOKS = ("start", "callback", "log", "stop")


def release(version: str) -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"\d+", version)[:3]))


def require(library: str, version: str, oldest: str) -> None:
    if release(version) < release(oldest):
        raise ImportError(f"sparselp needs {library} {oldest} or later, and this is {version}")


def is_feasible(result: Result) -> bool:
    """Whether the result has a point that another library may call a solution."""
    if result.status in ("optimal", "near_optimal"):
        return True
    return result.status in LIMITS and result.residuals is not None and result.residuals.primal <= ACCURATE


def nested(flat: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments of `solve`, from one mapping in which any other name is an option of the method."""
    settings = {name: flat[name] for name in (*SETTINGS, *HOOKS, "time_limit") if name in flat}
    own = {name: value for name, value in flat.items() if name not in settings and name != "options"}
    return settings | {"options": {**(flat.get("options") or {}), **own}}


def solve_aloud(
    solve: Callable[..., Result],
    lp: "LinearProgram | Model",
    write: Callable[[str], object] | None,
    **settings: Any,
) -> Result:
    """`solve(**settings)`, which solves `lp`, with a transcript if there is somewhere to write one.

    These libraries have no status for Ctrl-C, and a loop of solves would go on after it, so it is raised.
    """
    settings = {name: value for name, value in settings.items() if value is not None or name == "start"}
    write, callback = settings.pop("log", write), settings.get("callback")
    transcript = None if write is None else Transcript(lambda line: write(printable(line)))
    stop: Any = settings.setdefault("stop", threading.Event()) if callback else settings.get("stop")

    def iteration(record: Progress) -> None:
        if transcript:
            transcript.iteration(record)
        if callback and not stop.is_set() and callback(record):
            stop.set()

    if transcript or callback:
        settings["callback"] = iteration
    if transcript:
        transcript.model(as_program(lp))
        settings["log"] = transcript.log
    result = solve(**settings)
    if result.status == "interrupted" and not (stop and stop.is_set()):
        raise KeyboardInterrupt
    if transcript:
        for warning in result.warnings:
            transcript.log(f"warning: {warning}")
        transcript.log(f"{result.status}: objective {result.objective}")
    return result
