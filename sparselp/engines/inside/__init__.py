"""What the two methods that move inside the feasible set, `isometric` and `rebound`, have in common."""

from sparselp.engines.inside.surfaces import Surfaces
from sparselp.engines.inside.walk import ATTEMPTS, Loop, Walk

__all__ = ["ATTEMPTS", "Loop", "Surfaces", "Walk"]
