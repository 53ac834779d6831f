"""Solves with a simplex basis."""

from sparselp.linalg._basis import BasisFactor, Stopped

__all__ = ["BasisFactor", "Stopped"]
