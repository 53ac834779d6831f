"""The methods, behind one calling convention.

A method is a module or package here with

    PARAMETERS: tuple[Parameter, ...]     its options
    TOLERANCE: float                      where it stops by default
    HAND_OVER: float                      the same if crossover follows; optional
    def run(lp: LinearProgram, monitor: Monitor, settings: Settings) -> Outcome

`lp` is a minimisation, scaled and usually presolved, with at least one row and one column and no crossed
bounds. It may have free, fixed, boxed and empty columns, and ranged, free, empty and dependent rows.
A method counts its work on the monitor, and has a rough ray cleaned by `settings.certificate`.
"""

from importlib import import_module
from types import ModuleType


def load(method: str) -> ModuleType:
    return import_module(f"{__name__}.{method.replace('-', '_')}")
