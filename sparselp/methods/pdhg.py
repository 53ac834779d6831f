"""Restarted Halpern PDHG, a standard first-order method, which needs only products with the matrix."""

from collections.abc import Iterator
from contextlib import closing, contextmanager

from sparselp.core.method import Outcome, Settings, Steps, complete
from sparselp.core.model import LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.first_order._lines import Threads
from sparselp.first_order.shrinking import ShrinkingPdhg

PARAMETERS = ()
TOLERANCE = 1e-6
HAND_OVER = 1e-8


def run(lp: LinearProgram, monitor: Monitor, settings: Settings) -> Outcome:
    return complete(steps(lp, monitor, settings))


def steps(lp: LinearProgram, monitor: Monitor, settings: Settings) -> Steps[Outcome]:
    with begin(lp, monitor, settings) as pdhg:
        return (yield from pdhg.until(settings.tolerance, None if settings.crossover else settings.accepts))


@contextmanager
def begin(lp: LinearProgram, monitor: Monitor, settings: Settings) -> Iterator[ShrinkingPdhg]:
    """A run that can be taken to one tolerance after another."""
    with closing(Threads(monitor.cores)) as threads:
        pdhg = ShrinkingPdhg(lp, monitor, settings, threads)
        yield pdhg
        monitor.log(
            f"pdhg took {pdhg.halpern.steps:,} steps, each a product with A and one with its transpose"
        )
