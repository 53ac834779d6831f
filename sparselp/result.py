"""Pickles from earlier releases name this module."""

from sparselp.core.result import Basis, Iterations, Point, Progress, Ranging, Residuals, Result, Violations

__all__ = ["Basis", "Iterations", "Point", "Progress", "Ranging", "Residuals", "Result", "Violations"]
