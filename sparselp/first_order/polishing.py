"""Feasibility polishing (Applegate and others, arXiv 2501.07018).

PDHG closes the gap long before its worst row and its worst column are feasible, but it is quick on problems
without an objective. So x is polished on the LP without its costs, and y on the LP without its right-hand
sides. Neither moves far, and the gap often stays closed.
"""

import numpy as np

from sparselp.core.model import Vector
from sparselp.first_order import constants
from sparselp.first_order.halpern import Halpern
from sparselp.first_order.problem import Errors, Problem


class Polisher:
    def __init__(self) -> None:
        self._spent = 0  # steps in the last attempt
        self._due = 0.0

    def polished(self, main: Halpern, errors: Errors, tolerance: float) -> tuple[Vector, Vector] | None:
        """A point whose worst errors are within the tolerance. `errors` are the worst errors of `main`."""
        if main.steps < self._due:
            return None
        problem, x, y, self._spent = main.problem, main.x, main.y, 0
        if errors.primal > tolerance:
            x = self._solve(main, problem.without_costs(), x, np.zeros(len(y)), "primal", tolerance).x
            errors = problem.worst_errors(x, y)
        if errors.primal <= tolerance < errors.dual:
            y = self._solve(main, problem.recession_cone(), np.zeros(len(x)), y, "dual", tolerance).y
            errors = problem.worst_errors(x, y)
        self._due = main.steps + constants.POLISHING_PAUSE * self._spent
        return (x, y) if errors.worst <= tolerance else None

    def _solve(
        self, main: Halpern, problem: Problem, x: Vector, y: Vector, side: str, tolerance: float
    ) -> Halpern:
        run = Halpern(problem, main.sizes, x, y, main.weight)
        budget = max(constants.POLISHING_SHARE * main.steps, constants.LEAST_POLISHING)
        while run.steps < budget and not problem.operator.stopped():
            run.advance()
            if getattr(problem.worst_errors(run.x, run.y), side) <= tolerance:
                break
        self._spent += run.steps
        return run
