"""The one seam for sparse Cholesky: analyse once, then factor and solve as Θ and δ change."""

import numpy as np

from sparselp.core.model import Vector
from sparselp.core.monitor import Monitor
from sparselp.linalg import _native, bindings
from sparselp.linalg.forms import Columns
from sparselp.linalg.symbolic import Symbolic

# Below these costs, waking another thread takes longer than the work that it would share.
SHARED_FACTOR = 80_000  # work
SHARED_PASS = 40_000  # nonzeros and columns of A


class NormalEquations:
    """(A Θ Aᵀ + δI) y = r, and the Newton system that reduces to it (see native/saddle.h)."""

    def __init__(self, A: Columns, monitor: Monitor, symbolic: Symbolic | None = None) -> None:
        """Raises FactorTooLarge before anything of that size is allocated."""
        symbolic = (symbolic or Symbolic.of(A, monitor)).dissected(monitor)
        form, binding = symbolic.form_within(monitor.memory), bindings.chosen(monitor)
        share_passes = len(A.data) + 4 * A.shape[1] > SHARED_PASS
        threads = monitor.cores if share_passes or form.cost > SHARED_FACTOR else 1
        self.prices = symbolic.prices
        self.system = _native.System(
            A,
            symbolic.rows,
            form.kept,
            symbolic.graph(),
            form.tree,
            monitor,
            self.prices,
            threads,
            share_passes,
            binding,
            lean=symbolic.is_lean,
        )
        monitor.spend(symbolic.setup_work)
        self.entries, self.operations, self.pairs = form.tree.entries, form.tree.operations, form.pairs
        self.work, self.kept, self.is_native = form.work, len(form.kept), binding is None
        self._monitor, self._columns, self._is_shared = monitor, A.shape[1], threads > 1
        self.share_threads()

    def share_threads(self) -> None:
        """Work on as many threads as the monitor now allows."""
        if self._is_shared:
            self.system.allow(self._monitor.threads)

    def factor(self, theta: Vector, delta: float) -> None:
        """A pivot that fails is recovered from: the equation is dropped, or the diagonal raised."""
        self._monitor.iterations.factorizations += 1
        self.share_threads()
        self.system.factor(theta, delta)

    def solve(self, rhs: Vector, accuracy: float = 1e-12) -> Vector:
        """Refined until the residual is `accuracy` times the right-hand side, or falls no further."""
        rhs = np.ascontiguousarray(rhs, dtype=np.float64)
        return self.system.solve(np.zeros(self._columns), rhs, accuracy * np.abs(rhs).max())[1]
