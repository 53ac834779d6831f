"""The simplex method in rational arithmetic, from any basis. It always ends, and each pivot is costly.

Costs are shifted until the basis is dual feasible, dual pivots make it primal feasible, and primal pivots
on the true costs finish. After a run of steps of length zero, Bland's rule of least indices prevents cycles.
"""

from __future__ import annotations

from sparselp.core.method import Forecast, Steps
from sparselp.core.result import BASIC, FREE, LOWER, UPPER
from sparselp.verify.exact.arithmetic import fmpq, fmpz
from sparselp.verify.exact.rationals import NoOptimum, Rationals, watched
from sparselp.verify.exact.tableau import ZERO, Tableau

PATIENCE = 10  # steps of length zero before Bland's rule takes over


class Simplex:
    def __init__(self, tableau: Tableau, z: Rationals, d: Rationals) -> None:
        self.tableau, self.z, self.d = tableau, z, d
        self.lp = tableau.lp
        self.pivots = self._stalled = 0

    def run(self) -> Steps[None]:
        if self.tableau.out_of_bounds(self.z):
            cost = self._shifted_cost()
            self.d = self.tableau.reduced_costs(cost)
            while excess := self.tableau.out_of_bounds(self.z):
                yield Forecast(0.0, 0.0)
                self._move(self._dual_step(excess), cost)
            self.d, self._stalled = self.tableau.reduced_costs(self.lp.cost), 0
        while rates := self.tableau.improving(self.d):
            yield Forecast(0.0, 0.0)
            self._move(self._primal_step(rates), self.lp.cost)

    def _shifted_cost(self) -> list[fmpq]:
        """A power of two outweighs each reduced cost of the wrong sign; a free variable's must cancel."""
        cost = list(self.lp.cost)
        for k, rate in self.tableau.improving(self.d).items():
            power = fmpq(2) ** (rate.bit_length() - self.d.denominator.bit_length() + 1)
            cost[k] -= self.d.at(k) if self.tableau.status[k] == FREE else power if rate > 0 else -power
        return cost

    def _dual_step(self, excess: dict[int, fmpq]) -> dict[int, int]:
        leaving = self._choose({k: value / self.lp.units[k] for k, value in excess.items()})
        above = excess[leaving] > 0
        # As a cost, the leaving variable's excess has the pivot row for its reduced costs.
        row = self.tableau.reduced_costs(self._unit(leaving, 1 if above else -1))
        ratios = {
            k: (abs(self.d.numerators[k]), abs(rate)) for k, rate in self.tableau.improving(row).items()
        }
        entering = self._least(ratios, "the LP is infeasible in exact arithmetic")
        return {leaving: UPPER if above else LOWER, entering: BASIC}

    def _primal_step(self, rates: dict[int, fmpz]) -> dict[int, int]:
        entering = self._choose({k: rate * self.lp.units[k] for k, rate in rates.items()})
        ray = self.tableau.values(self._unit(entering, -1 if rates[entering] > 0 else 1)).numerators
        ratios = {}
        for k, rate in watched(enumerate(ray), self.lp.monitor):
            if rate and (bound := (self.lp.upper if rate > 0 else self.lp.lower)[k]) is not None:
                ratios[k] = abs(bound * self.z.denominator - self.z.numerators[k]), abs(rate)
        leaving = self._least(ratios, "the LP is unbounded in exact arithmetic")
        return {entering: BASIC} | {leaving: UPPER if ray[leaving] > 0 else LOWER}  # the same one may flip

    def _choose(self, violations: dict[int, fmpq]) -> int:
        return (
            min(violations)
            if self._stalled >= PATIENCE
            else max(violations, key=lambda k: abs(violations[k]))
        )

    def _least(self, ratios: dict[int, tuple[fmpq, fmpz]], otherwise: str) -> int:
        """The first variable with the least ratio of room to rate."""
        if not ratios:
            raise NoOptimum(otherwise)
        best = min(ratios)
        for k, (room, rate) in watched(ratios.items(), self.lp.monitor):
            if room * ratios[best][1] < ratios[best][0] * rate:
                best = k
        self._stalled = 0 if ratios[best][0] else self._stalled + 1
        return best

    def _move(self, changes: dict[int, int], cost: list[fmpq]) -> None:
        self.tableau = self.tableau.changed(changes)
        self.z, self.d = self.tableau.vertex(), self.tableau.reduced_costs(cost)
        self.pivots += 1

    def _unit(self, k: int, sign: int) -> list[fmpq]:
        vector = [ZERO] * len(self.lp.cost)
        vector[k] = fmpq(sign)
        return vector
