"""What a solve borrows from the process, and gives back: the Ctrl-C handler and the BLAS's thread count."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext

from sparselp.core.result import Result
from sparselp.platform import blas
from sparselp.platform.interrupts import CtrlC


@contextmanager
def borrow_process(threads: int | None, stop: Callable[[], object]) -> Iterator[Callable[[Result], Result]]:
    """Hold the BLAS to `threads`, if given, and send the first Ctrl-C to `stop`.

        with borrow_process(options.threads, monitor.interrupt) as deliver:
            return deliver(result)

    The caller always learns of a Ctrl-C, even of one that came too late to stop anything: the delivered
    result says `interrupted`, and keeps all that was found. With none delivered, KeyboardInterrupt is raised.
    """
    delivered: list[Result] = []

    def deliver(result: Result) -> Result:
        delivered.append(result)
        return result

    ctrl_c = CtrlC(stop)
    with ctrl_c, blas.limited(threads) if threads else nullcontext():
        yield deliver
    if ctrl_c.pressed:
        if not delivered:
            raise KeyboardInterrupt
        if (result := delivered[-1]).status != "interrupted":
            result.warnings.append(f"Ctrl-C came when the status was already {result.status}")
            result.status = "interrupted"
