"""The methods, behind one calling convention.

A method is a module or package here with

    PARAMETERS: tuple[Parameter, ...]     its options
    TOLERANCE: float                      where it hands over to crossover by default
    def run(lp: LinearProgram, monitor: Monitor, settings: Settings) -> Outcome

`lp` is a minimisation, scaled and usually presolved, with at least one row and one column and no crossed
bounds. It may have free, fixed, boxed and empty columns, and ranged, free, empty and dependent rows.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib import import_module
from types import ModuleType
from typing import Any, Literal

from sparselp.model import LinearProgram, Vector
from sparselp.monitor import Monitor
from sparselp.options import resolve
from sparselp.prepare.scaling import Scaling
from sparselp.result import Point, Status
from sparselp.verify.residuals import residuals


@dataclass(frozen=True)
class Settings:
    tolerance: float  # on relative residuals and gap, in the user's units
    parameters: Mapping[str, Any]  # every one of PARAMETERS, checked
    # The last word on convergence: whether (x, y) meets the tolerance on the user's model. It costs several
    # products with A, so a method asks once its own measures say so, and goes on if the answer is no.
    accepts: Callable[[Vector, Vector | None], bool]
    scaling: Scaling  # from the method's units to the user's
    iteration_limit: int | None = None  # on outer iterations; None: the method's own
    start: Point | None = None  # an earlier point, which a method may use or ignore
    crossover: bool = False  # whether crossover follows
    solvable: bool = False  # whether a verdict has been ruled out, so that a suspicion is no reason to stop


@dataclass(frozen=True, eq=False)
class Outcome:
    """Why a method ended, and its best point. The pipeline proves a verdict before the user sees it."""

    status: Status | Literal["converged"]  # never "optimal" or "near_optimal"
    x: Vector
    y: Vector | None = None  # row duals: reduced costs are c − Aᵀy
    ray: Vector | None = None  # infeasible: Farkas row weights; unbounded: an improving direction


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
