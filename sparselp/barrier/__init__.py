"""The closest-point routine that `psda` and `npaa` share: a barrier Newton method that stays warm."""

from sparselp.barrier.analysis import Analysis, analyse, prepare
from sparselp.barrier.estimate import Estimate, estimate
from sparselp.barrier.routine import Routine

__all__ = ["Analysis", "Estimate", "Routine", "analyse", "estimate", "prepare"]
