"""A solve on behalf of another library."""

import re
import threading
from collections.abc import Callable, Mapping
from dataclasses import fields
from typing import Any

from sparselp.core.options import Options
from sparselp.core.result import Progress, Result
from sparselp.io.text import printable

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
    write: Callable[[str], object] | None,
    **settings: Any,
) -> Result:
    """`solve(**settings)`, with a log if there is somewhere to write one.

    These libraries have no status for Ctrl-C, and a loop of solves would go on after it, so it is raised.
    """
    settings = {name: value for name, value in settings.items() if value is not None or name == "start"}
    log = settings.pop("log", write)
    callback: Any = settings.get("callback")
    stop: Any = settings.setdefault("stop", threading.Event()) if callback else settings.get("stop")

    def iteration(record: Progress) -> None:
        if not stop.is_set() and callback(record):
            stop.set()

    if callback:
        settings["callback"] = iteration
    settings["log"] = (lambda line: log(printable(line))) if callable(log) else log
    result = solve(**settings)
    if result.status == "interrupted" and not (stop and stop.is_set()):
        raise KeyboardInterrupt
    return result
