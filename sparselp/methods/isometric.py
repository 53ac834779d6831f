"""The isometric plane method of Nie and Xu.

An iteration descends along the edge of the recorded surfaces, stops short of the next surface, records it,
and moves away from it within the plane of equal objective. A cycle ends when the recorded surfaces leave no
way down. Numbers in parentheses are the paper's equations; it maximises, and we minimise.
"""

import numpy as np

from sparselp.core.method import Outcome, Settings
from sparselp.core.model import LinearProgram, Vector
from sparselp.core.monitor import Monitor
from sparselp.core.options import Parameter
from sparselp.methods.common.inside import ATTEMPTS, Walk

PARAMETERS = (
    Parameter("theta1", 0.8, "share of the way to the boundary that a descent covers", 0, 1, "(]"),
    Parameter("theta2", 0.5, "share of the way across the isometric plane that is covered", 0, 1, "[)"),
    Parameter("theta3", 1.0, "least slack at the start of the search for an interior point", 0, 1e6, "(]"),
)
TOLERANCE = 1e-8

WIDEST = 1.0  # the paper's t₀ where Step II meets no surface, and here also where it meets a far one
TOUCHING = 1e-3  # a recorded surface with less slack stays recorded when a cycle begins again
# In the search, an edge is as good as level if ξ falls too slowly along it. With lengths in units of the
# largest lift, it is never level while ξ = 0 lies within SHORT ξ, always when beyond LONG ξ, and otherwise
# when beyond RADIUS, which grows each time that it ends a cycle.
SHORT, LONG, RADIUS, RADIUS_GROWTH = 1e4, 1e8, 0.01, 1.2
CONTRADICTION = 1e3  # nearly dependent surfaces conflict if they meet this many times further out than x
ZERO = 1e-9  # for gradients and multipliers, in the first attempt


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
        self.zero = ZERO
        self.lift, self.xi = np.zeros(len(self.surfaces)), 0.0  # see find_interior

    @np.errstate(all="ignore")  # the walk notices overflow itself
    def run(self) -> Outcome:
        walk = self.walk
        if (proof := self.surfaces.contradiction(walk.x)) is not None:
            return walk.infeasible(proof)
        for attempt in range(ATTEMPTS):
            if outcome := self.find_interior(nearby=attempt > 0) or self.descend():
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
            loop = walk.resolve(self.c)  # Step III: c = Σ multipliersᵢ nᵢ
            slack = walk.measure(self.margins)
            wrong = np.flatnonzero(loop.multipliers < -self.zero)
            self.cycles += 1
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
                if met < 0:  # rounding has carried x outside
                    return None
                walk.move(self.theta1 * min(t, walk.first_met(rates, v)[0]), v, rates)
                self.begin_again(met, loop.multipliers)
            walk.report()
            d = -walk.resolve(self.c).rest
        return walk.halted()

    def find_interior(self, nearby: bool) -> Outcome | None:
        """Section 4: the same cycles on min ξ subject to nᵢᵀx + liftᵢ ξ ≥ limitᵢ, from ξ = 1 down to 0.

        The column of ξ is dense, so it is kept out of the factor. As ξ falls at unit rate, the gradient of
        an edge is the shortest d with nᵢᵀd = liftᵢ, and there is none once the normals nᵢ are dependent.
        When x is all but inside, `nearby` lifts the surfaces no further than it needs.
        """
        walk = self.walk
        slack = walk.measure(self.margins)
        if (slack > 2 * self.margins).all():
            return None
        walk.keep_only([])
        if nearby:
            walk.slack += self.margins - min(0.0, slack.min()) * walk.jitter
        else:
            walk.slack[:] = max(0.0, slack.max()) + self.theta3  # λ of (4.4)
        self.lift, self.xi = walk.slack - slack, 1.0  # (4.2)
        unit, radius = self.lift.max(), RADIUS * max(1.0, self.theta3 / self.lift.max())
        d = np.zeros(len(self.c))
        while self.xi > 0:
            if not walk.goes_on():
                return walk.halted()
            rates = self.surfaces.rates(d) - self.lift
            rates[walk.recorded] = 0.0
            t, met = walk.first_met(rates, d)
            if self.lower_xi(t, self.share(t, rates), d, rates):
                self.cycles += 1
                break
            self.cross(met, None)
            if walk.record(met):
                d = walk.steer(self.lift[walk.recorded])
                if np.abs(d).max() < unit * min(max(SHORT, radius / self.xi), LONG):
                    continue
                walk.forget([-1])  # the edge is as good as level
                radius *= RADIUS_GROWTH
            if outcome := self.end_search_cycle(met):
                return outcome
            d = walk.steer(self.lift[walk.recorded])
        walk.report()
        return None

    def end_search_cycle(self, met: int) -> Outcome | None:
        """Step III in the search for an interior point, where `met` depends on the recorded surfaces."""
        walk, surfaces, lift = self.walk, self.surfaces, self.lift
        self.cycles += 1
        walk.report()
        loop = walk.resolve(-surfaces.normal(met))  # n_met + Σ multipliersᵢ nᵢ = 0
        slack = walk.measure(self.margins + self.xi * lift)
        wrong = np.flatnonzero(loop.multipliers < -self.zero)
        if len(wrong):
            walk.forget(wrong)
            walk.make_room_for(met, 1.0)
            return None
        closed, shares = np.append(walk.recorded, met), np.append(loop.multipliers, 1.0)
        fall = (shares @ slack[closed]) / (shares @ lift[closed])  # of ξ, from here to the intersection V
        conflict = (self.xi - fall) * (shares @ lift[closed])
        if conflict > CONTRADICTION * np.abs(loop.rest).sum() * (1 + np.abs(walk.x).max()):
            return walk.infeasible(surfaces.weights(met) + loop.weights)
        if fall > 0:
            v = walk.steer((lift - slack / fall)[walk.recorded])  # (V − X) / fall
            rates = surfaces.rates(v) - lift
            t, met = walk.first_met(rates, v)
            self.lower_xi(t, self.theta1, v, rates)
        if self.xi > 0:
            self.begin_again(met, loop.multipliers)
        return None

    def lower_xi(self, t: float, share: float, d: Vector, rates: Vector) -> bool:
        """Cover a share of the way to the surface met at t, or all the way to ξ = 0 (True) if nearer."""
        step = self.xi if t > self.xi else share * t
        self.walk.move(step, d, rates)
        self.xi -= step
        return self.xi == 0

    def begin_again(self, met: int, multipliers: Vector) -> None:
        """After the way to V was cut off. The paper records `met` alone; we also keep the surfaces that x
        all but touches, each of which would otherwise cost an iteration that goes nowhere.
        """
        walk = self.walk
        slack = walk.slack[walk.recorded]
        farthest = slack[multipliers > self.zero].max(initial=0.0)
        walk.keep_only(walk.recorded[slack < min(TOUCHING, farthest / 100)])
        walk.make_room_for(met, 1.0)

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
