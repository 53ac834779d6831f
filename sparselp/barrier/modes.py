"""Three ways to solve the Newton system, of which a run takes each for as long as it is the cheapest.

Early systems are well conditioned and need few digits. Conjugate gradients solve them with no factor, and
then a factor in single precision does. Only counts decide, never the clock, so a run repeats.
"""

from collections.abc import Callable

from sparselp.barrier._barrier import Barrier
from sparselp.barrier.constants import LEAST_BUDGETS, SPENT
from sparselp.core.monitor import Monitor
from sparselp.linalg._native import System

MOVED, FAILED, TOO_ROUGH = range(3)  # as in newton.h
ITERATIVE, SINGLE, DOUBLE = range(3)  # as in saddle.h
NAMES = ("conjugate gradients", "a factor in single precision", "a factor in double precision")


class Modes:
    """`budgets` are the iterations in a step that would use up what each cheap mode saves."""

    def __init__(self, system: System, point: Barrier, budgets: tuple[int, int], monitor: Monitor) -> None:
        self._system, self._point, self._budgets, self._monitor = system, point, budgets, monitor
        self._use(ITERATIVE, announce=False)

    @property
    def mode(self) -> int:
        return self._mode

    def go_on_in(self, mode: int) -> None:
        """That of a saved run."""
        if mode > self._mode:
            self._use(mode, announce=True)

    @property
    def is_iterative(self) -> bool:
        return self._mode == ITERATIVE

    @property
    def is_accurate(self) -> bool:
        return self._mode == DOUBLE

    def attempt(self, work: Callable[[], int]) -> bool:
        """Do the work in the cheapest mode that is still accurate enough. Returns whether the point moved."""
        while True:
            self._monitor.iterations.factorizations += self._mode != ITERATIVE
            ending = work()
            if ending == FAILED or (ending == TOO_ROUGH and (self.is_accurate or self._monitor.stopped())):
                return False
            spent = self._mode < DOUBLE and self._point.effort > SPENT * self._budgets[self._mode]
            if ending == TOO_ROUGH or spent:
                self._use(self._mode + 1, announce=True)
            if ending == MOVED:
                return True

    def _use(self, mode: int, announce: bool) -> None:
        """The first mode from this one on that can save anything."""
        while mode < DOUBLE and self._budgets[mode] < LEAST_BUDGETS[mode]:
            mode += 1
        self._mode = mode
        self._system.use(mode, self._budgets[mode] // 2 if mode < DOUBLE else 0)
        if announce or mode < DOUBLE:
            self._monitor.log(f"the Newton systems are solved by {NAMES[mode]}")
