"""Pickles from earlier releases name this module."""

from sparselp.core.model import LinearProgram

__all__ = ["LinearProgram"]
