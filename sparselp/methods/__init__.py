"""The methods, behind one calling convention.

A method is a module or package here with

    PARAMETERS: tuple[Parameter, ...]     its options
    TOLERANCE: float                      where it stops by default
    HAND_OVER: float                      the same if crossover follows; optional
    def run(lp: LinearProgram, monitor: Monitor, settings: Settings) -> Outcome

`lp` is a minimisation, scaled and usually presolved, with at least one row and one column and no crossed
bounds. It may have free, fixed, boxed and empty columns, and ranged, free, empty and dependent rows.
"""

from importlib import import_module
from types import ModuleType
from typing import Any

from sparselp.core.method import Outcome, Settings
from sparselp.core.model import LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.core.options import resolve
from sparselp.core.residuals import residuals
from sparselp.core.scaling import Scaling


def load(method: str) -> ModuleType:
    return import_module(f"{__name__}.{method.replace('-', '_')}")


def run_unprepared(
    method: str,
    lp: LinearProgram,
    monitor: Monitor | None = None,
    *,
    tolerance: float = 1e-8,
    iteration_limit: int | None = None,
    **options: Any,
) -> Outcome:
    """Run a method on a minimisation exactly as it is given, as the papers' experiments require."""
    module = load(method)
    settings = Settings(
        tolerance,
        resolve(method, module.PARAMETERS, options),
        lambda x, y: residuals(lp, x, y).within(tolerance),
        Scaling.identity(lp),
        iteration_limit,
    )
    return module.run(lp, monitor or Monitor(), settings)
