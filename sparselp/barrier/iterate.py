"""The primal-dual point on one form, with the factor and the linear solver that move it."""

from functools import partial

from sparselp.barrier._barrier import Barrier, Measures
from sparselp.barrier.analysis import Analysis
from sparselp.barrier.constants import ITERATIVE_GROWTH, MOST_STEPS, OVERHEAD
from sparselp.barrier.modes import Modes
from sparselp.barrier.start import Start
from sparselp.core.method import Forecast
from sparselp.core.monitor import Monitor
from sparselp.linalg.normal import NormalEquations


class Iterate:
    def __init__(
        self, analysis: Analysis, monitor: Monitor, accuracy: float, unit: float, budgets: tuple[int, int]
    ) -> None:
        """`accuracy` and `unit` are those of Barrier, and `budgets` those of Modes."""
        self.form, self.cost, self._monitor, self._unit = analysis.form, analysis.cost, monitor, unit
        normal = self._normal = NormalEquations(self.form, monitor, analysis.symbolic)
        if monitor.logs:
            size = f"{normal.entries:,.0f} entries and takes {normal.operations:.1e} operations"
            monitor.log(f"the Cholesky factor has {size}")
        self.point = Barrier(normal.system, self.form, accuracy, self.cost.one_pass)
        self.modes = Modes(normal.system, self.point, (budgets[0], budgets[1] * normal.is_native), monitor)
        self.sides, self.keeps_columns = max(1, len(self.point.s)), normal.kept > 0

    @property
    def mu(self) -> float:
        """The barrier parameter: the mean product of a slack and its multiplier."""
        return self.measures.gap / self.sides

    def begin(self, start: Start | None) -> None:
        """At this point, or else at Mehrotra's. If that is stopped or fails, `has_begun` is false."""
        point, before = self.point, self._monitor.work
        self.has_begun = start is not None
        if start is not None:
            point.x[:], point.y[:], point.s[:], point.z[:] = start
        elif not self._monitor.stopped():
            self.has_begun = self.modes.attempt(point.start)
        point.pi[:], point.centre[:] = point.y, point.x
        self.measure()
        self._last_work = self._monitor.work - before

    def measure(self) -> None:
        self.measures: Measures = self.point.measure(self.form.offset, self._unit)

    def step(self, delta: float, rho: float, damping: float, least_gap: float, reflecting: bool) -> bool:
        """One Newton step. Returns whether it has led to a finite point."""
        before = self._monitor.work
        self._normal.share_threads()
        self._monitor.spend(OVERHEAD)
        correctors = 1 if self.modes.is_iterative else self.cost.correctors
        curvature, least_mu = damping / (1 + self.measures.x_size), least_gap / self.sides
        if not self.modes.attempt(
            partial(self.point.step, delta, rho, curvature, least_mu, correctors, reflecting)
        ):
            return False
        self.measure()
        self._last_work = self._monitor.work - before
        return self.measures.is_finite

    def forecast(self, steps: float) -> Forecast:
        """Of so many steps. By conjugate gradients each costs more than the last, until a factor is used."""
        full = self.cost.step
        if not self.modes.is_iterative:
            return Forecast(full, steps * full)
        works = [
            min(self._last_work * ITERATIVE_GROWTH ** (k + 1), full)
            for k in range(min(round(steps), MOST_STEPS))
        ]
        return Forecast(works[0], sum(works))

    def copy(self) -> Start:
        point = self.point
        return point.x.copy(), point.y.copy(), point.s.copy(), point.z.copy()
