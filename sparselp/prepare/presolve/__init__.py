"""Presolve: a smaller LP with the same optimal value, and the way back."""

from sparselp.prepare.presolve.presolved import Presolved
from sparselp.prepare.presolve.reduce import presolve

__all__ = ["Presolved", "presolve"]
