"""Presolve: a smaller LP with the same optimal value, and the way back. See docs/presolve.md."""

from typing import Literal

from sparselp.model import LinearProgram
from sparselp.monitor import Monitor
from sparselp.prepare.presolve.native_engine import presolve_natively
from sparselp.prepare.presolve.presolved import Presolved

__all__ = ["Presolved", "presolve"]


def presolve(lp: LinearProgram, monitor: Monitor, engine: Literal["native", "highs"] = "native") -> Presolved:
    """Reduce a minimisation. When the monitor stops it, the result is valid but may be reduced less."""
    if engine == "highs":
        from sparselp.prepare.presolve.highs_engine import presolve_with_highs

        return presolve_with_highs(lp, monitor)
    return presolve_natively(lp, monitor)
