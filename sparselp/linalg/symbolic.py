"""The symbolic analysis of the Newton system: its form, order and price, with no numeric storage."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

from sparselp.core._meter import Metered
from sparselp.core.errors import FactorTooLarge
from sparselp.core.method import Order
from sparselp.core.monitor import Monitor
from sparselp.linalg import _native, bindings, forms, memory, work
from sparselp.linalg.constants import BYTES_PER_EDGE, MOST_EDGES, WHOLE_RUN
from sparselp.linalg.forms import Columns, Form, Rows
from sparselp.linalg.ordering import Graph


@dataclass(frozen=True, eq=False)
class Symbolic:
    """It holds no monitor and never changes, so one thread may make it and another use it."""

    A: Columns
    rows: Rows
    form: Form | None  # None if the factor is far beyond a limit, or if the analysis was stopped
    first_cost: float | None = None  # of an earlier order that is kept, when it was found
    is_final: bool = False

    @classmethod
    def of(
        cls,
        A: Columns,
        monitor: Monitor,
        steps: int = WHOLE_RUN,
        earlier: Order | None = None,
        stoppable: bool = False,
        most_work: float = math.inf,
    ) -> "Symbolic":
        """In the `earlier` order if that still serves, or else in a greedy one.

        `steps`, the factorizations to be expected, sets the effort that goes into the order. It is given
        up if a factorization would take far more than `most_work`.
        """
        definite, rows = bindings.chosen(monitor) is not None, Rows(*_native.transpose(A))
        monitor.spend(work.COPY * len(A.data))
        if earlier and not definite and (form := forms.form_in_order(A, rows, earlier, monitor)):
            monitor.log("the ordering of the last solve is used again")
            return cls(A, rows, form, earlier.cost)._final()
        form = forms.cheapest_form(A, rows, monitor, definite, steps, stoppable, most_work)
        if form is None:
            return cls(A, rows, None, is_final=True)
        found = cls(A, rows, form)
        is_worth_it = forms.dissection_repays(form, steps) or form.bytes > monitor.memory / 2
        return found if is_worth_it else found._final()

    def _final(self) -> "Symbolic":
        form = self.form._replace(graph=None) if self.form and self.is_lean else self.form
        return replace(self, form=form, is_final=True)

    @property
    def is_lean(self) -> bool:
        return self.form is not None and memory.is_lean(len(self.A.data), self.form.pairs)

    def graph(self) -> Graph:
        """A lean system finds it again, in place of holding it for a whole run."""
        assert self.form is not None
        graph = self.form.graph or _native.system_graph(
            self.A, self.rows, self.form.kept, self.form.edges, Metered()
        )
        if graph is None:
            raise MemoryError("no memory is left for the Cholesky factor")
        return graph

    @property
    def dissection_work(self) -> float:
        """What `dissected` is expected to take; zero if it would not repay."""
        return 0.0 if self.is_final or not self.form else work.DISSECTION_EDGE * self.form.size

    @property
    def setup_work(self) -> float:
        """Of laying out the matrix and its factor."""
        if self.form is None:
            return math.inf
        pattern = work.SETUP_EDGE * self.form.size + work.SETUP_NONZERO * len(self.A.data)
        return pattern + work.SETUP_ENTRY * self.form.tree.entries

    @cached_property
    def bytes(self) -> float:
        """Of the system with its factor."""
        if (form := self.form) is None:
            return math.inf
        counts = memory.Counts.of(form.edges, form.tree.entries, form.tree.heights)
        return memory.system_bytes(self.A.shape, len(self.A.data), form.pairs, counts)

    @property
    def prices(self) -> work.Prices:
        if (form := self.form) is None:
            return work.Prices(math.inf, math.inf, math.inf, math.inf)
        return work.Prices.of(
            self.A.shape, len(self.A.data), form.tree.operations, form.tree.entries, form.pairs
        )

    @property
    def order(self) -> Order | None:
        return self.form.order(self.A.shape, self.first_cost or self.form.cost) if self.form else None

    def dissected(self, monitor: Monitor) -> "Symbolic":
        if self.is_final or self.form is None:
            return self
        return replace(self, form=forms.dissected_form(self.form, monitor))._final()

    def form_within(self, limit: float, besides: float = 0.0) -> Form:
        """Raises FactorTooLarge unless the system fits in `limit` bytes, with so many of the caller's."""
        if self.form and self.bytes + besides <= limit:
            return self.form
        budget = f"the memory budget of {limit / 1e9:.3g} GB"
        if self.form:
            size = f"{self.form.bytes / 1e9:.3g} GB for {self.form.tree.entries:,.0f} entries"
            whole = f"{(self.bytes + besides) / 1e9:.3g} GB with its workspace"
            cause = f"the Cholesky factor needs {size}, and {whole}, which exceeds {budget}"
        else:
            cause = f"the Cholesky factor needs more than {budget}"
            if limit > BYTES_PER_EDGE * MOST_EDGES:
                cause += f", or its matrix has over {MOST_EDGES:,} entries, too many for 32-bit indices"
        raise FactorTooLarge(f"{cause}; the method pdhg needs no factor")
