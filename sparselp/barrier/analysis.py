"""What the barrier method would cost on an LP, found before anything is factored."""

import math
from collections.abc import Generator
from dataclasses import replace

from sparselp.barrier.constants import DISSECTED
from sparselp.barrier.cost import StepCost
from sparselp.barrier.form import SortedForm
from sparselp.barrier.progress import usual_steps
from sparselp.core.method import Forecast, Order, Settings
from sparselp.core.model import LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.linalg import work
from sparselp.linalg.symbolic import Symbolic


class Analysis:
    """Work and memory are infinite if not even the Newton system's graph fits, or if a stop came first."""

    def __init__(self, form: SortedForm, symbolic: Symbolic) -> None:
        self.form, self.symbolic, self.cost = form, symbolic, StepCost.of(symbolic, form)
        self.factor_work = self.cost.factor  # one factorization with its solves
        self.step_work = self.cost.step  # a whole Newton step
        self.factor_bytes = symbolic.form.bytes if symbolic.form else math.inf

    def dissected(self, monitor: Monitor) -> "Analysis":
        """In the final order."""
        return self if self.symbolic.is_final else Analysis(self.form, self.symbolic.dissected(monitor))


def analyse(
    lp: LinearProgram, monitor: Monitor, order: Order | None = None, stoppable: bool = True
) -> Analysis:
    """The cheapest form of the Newton system in a greedy order, or in the earlier `order` if that serves."""
    form = SortedForm(lp)
    monitor.spend(work.COPY * (len(form.data) + len(form.c)))
    return Analysis(
        form, Symbolic.of(form, monitor, earlier=order and form.apply_order(order), stoppable=stoppable)
    )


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
        analysis.symbolic.form_within(monitor.memory)
        start = analysis.symbolic.setup_work + analysis.factor_work * (settings.start is None)
        yield Forecast(start, start + steps * analysis.step_work)
    return replace(settings, analysis=analysis)
