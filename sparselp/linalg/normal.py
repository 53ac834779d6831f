"""The one seam for sparse Cholesky: analyse once, then factor and solve as Θ and δ change."""

from functools import partial

import numpy as np

from sparselp.core.model import Vector
from sparselp.core.monitor import Monitor
from sparselp.linalg import _native, bindings
from sparselp.linalg.forms import WHOLE_RUN, Columns, Order, Rows, cheapest_form, form_in_order

# Below these costs, waking another thread takes longer than the work that it would share.
SHARED_FACTOR = 8e6  # operations, as in Form.cost
SHARED_PASS = 40_000  # nonzeros and columns of A


class NormalEquations:
    """(A Θ Aᵀ + δI) y = r, and the Newton system that reduces to it (see native/saddle.h)."""

    def __init__(
        self,
        A: Columns,
        monitor: Monitor,
        steps: int = WHOLE_RUN,
        forecasting: bool = False,
        earlier: Order | None = None,
        noted: bool = False,
    ) -> None:
        """`steps`, the factorizations to be expected, sets the effort that goes into the order.

        An `earlier` one is used if it still serves. If it is to be `noted`, `order` is the one in use.
        With `forecasting`, the monitor is told what a factorization will cost.
        """
        binding, rows = bindings.chosen(monitor), Rows(*_native.transpose(A))
        if earlier and binding is None and (form := form_in_order(A, rows, earlier)):
            monitor.log("the factor keeps its order")
            first_cost = earlier.cost
        else:
            so_far = partial(monitor.foresee, settled=False) if forecasting else bool
            form = cheapest_form(A, rows, monitor, binding is not None, steps, so_far)
            first_cost = form.cost
        if forecasting:
            monitor.foresee(form.cost)
        self.order = form.order(A.shape, first_cost) if noted else None
        share_passes = len(A.data) + 4 * A.shape[1] > SHARED_PASS
        threads = monitor.cores if share_passes or form.cost > SHARED_FACTOR else 1
        self.system = _native.System(
            A, rows, form.kept, form.graph, form.tree, threads, share_passes, binding
        )
        self.is_shared = threads > 1
        if self.is_shared:
            self.system.allow(monitor.threads)
        self.entries, self.operations, self.pairs = form.tree.entries, form.tree.operations, form.pairs
        self.kept, self.is_native = len(form.kept), binding is None
        self._monitor, self._columns = monitor, A.shape[1]

    def factor(self, theta: Vector, delta: float) -> None:
        """A pivot that fails is recovered from: the equation is dropped, or the diagonal raised."""
        self._monitor.iterations.factorizations += 1
        self.system.factor(theta, delta)

    def solve(self, rhs: Vector, accuracy: float = 1e-12) -> Vector:
        """Refined until the residual is `accuracy` times the right-hand side, or falls no further."""
        rhs = np.ascontiguousarray(rhs, dtype=np.float64)
        return self.system.solve(np.zeros(self._columns), rhs, accuracy * np.abs(rhs).max())[1]
