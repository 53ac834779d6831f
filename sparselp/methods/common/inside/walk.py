"""A point that moves inside the feasible set, and the surfaces that it has met."""

import math
from typing import NamedTuple

import numpy as np

from sparselp.core.bounds import DualBounds
from sparselp.core.method import Outcome, Settings
from sparselp.core.model import LinearProgram, Vector
from sparselp.core.monitor import Monitor
from sparselp.core.residuals import primal_errors
from sparselp.core.result import Status
from sparselp.methods.common.active import Face
from sparselp.methods.common.inside.surfaces import Indices, Surfaces
from sparselp.methods.common.work import python_work

ATTEMPTS = 3  # at a vertex that meets the tolerance, each with thresholds a hundredth of the last one's
PARALLEL = 1e-9  # a surface approached at a smaller angle is not approached
CONTACT = 1e-13  # rounding can hide a slack below this
ROUND = 100  # the most steps in one outer iteration
MANY = 30  # from this many surfaces on, a new factor is cheaper than forgetting them one by one


class Loop(NamedTuple):
    """A vector as rest + Σ multipliersᵢ nᵢ over the recorded surfaces + a combination of the equalities."""

    rest: Vector
    multipliers: Vector
    weights: Vector  # all but the rest, on the constraints


class Walk:
    """`slack` stays positive on the surfaces that x is inside; `recorded` is independent, oldest first."""

    def __init__(self, lp: LinearProgram, monitor: Monitor, settings: Settings) -> None:
        self.lp, self.monitor, self.settings = lp, monitor, settings
        self.surfaces = Surfaces(lp)
        self.face = Face(lp)  # holds the equalities and the recorded surfaces
        self.face.hold(self.surfaces.space.side.copy())
        self.recorded: Indices = np.zeros(0, dtype=np.intp)
        self.x = self.surfaces.snap(_centre(lp) if settings.start is None else settings.start.x.copy())
        self.slack = self.surfaces.slacks(self.x)
        self.jitter = np.random.default_rng(0).uniform(1.0, 2.0, len(self.surfaces))  # breaks ties
        self.steps = 0
        self.trail: list[Vector] | None = None  # a list here collects the path
        self._origin = np.zeros(lp.shape[1])
        self._rounds = self._reported = 0
        self._limit = (
            1000 + 10 * sum(lp.shape) if settings.iteration_limit is None else settings.iteration_limit
        )
        self._bounds = DualBounds(lp)
        self._bound = -np.inf
        self._duals: Vector | None = None  # those behind the bound
        self._halt: Status | None = None

    # Moving

    def edge_rates(self, d: Vector) -> Vector:
        """nᵢᵀd for a direction that is parallel to the recorded surfaces."""
        rates = self.surfaces.rates(d)
        rates[self.recorded] = 0.0
        return rates

    def first_met(self, rates: Vector, v: Vector | None = None) -> tuple[float, int]:
        """The least t with slackᵢ + t ratesᵢ = 0, and that i; (inf, −1) if there is none.

        Given the direction v behind the rates, it passes over the surfaces that v all but runs along.
        """
        if not len(rates):
            return np.inf, -1
        least = 0.0 if v is None else -PARALLEL * math.sqrt(v @ v)
        urgency = rates / (self.slack + CONTACT)  # among surfaces in contact, the steepest comes first
        i = int(urgency.argmin())
        if not rates[i] < least:
            urgency[rates >= least] = 0.0
            i = int(urgency.argmin())
        return (float(self.slack[i] / -rates[i]), i) if urgency[i] < 0 else (np.inf, -1)

    def move(self, t: float, v: Vector, rates: Vector) -> None:
        x = self.x + t * v
        if not math.isfinite(x @ x):
            self._halt = "numerical_error"
            return
        self.x = x
        self.slack += t * rates
        np.maximum(self.slack, 0.0, out=self.slack)
        if self.trail is not None:
            self.trail.append(self.x)

    def measure(self, allowance: Vector | float = 0.0) -> Vector:
        """Undo the drift of many moves. Returns the slacks, plus the allowance, before any is raised to 0."""
        self.x = self.surfaces.snap(self.x)
        slack = self.surfaces.slacks(self.x) + allowance
        self.slack = np.maximum(slack, CONTACT * self.jitter)
        return slack

    # The recorded surfaces

    def record(self, surface: int) -> bool:
        """False, with nothing changed, if the surface depends on those recorded."""
        k = self.surfaces.constraint[surface]
        if self.face.side[k] or not self.face.add(k, self.surfaces.side[surface]):
            return False
        self.recorded = np.concatenate((self.recorded, (surface,)))
        return True

    def make_room_for(self, surface: int, least: float) -> bool:
        """Record the surface. True if that takes the place of one that it depends on: the oldest whose
        share in it is `least` times the largest, or more.
        """
        displaced = False
        while not self.record(surface) and len(self.recorded):
            shares = np.abs(self.resolve(self.surfaces.normal(surface)).multipliers)
            self.forget([int((shares >= least * shares.max()).argmax())])
            displaced = True
        return displaced

    def forget(self, places: Indices | list[int]) -> None:
        """Forget the surfaces at these places in `recorded`."""
        stays = np.ones(len(self.recorded), dtype=bool)
        stays[places] = False
        gone, kept = self.recorded[places], self.recorded[stays]
        if len(gone) >= MANY:
            self.keep_only(kept)
            return
        for k in self.surfaces.constraint[gone]:
            self.face.drop(k)
        self.recorded = kept

    def keep_only(self, surfaces: Indices | list[int]) -> None:
        """Record these surfaces, which are independent of each other and of the equalities, and no others."""
        kept = np.asarray(surfaces, dtype=np.intp)
        equalities, k = self.surfaces.space.side, self.surfaces.constraint[kept]
        sides = equalities.copy()
        sides[k] = self.surfaces.side[kept]
        self.face.hold(sides)
        self.recorded = kept
        if not np.array_equal(self.face.side, sides):  # the factor disagrees, and the equalities come first
            self.face.hold(equalities.copy())
            self.recorded = kept[:0]
            for surface in kept:
                self.record(surface)

    def resolve(self, vector: Vector) -> Loop:
        rest, w = self.face.project(vector)
        return Loop(rest, w[self.surfaces.constraint[self.recorded]] / self.surfaces.scale[self.recorded], w)

    def steer(self, rates: Vector) -> Vector:
        """The shortest v that keeps the equalities and has nᵢᵀv = ratesᵢ on the recorded surfaces."""
        target = np.zeros(len(self.face.side))
        target[self.surfaces.constraint[self.recorded]] = rates / self.surfaces.scale[self.recorded]
        return self.face.project(self._origin, target)[0]

    def intersection(self) -> Vector:
        """The nearest point on all the recorded surfaces."""
        return self.face.project(self.x, self.face.ends())[0]

    # Progress and the end

    def goes_on(self) -> bool:
        """Whether another step may be taken, which is then counted."""
        if self.steps - self._reported >= ROUND:
            self.report()
        factors = self.face.step_work(solves=4) + self.surfaces.space.step_work(solves=4)
        self.monitor.spend(python_work(self.lp, calls=50, products=16) + factors)
        spent = self._rounds >= self._limit
        self._halt = self._halt or self.monitor.stopped() or ("iteration_limit" if spent else None)
        self.steps += not self._halt
        return not self._halt

    def report(self) -> None:
        """End an outer iteration, if it has a step."""
        if self.steps > self._reported:
            self._rounds, self._reported = self._rounds + 1, self.steps
            errors = primal_errors(self.lp, self.x)
            self.monitor.report(errors.objective, self._bound, errors.worst)

    def duals(self, w: Vector) -> Vector:
        return self.surfaces.settle(w)[self.lp.shape[1] :]

    def note_bound(self, w: Vector) -> Vector:
        """The row duals among the objective's multipliers. The bound rises if they prove a better one."""
        y = self.duals(w)
        bound = self._bounds(y, self.x)
        if bound is not None and bound > self._bound:
            self._bound, self._duals = bound, y
        return y

    def close_enough(self) -> bool:
        """Whether x and the best bound meet the tolerance as they are."""
        objective = float(self.lp.c @ self.x) + self.lp.offset
        unit = 1.0 / abs(self.settings.scaling.objective)
        if not objective - self._bound <= self.settings.tolerance * max(unit, abs(objective)):
            return False
        return self.settings.accepts(self.x, self._duals)

    def arrives(self, x: Vector, y: Vector) -> bool:
        """Go to x if, with y, it meets the tolerance."""
        if not self.settings.accepts(x, y):
            return False
        self.x, self._duals = x, y
        if self.trail is not None:
            self.trail.append(x)
        return True

    def converged(self) -> Outcome:
        return self._end(Outcome("converged", self.x, self._duals))

    def infeasible(self, w: Vector) -> Outcome:
        """`w` combines the constraints into 0 ≥ a positive number."""
        return self._end(Outcome("infeasible", self.x, ray=self.duals(w)))

    def unbounded(self, ray: Vector) -> Outcome:
        return self._end(Outcome("unbounded", self.x, ray=ray / np.abs(ray).max()))

    def halted(self) -> Outcome:
        """The end by a limit or, if none was reached, by rounding."""
        return self._end(Outcome(self._halt or "numerical_error", self.x, self._duals))

    def _end(self, outcome: Outcome) -> Outcome:
        if self._rounds < self._limit:
            self.report()
        self.monitor.iterations.factorizations += (
            self.face.factorizations + self.surfaces.space.factorizations
        )
        return outcome


def _centre(lp: LinearProgram) -> Vector:
    """The point nearest the origin that is a unit inside each bound, or midway between close ones."""
    inset = np.minimum(1.0, (lp.upper - lp.lower) / 2)
    return np.clip(0.0, lp.lower + inset, lp.upper - inset)
