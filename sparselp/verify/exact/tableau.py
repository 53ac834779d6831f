"""A basis of an LP in rational arithmetic: its vertex, its reduced costs, and what is wrong with them.

Each row is multiplied by the least number that makes its entries whole. The variables are the columns and
then the activities r of those rows, with Ax − r = 0, and the objective is minimised.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from sparselp.core.model import LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.core.result import BASIC, FREE, LOWER, UPPER, Basis
from sparselp.verify.exact.arithmetic import fmpq, fmpz, lcm
from sparselp.verify.exact.lifting import Factors, IntegerMatrix
from sparselp.verify.exact.rationals import Numbers, Rationals, watched

ZERO = fmpq(0)


class IntegerLP:
    def __init__(self, lp: LinearProgram, numbers: Numbers, monitor: Monitor) -> None:
        self.monitor = monitor
        self.m, self.n = lp.shape
        self.sense = -1 if lp.maximize else 1
        rows, multipliers = lp.A.indices.tolist(), [fmpz(1)] * self.m
        for i, entry in watched(zip(rows, numbers.entries, strict=True), monitor):
            multipliers[i] = lcm(multipliers[i], entry.denominator)
        entries = watched(zip(rows, numbers.entries, strict=True), monitor)
        values = np.fromiter(((entry * multipliers[i]).numerator for i, entry in entries), object, len(rows))
        places = sp.csc_array((np.arange(1, len(rows) + 1), lp.A.indices, lp.A.indptr), shape=lp.shape)
        self.A = IntegerMatrix(places, values)
        self.units = [fmpz(1)] * self.n + multipliers  # each variable over its counterpart in the model
        self.cost = [self.sense * c for c in numbers.c] + [ZERO] * self.m
        self.lower, self.upper = (
            [None if bound is None else bound * unit for bound, unit in zip(bounds, self.units, strict=True)]
            for bounds in (numbers.lower, numbers.upper)
        )

    def resting(self, k: int, wish: int) -> int:
        """The nonbasic status nearest to `wish` that variable k's bounds allow."""
        if self.upper[k] is not None and (wish == UPPER or self.lower[k] is None):
            return UPPER
        return FREE if self.lower[k] is None else LOWER


class Tableau:
    """A singular basis, or one of the wrong size, is mended with row variables, and `mended` says so.

    Only the kernel is factored: the basic columns in the rows whose activity is nonbasic.
    """

    def __init__(self, lp: IntegerLP, status: NDArray[np.int8]) -> None:
        self.lp, self.mended = lp, False
        self.status = [
            code if code == BASIC else lp.resting(k, code) for k, code in enumerate(status.tolist())
        ]
        while True:
            basic = np.array(self.status) == BASIC
            self._columns, self._rows = np.flatnonzero(basic[: lp.n]), np.flatnonzero(~basic[lp.n :])
            self._factors = Factors(lp.A.part(self._rows, self._columns), lp.monitor)
            if self._factors.regular:
                break
            self.mended = True
            for j in np.delete(self._columns, self._factors.columns).tolist():
                self.status[j] = lp.resting(j, LOWER)
            for i in np.delete(self._rows, self._factors.rows):
                self.status[lp.n + i] = BASIC

    @classmethod
    def of(cls, lp: IntegerLP, basis: Basis) -> Tableau:
        return cls(lp, np.concatenate([basis.columns, basis.rows]))

    def basis(self) -> Basis:
        return Basis(*np.split(np.array(self.status, np.int8), [self.lp.n]))

    def changed(self, changes: dict[int, int]) -> Tableau:
        status = np.array(self.status, np.int8)
        status[list(changes)] = list(changes.values())
        return Tableau(self.lp, status)

    def vertex(self) -> Rationals:
        ends = {LOWER: self.lp.lower, UPPER: self.lp.upper}
        return self.values([ends[code][k] if code in ends else ZERO for k, code in enumerate(self.status)])

    def values(self, nonbasic: Sequence[fmpq]) -> Rationals:
        """All the variables, given the nonbasic ones and zeros for the others."""
        lp, (given, unit) = self.lp, Rationals.of(nonbasic, self.lp.monitor)
        known = lp.A.times(given, lp.monitor)
        solved, denominator = self._factors.solve([given[lp.n + i] - known[i] for i in self._rows])
        x = [value * denominator for value in given[: lp.n]]
        for j, value in zip(self._columns, solved, strict=True):
            x[j] = value
        return Rationals(x + lp.A.times(x, lp.monitor), denominator * unit)

    def reduced_costs(self, cost: Sequence[fmpq]) -> Rationals:
        """cost − (Aᵀy, −y), with the y that makes it zero on the basic variables."""
        lp, (given, unit) = self.lp, Rationals.of(cost, self.lp.monitor)
        y = [-given[k] if self.status[k] == BASIC else fmpz(0) for k in range(lp.n, lp.n + lp.m)]
        known = lp.A.T.times(y, lp.monitor) if any(y) else [0] * lp.n
        solved, denominator = self._factors.solve([given[j] - known[j] for j in self._columns], True)
        y = [value * denominator for value in y]
        for i, value in zip(self._rows, solved, strict=True):
            y[i] = value
        priced = lp.A.T.times(y, lp.monitor) + [-value for value in y]
        reduced = [c * denominator - price for c, price in zip(given, priced, strict=True)]
        return Rationals(reduced, denominator * unit)

    def out_of_bounds(self, z: Rationals) -> dict[int, fmpq]:
        """The basic variables beyond a bound, and by how much: times z's denominator, negative below."""
        lp, excess = self.lp, {}
        for k, value in watched(enumerate(z.numerators), lp.monitor):
            if self.status[k] == BASIC:
                if lp.lower[k] is not None and (below := value - lp.lower[k] * z.denominator) < 0:
                    excess[k] = below
                elif lp.upper[k] is not None and (above := value - lp.upper[k] * z.denominator) > 0:
                    excess[k] = above
        return excess

    def improving(self, d: Rationals) -> dict[int, fmpz]:
        """The nonbasic variables that can move against their entry of d, with its numerator."""
        lp, status = self.lp, self.status
        return {
            k: rate
            for k, rate in enumerate(d.numerators)
            if rate and status[k] not in (BASIC, LOWER if rate > 0 else UPPER)
            if lp.lower[k] is None or lp.upper[k] is None or lp.lower[k] != lp.upper[k]
        }

    def solution(self, z: Rationals, d: Rationals) -> tuple[Rationals, Rationals]:
        """The model's x and row duals, in its own sense."""
        lp = self.lp
        y = [lp.sense * lp.units[k] * d.numerators[k] for k in range(lp.n, lp.n + lp.m)]
        return Rationals(z.numerators[: lp.n], z.denominator), Rationals(y, d.denominator)
