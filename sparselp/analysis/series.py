"""Several solves under one time limit, one stop signal and one Ctrl-C."""

import threading
from typing import Any

from sparselp.core.errors import InputError
from sparselp.core.model import Editable, LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.core.options import Options
from sparselp.core.result import Result
from sparselp.platform.interrupts import CtrlC
from sparselp.solver import _hooks, solve

OF_ONE_SOLVE = ("crossover", "start", "cutoff", "checkpoint")


class Series(CtrlC):
    """A context, in which `solve` has what is left of the time. The other `settings` go to every solve."""

    def __init__(
        self, time_limit: float | None = None, log: Any = None, stop: Any = None, **settings: Any
    ) -> None:
        Options(time_limit=time_limit, threads=settings.get("threads"))
        for name in OF_ONE_SOLVE:
            if name in settings:
                raise InputError(f"{name} is a setting of one solve, and cannot serve a series of them")
        hooks = _hooks(None, log, stop)
        self.monitor, self._log = Monitor(time_limit, **hooks), hooks["log"]
        self._timed, self._settings = time_limit is not None, settings
        super().__init__(self.monitor.interrupt)

    def solve(self, lp: LinearProgram | Editable, logged: bool = False) -> Result:
        remaining, log = self.monitor.remaining() if self._timed else None, self._log if logged else None
        return solve(lp, time_limit=remaining, log=log, stop=_Relay(self.monitor), **self._settings)


class _Relay(threading.Event):
    """Passes an interrupt of the whole series on to one solve."""

    def __init__(self, monitor: Monitor) -> None:
        super().__init__()
        self._monitor = monitor

    def is_set(self) -> bool:
        return self._monitor.stopped() == "interrupted"
