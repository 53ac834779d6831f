"""What the active-set methods share: the inequality form, a factored face, ratio tests and phase 1."""

from sparselp.methods.common.active._face import Face, Nearest

__all__ = ["Face", "Nearest"]
