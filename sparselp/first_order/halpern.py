"""Restarted reflected Halpern PDHG (Lu, Peng and Yang, arXiv 2507.14051).

One step of PDHG is the map T(x, y) = (x̂, ŷ), whose fixed points are the optima:

    x̂ = clip(x − τ(c − Aᵀy), l, u)
    ŷ = max(y + σ(L − Ax̄), 0) + min(y + σ(U − Ax̄), 0),   where x̄ = 2x̂ − x

Halpern's iteration reflects that step, and pulls it toward the anchor z⁰ with a weight that fades:

    z ← (k + 1)/(k + 2) · (2T(z) − z) + z⁰/(k + 2)

A restart moves the anchor to T(z), and sets k to 0.
"""

import math

import numpy as np

from sparselp.core.model import Vector
from sparselp.first_order import constants
from sparselp.first_order._passes import Pass, Side, Sums
from sparselp.first_order.preconditioner import Preconditioner
from sparselp.first_order.problem import Errors, Problem


class Halpern:
    """`x`, `y` and `errors` are those of T(z) at the end of the last batch. The vectors change in place."""

    def __init__(
        self, problem: Problem, sizes: Preconditioner, x: Vector, y: Vector, weight: float, steps: int = 0
    ) -> None:
        self.problem, self.sizes = problem, sizes
        self.weight, self.steps = weight, steps  # ω, and the steps in all
        self.x, self.y = np.clip(x, problem.lower, problem.upper), problem.project_duals(y)
        self.errors: Errors = problem.errors(self.x, self.y)
        self.is_restart_due = False
        self._anchor = self.x.copy(), self.y.copy()
        self._reflected, self._dual, self._dy = self.x.copy(), self.y.copy(), np.zeros(len(y))
        self._columns = Side(
            self.x, *problem.columns, scale=sizes.columns, anchor=self._anchor[0], state=self._reflected
        )
        self._rows = Side(
            self.y, *problem.rows, scale=sizes.rows, anchor=self._anchor[1], state=self._dual, move=self._dy
        )
        self._k = 0  # steps since the restart
        self._first_error = self._last_error = math.inf
        self._travelled = 0.0, 0.0  # ‖x̂ − x⁰‖² and ‖ŷ − y⁰‖²
        self._first_weight, self._integral = weight, 0.0

    @property
    def batch(self) -> int:
        """The steps that `advance` will take."""
        least, most = constants.BATCH_RANGE
        return min(max(int(constants.BATCH_SHARE * self.steps), least), most)

    @property
    def anchor(self) -> tuple[Vector, Vector]:
        return self._anchor

    def move(self) -> tuple[Vector, Vector]:
        """T(z) − z, which tends to a ray if there is no optimum."""
        return self._reflected - self.x, self._dy.copy()

    def advance(self) -> None:
        """Take a batch of steps, or fewer if the work must end, and measure the last."""
        end = self.steps + self.batch
        if self.is_restart_due:
            self._restart()
        if self._k == 0:
            self._first_error = self._last_error = self._measured_step()[0]
        self.take_steps(end - 1 - self.steps)
        error, rows = self._measured_step()
        self.errors = self.problem.errors(self.x, self.y, rows)
        self.is_restart_due = (
            error <= constants.SUFFICIENT * self._first_error
            or self._last_error < error <= constants.NECESSARY * self._first_error
            or self._k >= constants.ARTIFICIAL * self.steps
        )
        self._last_error = error

    def take_steps(self, count: int) -> None:
        A = self.problem.operator
        between_polls = max(1, int(constants.POLL / A.step_work))
        for _ in range(count):
            if self.steps % between_polls == 0 and A.stopped():
                return
            self._step(Pass.PRIMAL_STEP, Pass.DUAL_STEP)

    def _step(self, primal: Pass, dual: Pass) -> tuple[Sums, Sums]:
        A, k, eta = self.problem.operator, self._k, self.sizes.step
        self._columns.set(eta / self.weight, k / (k + 1))  # x is formed from x̄ only now, which saves a pass
        self._rows.set(eta * self.weight, (k + 1) / (k + 2))
        self._k, self.steps = k + 1, self.steps + 1
        return A.by_column(primal, self._columns, self._dual), A.by_row(dual, self._rows, self._reflected)

    def _measured_step(self) -> tuple[float, Sums]:
        """The fixed-point error r, where r² = ω‖Δx‖² + ‖Δy‖²/ω + 2η ΔyᵀAΔx; and the measures of the rows."""
        x, y = self._step(Pass.PRIMAL_RECORD, Pass.DUAL_RECORD)
        rows = self.problem.measure_rows(self.x, self.y, self._dy)
        coupling = y.coupling - rows.coupling  # Δx = x̄ − x̂
        self._travelled = x.travelled, y.travelled
        square = self.weight * x.moved + y.moved / self.weight + 2 * self.sizes.step * coupling
        return math.sqrt(max(square, 0.0)), rows

    def next_weight(self) -> float:
        """ω is steered toward ‖ŷ − y⁰‖ / ‖x̂ − x⁰‖, so that x and y have equally far to go."""
        return self._steered()[0]

    def _steered(self) -> tuple[float, float]:
        primal, dual = self._travelled
        if not 0 < primal + dual < math.inf:
            return self.weight, self._integral
        limit = math.log(constants.WEIGHT_CHANGE)
        error = 0.5 * (math.log(dual or 1e-300) - math.log(primal or 1e-300)) - math.log(self.weight)
        floor = constants.GAP_SHARE * self.errors.gap + 1e-16
        error += constants.BALANCE * math.log((self.errors.primal + floor) / (self.errors.dual + floor))
        error = min(max(error, -limit), limit)
        integral = constants.FADING * self._integral + error
        weight = self.weight * math.exp(constants.PROPORTIONAL * error + constants.INTEGRAL * integral)
        span = constants.WEIGHT_RANGE
        return min(max(weight, self._first_weight / span), self._first_weight * span), integral

    def _restart(self) -> None:
        self.weight, self._integral = self._steered()
        self._anchor[0][:] = self.x
        self._anchor[1][:] = self._dual[:] = self.y
        self._k = 0
