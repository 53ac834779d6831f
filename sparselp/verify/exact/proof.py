"""From a floating-point basis to an exactly optimal one, or to the proof that there is none.

Two auxiliary LPs, which always have an optimum, settle the second case. If the least total violation of the
rows is not zero, its duals are a Farkas certificate. Otherwise its point is feasible, and the steepest
direction that leaves no bound is a ray, if it improves the objective at all.
"""

from __future__ import annotations

from contextlib import suppress
from copy import copy
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import scipy.sparse as sp

from sparselp.core.method import Forecast, Steps
from sparselp.core.model import LinearProgram, Vector, derive
from sparselp.core.monitor import Monitor
from sparselp.core.result import BASIC, LOWER, Basis, Point, Status
from sparselp.verify.exact import conditions
from sparselp.verify.exact.arithmetic import fmpq, fmpz
from sparselp.verify.exact.rationals import NoOptimum, NoProof, Numbers, Rationals, to_float, to_fraction
from sparselp.verify.exact.refine import refined
from sparselp.verify.exact.simplex import Simplex
from sparselp.verify.exact.tableau import ZERO, IntegerLP, Tableau

ROUNDS = 12  # of refinement, before exact pivots take over
ONE = fmpq(1)


@dataclass(frozen=True, eq=False, repr=False)
class Proof:
    """Evidence that has passed conditions.py.

    optimal      x, and the duals y
    infeasible   the row weights y
    unbounded    x, and a ray
    """

    model: LinearProgram
    status: Status
    x: Rationals | None = None
    y: Rationals | None = None
    ray: Rationals | None = None
    objective: Fraction | None = None
    basis: Basis | None = None
    refinements: int = 0
    pivots: int = 0  # in rational arithmetic

    def point(self) -> Point | None:
        """The solution rounded to floats."""
        if self.x is None:
            return None
        return Point(
            np.array(self.x.floats()), None if self.y is None else np.array(self.y.floats()), self.basis
        )

    def certificate(self) -> Vector | None:
        """The weights or the ray rounded to floats, of which the largest is 1."""
        if (vector := self.y if self.status == "infeasible" else self.ray) is None:
            return None
        largest = max(map(abs, vector.numerators), default=0) or fmpz(1)
        return np.array([to_float(numerator, largest) for numerator in vector.numerators])


def decide(model: LinearProgram, basis: Basis | None, monitor: Monitor) -> Steps[Proof]:
    """The exact outcome. Give a basis if an optimum is expected."""
    numbers, (m, n) = Numbers(model, monitor), model.shape
    if conditions.bounds_cross(numbers):
        return Proof(model, "infeasible", y=Rationals([fmpz(0)] * m, fmpz(1)))
    if basis is not None:
        with suppress(NoOptimum):
            return (yield from optimum(model, numbers, basis, monitor))

    least = yield from _from_slacks(*_elastic(model, numbers), monitor)
    assert least.x and least.y and least.basis
    if least.objective:
        _confirm(conditions.infeasibility_faults(model, numbers, least.y, monitor))
        return Proof(model, "infeasible", y=least.y)

    steepest = yield from _from_slacks(*_recession(model, numbers), monitor)
    assert steepest.x
    if steepest.objective:
        x = Rationals(least.x.numerators[:n], least.x.denominator)
        _confirm(conditions.unboundedness_faults(model, numbers, x, steepest.x, monitor))
        return Proof(model, "unbounded", x, ray=steepest.x)

    is_missed = (least.basis.columns[n:] == BASIC).reshape(2, m).any(axis=0)
    feasible = Basis(least.basis.columns[:n], np.where(is_missed, BASIC, least.basis.rows).astype(np.int8))
    return (yield from optimum(model, numbers, feasible, monitor))


def optimum(model: LinearProgram, numbers: Numbers, basis: Basis, monitor: Monitor) -> Steps[Proof]:
    lp = IntegerLP(model, numbers, monitor)
    tableau = Tableau.of(lp, basis)
    for refinements in range(ROUNDS + 1):
        z, d = tableau.vertex(), tableau.reduced_costs(lp.cost)
        primal, dual = len(tableau.out_of_bounds(z)), len(tableau.improving(d))
        if primal + dual == 0:
            break
        monitor.log(f"in exact arithmetic the basis has {primal} primal and {dual} dual infeasibilities")
        yield Forecast(0.0, 0.0)
        if refinements == ROUNDS or (better := refined(model, tableau, z, d)) is None:
            break
        tableau = better
    simplex = Simplex(tableau, z, d)
    yield from simplex.run()
    x, y = simplex.tableau.solution(simplex.z, simplex.d)
    _confirm(conditions.violations(model, numbers, x, y, monitor))
    value = to_fraction(conditions.objective(numbers, x))
    return Proof(model, "optimal", x, y, None, value, simplex.tableau.basis(), refinements, simplex.pivots)


def _confirm(faults: list[str]) -> None:
    if faults:
        raise NoProof(faults[0])


def _from_slacks(model: LinearProgram, numbers: Numbers, monitor: Monitor) -> Steps[Proof]:
    m, n = model.shape
    return optimum(model, numbers, Basis(np.full(n, LOWER, np.int8), np.full(m, BASIC, np.int8)), monitor)


def _elastic(model: LinearProgram, numbers: Numbers) -> tuple[LinearProgram, Numbers]:
    """min Σ(e⁺ + e⁻) with row_lower ≤ Ax + e⁺ − e⁻ ≤ row_upper and e ≥ 0. The model gives only its matrix."""
    (m, n), elastic = model.shape, copy(numbers)
    elastic.entries = numbers.entries + [ONE] * m + [-ONE] * m
    elastic.c, elastic.offset = [ZERO] * n + [ONE] * 2 * m, ZERO
    elastic.lower = numbers.lower[:n] + [ZERO] * 2 * m + numbers.lower[n:]
    elastic.upper = numbers.upper[:n] + [None] * 2 * m + numbers.upper[n:]
    A = sp.hstack([model.A, sp.eye_array(m, format="csc"), -sp.eye_array(m, format="csc")], format="csc")
    return derive(model, A=A, c=np.zeros(n + 2 * m), maximize=False, _column_names=None), elastic


def _recession(model: LinearProgram, numbers: Numbers) -> tuple[LinearProgram, Numbers]:
    """The objective over the directions that leave no bound, with every |dⱼ| ≤ 1."""
    n, cone = model.shape[1], conditions.recession_cone(numbers)
    cone.lower[:n] = [-ONE if end is None else end for end in cone.lower[:n]]
    cone.upper[:n] = [ONE if end is None else end for end in cone.upper[:n]]
    return model, cone
