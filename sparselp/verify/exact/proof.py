"""From a floating-point basis to an exactly optimal one."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from sparselp.core.model import LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.core.result import Basis, Point
from sparselp.verify.exact import conditions
from sparselp.verify.exact.rationals import NoProof, Numbers, Rationals, to_fraction
from sparselp.verify.exact.refine import refined
from sparselp.verify.exact.simplex import Simplex
from sparselp.verify.exact.tableau import IntegerLP, Tableau

ROUNDS = 12  # of refinement, before exact pivots take over


@dataclass(frozen=True, eq=False, repr=False)
class Proof:
    """An optimal solution that has passed `conditions.violations`."""

    model: LinearProgram
    objective: Fraction
    basis: Basis
    x: Rationals
    y: Rationals
    refinements: int
    pivots: int  # in rational arithmetic

    def point(self) -> Point:
        """The solution rounded to floats."""
        return Point(np.array(self.x.floats()), np.array(self.y.floats()), self.basis)


def find(model: LinearProgram, basis: Basis, monitor: Monitor) -> Proof:
    numbers = Numbers(model, monitor)
    lp = IntegerLP(model, numbers, monitor)
    tableau = Tableau.of(lp, basis)
    for refinements in range(ROUNDS + 1):
        z, d = tableau.vertex(), tableau.reduced_costs(lp.cost)
        primal, dual = len(tableau.out_of_bounds(z)), len(tableau.improving(d))
        if primal + dual == 0:
            break
        monitor.log(f"in exact arithmetic the basis has {primal} primal and {dual} dual infeasibilities")
        if refinements == ROUNDS or (better := refined(model, tableau, z, d)) is None:
            break
        tableau = better
    simplex = Simplex(tableau, z, d)
    simplex.run()
    x, y = simplex.tableau.solution(simplex.z, simplex.d)
    if faults := conditions.violations(model, numbers, x, y, monitor):
        raise NoProof(faults[0])
    value = to_fraction(conditions.objective(numbers, x))
    return Proof(model, value, simplex.tableau.basis(), x, y, refinements, simplex.pivots)
