"""The isometric plane method of Nie and Xu.

An iteration descends along the edge of the recorded surfaces, stops short of the next surface, records it,
and moves away from it within the plane of equal objective. A cycle ends when the recorded surfaces leave no
way down. Numbers in parentheses are the paper's equations; it maximises, and we minimise.
"""

import numpy as np

from sparselp.methods import Outcome, Settings
from sparselp.methods.inside import ATTEMPTS, Walk
from sparselp.model import LinearProgram, Vector
from sparselp.monitor import Monitor
from sparselp.options import Parameter

PARAMETERS = (
    Parameter("theta1", 0.8, "share of the way to the boundary that a descent covers", 0, 1, "(]"),
    Parameter("theta2", 0.5, "share of the way across the isometric plane that is covered", 0, 1, "[)"),
    Parameter("theta3", 1.0, "least slack at the start of the search for an interior point", 0, 1e6, "(]"),
)
TOLERANCE = 1e-8

WIDEST = 1.0  # the paper's t₀ where Step II meets no surface, and here also where it meets a far one


def run(lp: LinearProgram, monitor: Monitor, settings: Settings) -> Outcome:
    return Isometric(lp, monitor, settings).run()


class Isometric:
    def __init__(self, lp: LinearProgram, monitor: Monitor, settings: Settings) -> None:
        self.walk = Walk(lp, monitor, settings)
        self.surfaces = self.walk.surfaces
        self.theta1, self.theta2, self.theta3 = (settings.parameters[p.name] for p in PARAMETERS)
        self.c = lp.c
        self.cycles = 0
        # Each surface moves out by its margin, so that every feasible LP has an interior.
        self.margins = min(settings.tolerance / 10, 1e-9) * self.walk.jitter
        self.zero = 1e-9  # for gradients and multipliers

    def run(self) -> Outcome:
        walk = self.walk
        if (proof := self.surfaces.contradiction(walk.x)) is not None:
            return walk.infeasible(proof)
        for _ in range(ATTEMPTS):
            if outcome := self.find_interior() or self.descend():
                return outcome
            self.margins, self.zero = self.margins / 100, self.zero / 100
        return walk.halted()

    def descend(self) -> Outcome | None:
        """Section 2, from an interior point. None: the lowest vertex found misses the tolerance."""
        walk = self.walk
        walk.keep_only([])
        walk.measure(self.margins)
        d = -self.surfaces.along(self.c)
        down = d / (np.linalg.norm(d) or 1.0)
        while walk.goes_on():
            if np.abs(d).max() > self.zero:
                rates = walk.edge_rates(d)  # Step I
                t, met = walk.first_met(rates, d)
                if met < 0:
                    return walk.unbounded(d)
                walk.move(self.share(t, rates) * t, d, rates)  # (2.12)
                self.cross(met, down)  # Step II
                walk.make_room_for(met, 1.0)
                d = walk.resolve(d).rest  # (2.8)
                if np.abs(d).max() > self.zero:
                    continue
            self.end_cycle()  # Step III: c = Σ multipliersᵢ nᵢ
            loop = walk.resolve(self.c)
            slack = walk.measure(self.margins)
            wrong = np.flatnonzero(loop.multipliers < -self.zero)
            if len(wrong):
                walk.forget(wrong)
            else:
                y = walk.note_bound(loop.weights)
                v = walk.steer(-slack[walk.recorded])  # V − X
                rates = self.surfaces.rates(v)
                cuts_off = slack + rates < -self.margins
                cuts_off[walk.recorded] = False
                if not cuts_off.any():
                    arrived = walk.arrives(walk.intersection(), y) or walk.arrives(walk.x + v, y)
                    return walk.converged() if arrived else None
                if walk.close_enough():
                    return walk.converged()
                t, met = walk.first_met(rates * cuts_off)
                walk.move(self.theta1 * min(t, walk.first_met(rates, v)[0]), v, rates)
                walk.keep_only([met])
            d = -walk.resolve(self.c).rest
        return walk.halted()

    def find_interior(self) -> Outcome | None:
        """Section 4: the same cycles on min ξ subject to nᵢᵀx + liftᵢ ξ ≥ limitᵢ, from ξ = 1 down to 0.

        The column of ξ is dense, so it is kept out of the factor. As ξ falls at unit rate, the gradient of
        an edge is the shortest d with nᵢᵀd = liftᵢ, and there is none once the normals nᵢ are dependent.
        """
        walk, surfaces = self.walk, self.surfaces
        slack = walk.measure(self.margins)
        if (slack > 2 * self.margins).all():
            return None
        walk.keep_only([])
        walk.slack[:] = max(0.0, slack.max()) + self.theta3  # λ of (4.4)
        lift, xi = walk.slack - slack, 1.0  # (4.2)
        while walk.goes_on():
            d = walk.steer(lift[walk.recorded])
            rates = surfaces.rates(d) - lift
            rates[walk.recorded] = 0.0
            t, met = walk.first_met(rates, d)
            if t > xi:  # the first surface met is ξ = 0
                walk.move(xi, d, rates)
                self.end_cycle()
                return None
            t *= self.share(t, rates)
            walk.move(t, d, rates)
            xi -= t
            self.cross(met, None)
            if walk.record(met):
                continue
            self.end_cycle()
            loop = walk.resolve(-surfaces.normal(met))  # n_met + Σ multipliersᵢ nᵢ = 0
            slack = walk.measure(self.margins + xi * lift)
            wrong = np.flatnonzero(loop.multipliers < -self.zero)
            if len(wrong):
                walk.forget(wrong)
                walk.make_room_for(met, 1.0)
                continue
            closed, shares = np.append(walk.recorded, met), np.append(loop.multipliers, 1.0)
            fall = (shares @ slack[closed]) / (shares @ lift[closed])  # of ξ, from here to V
            if fall < xi:
                return walk.infeasible(surfaces.weights(met) + loop.weights)
            v = walk.steer((fall * lift - slack)[walk.recorded])
            rates = surfaces.rates(v) - fall * lift
            t, met = walk.first_met(rates, v)
            if t * fall > xi:
                walk.move(xi / fall, v, rates)
                return None
            walk.move(self.theta1 * t, v, rates)
            xi -= self.theta1 * t * fall
            walk.keep_only([met])
        return walk.halted()

    def share(self, t: float, rates: Vector) -> float:
        """θ₁θ of (2.12): no more than a half when several surfaces are met at once."""
        met = np.count_nonzero(self.walk.slack < -(1 + 1e-12) * t * rates)
        return min(self.theta1, 0.5) if met > 1 else self.theta1

    def cross(self, surface: int, down: Vector | None) -> None:
        """Step II: away from the surface, at right angles to the objective (None: to the axis of ξ)."""
        if self.theta2 == 0:
            return
        away = self.surfaces.along(self.surfaces.normal(surface))
        if down is not None:
            away -= (away @ down) * down  # (2.13)
        if away @ away > 1e-12:
            rates = self.surfaces.rates(away)
            t = min(self.walk.first_met(rates, away)[0], WIDEST)
            self.walk.move(self.theta2 * t, away, rates)  # (2.14)

    def end_cycle(self) -> None:
        self.cycles += 1
        self.walk.report()
