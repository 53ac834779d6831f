"""A part of the split LP on rank 0, where the code for one machine can solve it."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from sparselp.core.errors import FactorTooLarge
from sparselp.core.model import Vector, derive
from sparselp.core.monitor import Monitor
from sparselp.core.result import Basis, Point
from sparselp.distributed.split import SplitProgram
from sparselp.presolve.working_set import Choice, WorkingSet

T = TypeVar("T")

BYTES = 150  # for each entry, row and column of a part: it is held as it is, scaled, and by rows and columns
SMALL = 1e6  # entries; a part with more may have only SHARE of a matrix that no rank has held whole
SHARE = 0.5


class Root:
    """Rank 0, as the place where parts are solved. Its budget is known on every rank."""

    def __init__(self, model: SplitProgram, monitor: Monitor, has_held_whole: bool) -> None:
        self.model, self.monitor = model, monitor
        self._memory = model.ranks.from_root(monitor.memory)
        self._entries = model.entries if has_held_whole else max(SMALL, SHARE * model.entries)

    def admit(self, part: SplitProgram) -> None:
        """Raises FactorTooLarge, on every rank, unless the part may be gathered."""
        what = f"rank 0 would have to hold {part.entries:,} nonzeros"
        if BYTES * part.size > self._memory:
            raise FactorTooLarge(f"{what}, and has no room for them in {self._memory / 2**20:,.3g} MiB")
        if part.entries > self._entries:
            raise FactorTooLarge(f"{what}, which is most of the matrix")

    def run(self, work: Callable[[Monitor], T], serve: Callable[[], object] = lambda: None) -> T:
        """Rank 0 does the work, and every rank gets its value, which should be small, and counts its work.

        The others call `serve` whenever the work calls `ask`. A FactorTooLarge is raised on every rank.
        """
        ranks, own = self.model.ranks, self.monitor.fork()
        outcome: T | FactorTooLarge | None = None
        if ranks.is_root:
            try:
                outcome = work(own)
            except FactorTooLarge as error:
                outcome = error
        while ranks.from_root(False):
            serve()
        outcome, spent = ranks.from_root((outcome, own.work))
        self.monitor.spend(spent)
        if isinstance(outcome, FactorTooLarge):
            raise outcome
        return outcome  # type: ignore[return-value]

    def ask(self) -> None:
        """For rank 0 alone."""
        self.model.ranks.from_root(True)


class Part:
    """`lp` has the chosen rows and columns, on rank 0. The other columns keep their values in x.

    The choice is of all the rows and of this rank's columns, and so are the points of the whole.
    """

    def __init__(self, root: Root, choice: Choice, x: Vector) -> None:
        model, whole = root.model, root.model.own
        self.choice, self._own = choice, WorkingSet(whole, choice, x)
        fixed = np.where(choice.columns, 0.0, x)
        taken = model.activities(fixed)[choice.rows]
        own = derive(
            self._own.lp,
            row_lower=whole.row_lower[choice.rows] - taken,
            row_upper=whole.row_upper[choice.rows] - taken,
            offset=model.dot(whole.c, fixed, whole.offset)[0],
        )
        self.split = SplitProgram(own, model.ranks)
        root.admit(self.split)
        self.lp = self.split.gathered()

    def restrict(self, x: Vector, y: Vector) -> tuple[Vector, Vector]:
        x, y = self._own.restrict(x, y)
        return self.split.gather(x), y

    def restrict_basis(self, basis: Basis) -> Basis:
        basis = self._own.restrict_basis(basis)
        return Basis(self.split.gather(basis.columns), basis.rows)

    def extend(self, point: Point | None) -> Point:
        """Rank 0's point of the part, as one of the whole."""
        split, given = self.split, point or Point(np.empty(0))
        basis = given.basis
        x = split.scatter(given.x)
        y, rows = split.ranks.from_root((given.y, basis.rows if basis else None))
        y = np.zeros(split.shape[0]) if y is None else y
        if rows is None:
            return Point(*self._own.extend(x, y))
        columns = split.scatter(basis.columns if basis else None, np.int8)
        return self._own.extend_vertex(Point(x, y, Basis(columns, rows)))

    def extend_certificate(self, status: str, certificate: Vector | None) -> Vector:
        """Likewise for row weights, or a ray."""
        (m, n), split = self.split.own.shape, self.split
        if status == "infeasible":
            return self._own.extend_direction(np.zeros(n), np.asarray(split.ranks.from_root(certificate)))[1]
        return self._own.extend_direction(split.scatter(certificate), np.zeros(m))[0]
