"""What the two methods that move inside the feasible set, `isometric` and `rebound`, have in common."""

from sparselp.methods.common.inside.surfaces import Surfaces
from sparselp.methods.common.inside.walk import ATTEMPTS, Loop, Walk

__all__ = ["ATTEMPTS", "Loop", "Surfaces", "Walk"]
