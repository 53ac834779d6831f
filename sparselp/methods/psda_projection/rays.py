"""On an LP without an optimum, the slides never end: y or x drifts away along the ray that proves it."""

from typing import Literal

import numpy as np

from sparselp.model import LinearProgram, Vector, derive
from sparselp.verify.certificates import improving_ray, infeasibility_ray
from sparselp.verify.residuals import dual_errors, primal_errors

# A drift is suspect if it rules out every solution of up to this many times the size of the present point.
HORIZON = 1e6
LEAST_GAIN = 1e-9  # of a ray whose largest entry is 1
PATIENCE = 8  # windows for a suspect drift to become a proof

Verdict = Literal["infeasible", "unbounded"]


class Rays:
    def __init__(self, lp: LinearProgram) -> None:
        self._lp = lp
        self._costless = derive(lp, c=np.zeros(len(lp.c)), offset=0.0)
        ends = {name: getattr(lp, name) for name in ("row_lower", "row_upper", "lower", "upper")}
        self._cone = derive(lp, offset=0.0, **{k: np.where(np.isinf(v), v, 0.0) for k, v in ends.items()})
        self._suspected = 0

    def verdict(self, x: Vector, y: Vector, dx: Vector, dy: Vector) -> tuple[Verdict, Vector] | None:
        """A ray that is proved, or one that has long been nearly so, which the pipeline then makes exact."""
        status: Verdict
        if dy.any() and self._rules_out_x(x, dy := dy / np.abs(dy).max()):
            status, guess, ray = "infeasible", dy, infeasibility_ray(self._lp, dy)
        elif dx.any() and self._rules_out_y(y, dx := dx / np.abs(dx).max()):
            status, guess, ray = "unbounded", dx, improving_ray(self._lp, dx)
        else:
            return None
        self._suspected += 1
        if ray is not None:
            return status, ray
        return (status, guess) if self._suspected > PATIENCE else None

    def _rules_out_x(self, x: Vector, weights: Vector) -> bool:
        errors = dual_errors(self._costless, weights)
        return errors.objective > (LEAST_GAIN + HORIZON * errors.worst) * (1 + np.abs(x).max())

    def _rules_out_y(self, y: Vector, ray: Vector) -> bool:
        errors = primal_errors(self._cone, ray)
        return -errors.objective > (LEAST_GAIN + HORIZON * errors.worst) * (1 + np.abs(y).max())
