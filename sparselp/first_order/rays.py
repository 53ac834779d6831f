"""Without an optimum, T(z) − z tends to a Farkas certificate in y, or to an improving ray in x."""

from collections.abc import Callable
from typing import Literal

import numpy as np

from sparselp.core.model import Vector
from sparselp.first_order import constants
from sparselp.first_order.problem import Problem

Verdict = Literal["infeasible", "unbounded"]
Cleaner = Callable[[Verdict, Vector], Vector | None]
NOISE = 1e-12  # of a ray's gain, where its largest entry is 1


class Rays:
    def __init__(self, problem: Problem, clean: Cleaner) -> None:
        self._problem, self._clean = problem, clean
        self._certain = 0  # looks in a row

    def verdict(self, x: Vector, y: Vector, dx: Vector, dy: Vector) -> tuple[Verdict, Vector] | None:
        """A certificate; or a rough ray, once there is no doubt about it."""
        status: Verdict = "infeasible"
        ray, horizon = self._farkas(x, dy)
        if horizon < constants.SUSPECT:
            status, (ray, horizon) = "unbounded", self._improving(y, dx)
        self._certain = self._certain + 1 if horizon >= constants.CERTAIN else 0
        if horizon >= constants.SUSPECT and (certificate := self._clean(status, ray)) is not None:
            return status, certificate
        return (status, ray) if self._certain >= constants.RAY_PATIENCE else None

    def _farkas(self, x: Vector, dy: Vector) -> tuple[Vector, float]:
        """Weights with the dual objective g and the residual v leave no feasible x with ‖x‖ < g / ‖v‖."""
        problem = self._problem.without_costs()
        weights = self._unit(problem.project_duals(dy))
        errors = problem.errors(x, weights)
        return weights, self._horizon(errors.dual_objective, errors.dual, x)

    def _improving(self, y: Vector, dx: Vector) -> tuple[Vector, float]:
        """A ray that gains g, and violates the rows by v, leaves no feasible duals with ‖y‖ < g / ‖v‖."""
        cone = self._problem.recession_cone()
        ray = self._unit(np.clip(dx, cone.lower, cone.upper, out=dx))
        errors = cone.errors(ray, y)
        return ray, self._horizon(-errors.objective, errors.primal, y)

    def _unit(self, vector: Vector) -> Vector:
        vector /= self._problem.operator.largest(float(np.abs(vector).max(initial=0.0))) or 1.0
        return vector

    def _horizon(self, gain: float, violation: float, point: Vector) -> float:
        return gain / ((violation + NOISE) * (1 + self._problem.operator.norm(point)))
