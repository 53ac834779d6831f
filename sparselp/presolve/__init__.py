"""Presolve: a smaller LP with the same optimal value, and the way back."""

from sparselp.presolve.presolved import Presolved
from sparselp.presolve.reduce import presolve

__all__ = ["Presolved", "presolve"]
