"""Model, solution and basis files.

The functions load on first use, so that `io.limits`, `io.output` and `io.text` import no numerical library.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sparselp.io.basis import read_basis, write_basis
    from sparselp.io.formats import read, write
    from sparselp.io.mps_reader import read_mps
    from sparselp.io.mps_writer import write_mps
    from sparselp.io.solution import read_solution, write_solution

__all__ = [
    "read",
    "read_basis",
    "read_mps",
    "read_solution",
    "write",
    "write_basis",
    "write_mps",
    "write_solution",
]

_MODULES = {"read": "formats", "write": "formats", "read_mps": "mps_reader", "write_mps": "mps_writer"}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'sparselp.io' has no attribute {name!r}")
    return getattr(import_module(f"sparselp.io.{_MODULES.get(name, name.partition('_')[2])}"), name)
