"""The closest-point routine that `psda` and `npaa` share: a barrier Newton method that stays warm."""

from sparselp.barrier.routine import Routine

__all__ = ["Routine"]
