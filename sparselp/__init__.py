"""Large sparse linear programs, solved by geometric methods to a verified vertex.

The names in `__all__` and the two `SparseLP` classes of `sparselp.interfaces` are the public interface.
They load on first use, so that `sparselp --help` imports no numerical library.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from sparselp.core.version import __version__ as __version__

if TYPE_CHECKING:
    from sparselp.analysis.explainer import explain
    from sparselp.analysis.explanation import Explanation
    from sparselp.analysis.lexicographic import lexicographic
    from sparselp.analysis.parametric import Parametric, parametric
    from sparselp.core.errors import FactorTooLarge, InputError
    from sparselp.core.model import LinearProgram
    from sparselp.core.result import Basis, Result
    from sparselp.editable import Model
    from sparselp.interfaces.scipy import linprog
    from sparselp.io import (
        read,
        read_basis,
        read_mps,
        read_solution,
        write,
        write_basis,
        write_mps,
        write_solution,
    )
    from sparselp.report import write_report
    from sparselp.solver import advanced_start, solve

__all__ = [
    "Basis",
    "Explanation",
    "FactorTooLarge",
    "InputError",
    "LinearProgram",
    "Model",
    "Parametric",
    "Result",
    "advanced_start",
    "explain",
    "lexicographic",
    "linprog",
    "parametric",
    "read",
    "read_basis",
    "read_mps",
    "read_solution",
    "solve",
    "write",
    "write_basis",
    "write_mps",
    "write_report",
    "write_solution",
]

_HOMES = {
    "analysis.explanation": ("Explanation",),
    "editable": ("Model",),
    "core.errors": ("FactorTooLarge", "InputError"),
    "analysis.explainer": ("explain",),
    "analysis.lexicographic": ("lexicographic",),
    "analysis.parametric": ("Parametric", "parametric"),
    "interfaces.scipy": ("linprog",),
    "io": (
        "read",
        "write",
        "read_basis",
        "read_mps",
        "read_solution",
        "write_basis",
        "write_mps",
        "write_solution",
    ),
    "core.model": ("LinearProgram",),
    "report": ("write_report",),
    "core.result": ("Basis", "Result"),
    "solver": ("advanced_start", "solve"),
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            value = globals()[name] = getattr(import_module(f"sparselp.{home}"), name)
            return value
    raise AttributeError(f"module 'sparselp' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
