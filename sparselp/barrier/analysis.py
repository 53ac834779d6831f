"""What the barrier method would cost on an LP, found before anything is factored."""

import math
from collections.abc import Generator
from dataclasses import replace

from sparselp.barrier.constants import DISSECTED
from sparselp.barrier.cost import StepCost, vector_bytes
from sparselp.barrier.form import SortedForm
from sparselp.barrier.progress import usual_steps
from sparselp.core.method import Forecast, Order, Settings
from sparselp.core.model import LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.linalg import work
from sparselp.linalg.symbolic import Symbolic


class Analysis:
    """Work and memory are infinite if the factor is far beyond a limit, or if the analysis is unfinished."""

    def __init__(self, form: SortedForm, symbolic: Symbolic, is_unfinished: bool = False) -> None:
        self.form, self.symbolic, self.cost = form, symbolic, StepCost.of(symbolic, form)
        self.is_unfinished = is_unfinished  # whether it was stopped before it had an order
        self.factor_work = self.cost.factor  # one factorization with its solves
        self.step_work = self.cost.step  # a whole Newton step
        self.factor_bytes = symbolic.form.bytes if symbolic.form else math.inf
        self.vector_bytes = vector_bytes(form.shape, len(form.data), form.bounded + form.boxed)
        self.peak_bytes = self.vector_bytes + symbolic.bytes  # of a whole run, besides the LP itself

    def dissected(self, monitor: Monitor) -> "Analysis":
        """In the final order."""
        return self if self.symbolic.is_final else Analysis(self.form, self.symbolic.dissected(monitor))


def analyse(
    lp: LinearProgram,
    monitor: Monitor,
    order: Order | None = None,
    stoppable: bool = True,
    *,
    work_limit: float = math.inf,
    factor_limit: float = math.inf,
) -> Analysis:
    """The cheapest form of the Newton system in a greedy order, or in the earlier `order` if that serves.

    It is left unfinished once its own work passes `work_limit`. It gives up as soon as it sees that the
    factor would be far beyond the memory budget, or a factorization's work far beyond `factor_limit`.
    """
    if work_limit < math.inf:
        limited = monitor.fork()
        limited.limit_work(work_limit)
        found = analyse(lp, limited, order, factor_limit=factor_limit)
        monitor.spend(limited.work)
        return found
    form = SortedForm(lp)
    monitor.spend(work.COPY * (len(form.data) + len(form.c)))
    earlier = order and form.apply_order(order)
    symbolic = Symbolic.of(form, monitor, earlier=earlier, stoppable=stoppable, most_work=factor_limit)
    return Analysis(form, symbolic, is_unfinished=symbolic.form is None and bool(monitor.stopped()))


def prepare(lp: LinearProgram, monitor: Monitor, settings: Settings) -> Generator[Forecast, None, Settings]:
    """The steps before a Routine is made. Returns the settings with their analysis in its final order."""
    order = settings.barrier_state.order if settings.barrier_state else None
    analysis: Analysis = settings.analysis or analyse(lp, monitor, order)
    steps = usual_steps(settings)
    if dissection := analysis.symbolic.dissection_work:
        step = analysis.step_work - (1 - DISSECTED) * analysis.factor_work
        yield Forecast(dissection, dissection + analysis.symbolic.setup_work + (steps + 1) * step)
        analysis = analysis.dissected(monitor)
    if not monitor.stopped():
        analysis.symbolic.form_within(monitor.memory, besides=analysis.vector_bytes)
        start = analysis.symbolic.setup_work + analysis.factor_work * (settings.start is None)
        yield Forecast(start, start + steps * analysis.step_work)
    return replace(settings, analysis=analysis)
