"""The rebound method: a point that bounces about inside the feasible set.

Each direction retreats at one angle from the surfaces met most recently, within the plane of equal
objective, and dips as far as it can without turning back on one of them. When those surfaces close a loop
that leaves no way down, their intersection is tested. Until the point is feasible, its aim is not the
objective but the sum of the violated surfaces' normals.
"""

from collections import Counter

import numpy as np

from sparselp.core.method import Outcome, Settings
from sparselp.core.model import LinearProgram, Vector
from sparselp.core.monitor import Monitor
from sparselp.core.options import Parameter
from sparselp.methods.common.inside import ATTEMPTS, Loop, Walk
from sparselp.methods.common.inside.surfaces import Indices

PARAMETERS = (
    Parameter("first_step", 0.9, "share of the way to the next surface that is covered at first", 0, 1, "()"),
    Parameter("last_step", 0.5, "the share that it falls to", 0, 1, "()"),
    Parameter("repeats", 3, "times that a loop comes round before the point heads for its vertex", 1),
    Parameter("steepen", 10.0, "descent added along the recent surfaces' edge; 0 is the paper's", 0, 1e6),
    Parameter("forget", "wrong", "which surface leaves a closed loop", choices=("wrong", "oldest")),
)
TOLERANCE = 1e-8

ZERO = 1e-9  # for gradients and multipliers, in the first attempt
INSIDE = 1e-9  # a surface has been crossed once its slack is above this
HALF_LIFE = 10  # laps in which the step's share falls half the way to its last value
RAY_TEST = 16  # bounces between tests of whether the edge itself is a ray


def run(lp: LinearProgram, monitor: Monitor, settings: Settings) -> Outcome:
    return Rebound(lp, monitor, settings).run()


class Rebound:
    def __init__(self, lp: LinearProgram, monitor: Monitor, settings: Settings) -> None:
        self.walk = Walk(lp, monitor, settings)
        self.surfaces = self.walk.surfaces
        self.first_step, self.last_step, self.repeats, self.steepen, self.forget = (
            settings.parameters[p.name] for p in PARAMETERS
        )
        self.c = lp.c
        self.zero = ZERO
        self.attempts = ATTEMPTS
        self.loops: Counter[int] = Counter()  # how often each has come round
        self.in_valley = np.zeros(len(self.surfaces), dtype=bool)
        self.outside: Indices = np.zeros(0, dtype=np.intp)  # the violated surfaces
        self.enter_space()

    @np.errstate(all="ignore")  # the walk notices overflow itself
    def run(self) -> Outcome:
        walk = self.walk
        if (proof := self.surfaces.contradiction(walk.x)) is not None:
            return walk.infeasible(proof)
        while walk.goes_on():
            loop = walk.resolve(self.aim)
            if outcome := self.bounce(loop) if self.is_open(loop) else self.test(loop):
                return outcome
            if walk.steps % self.lap == 0:
                walk.report()
                self.measure()
        return walk.halted()

    def is_open(self, loop: Loop) -> bool:
        return np.abs(loop.rest).max() > self.zero

    def direction(self, loop: Loop) -> Vector:
        """Sections 5 and 6: uniform retreat from the recent surfaces, and the dip."""
        recent, edge = self.walk.recorded, -loop.rest  # the edge leads down, parallel to them all
        slopes = self.slopes[recent]  # nᵢᵀĉ
        opposed = slopes > self.zero
        if not opposed.any():
            return -self.up  # a dip of 90°
        widths = np.sqrt(np.maximum(self.squares[recent] - slopes**2, 0.0))  # |nᵢ's part in the plane|
        widths[self.in_valley[recent]] = 0.0
        if not widths.any():
            return edge
        edge /= edge @ edge  # now it gains one unit of objective
        retreat = self.walk.steer(widths)  # nᵢᵀv = widthsᵢ makes the angles equal
        retreat += (retreat @ self.aim) * edge  # and this puts v in the plane
        dip = (widths[opposed] / slopes[opposed]).min()  # |retreat| tan θ, for the least angle θ
        return retreat - dip * self.up + self.steepen * (np.abs(loop.multipliers) @ widths or 1.0) * edge

    def bounce(self, loop: Loop) -> Outcome | None:
        walk, feasible = self.walk, not len(self.outside)
        edge = -loop.rest
        if feasible and walk.steps % RAY_TEST == 0 and walk.first_met(walk.edge_rates(edge), edge)[1] < 0:
            return walk.unbounded(edge)
        v = self.direction(loop)
        rates = self.surfaces.rates(v)
        rates[walk.recorded] = np.maximum(rates[walk.recorded], 0.0)  # but for rounding, they are
        t, met = walk.first_met(rates, v)
        if feasible and met < 0:
            return walk.unbounded(v)
        if self.advance(t, met, v, rates) and self.steepen:
            self.in_valley[met] = True  # retreat from the other walls leads to this one
        return None

    def test(self, loop: Loop) -> Outcome | None:
        """Section 7: the recent surfaces leave no way down, for aim = Σ multipliersᵢ nᵢ."""
        walk, multipliers = self.walk, loop.multipliers
        wrong = multipliers < -self.zero
        if not wrong.any():
            violated = len(self.outside)
            slack = self.measure()
            if len(self.outside) < violated:
                return None  # the aim has changed
            if violated and (room := self.room(loop, slack)) <= 2 * INSIDE:
                return self.flatten(loop, room)
            vertex = walk.intersection()
            rates = self.surfaces.rates(vertex - walk.x)
            if not violated and (outcome := self.try_vertex(loop, vertex, slack + rates)):
                return outcome
            if self.has_come_round(loop):
                t, met = walk.first_met(rates, vertex - walk.x)
                if met >= 0:
                    self.advance(t, met, vertex - walk.x, rates)
                    return None
        if self.forget == "wrong" and wrong.any():
            leaving = multipliers < 0.1 * multipliers.min()
        else:
            leaving = np.abs(multipliers) > self.zero
        if len(leaving):
            walk.forget([int(leaving.argmax())])  # the oldest of them
        loop = walk.resolve(self.aim)
        return self.bounce(loop) if self.is_open(loop) else None

    def try_vertex(self, loop: Loop, vertex: Vector, slack: Vector) -> Outcome | None:
        """With no wrong sign among the multipliers, the vertex gives a bound, and is optimal if feasible."""
        walk = self.walk
        y = walk.note_bound(loop.weights)
        feasible = slack.min(initial=0.0) >= -self.zero
        if (feasible and walk.arrives(vertex, y)) or walk.close_enough():
            return walk.converged()
        if feasible:  # by our thresholds, but not by the user's tolerance
            self.zero, self.attempts = self.zero / 100, self.attempts - 1
        return None if self.attempts else walk.halted()

    def has_come_round(self, loop: Loop) -> bool:
        name = hash(np.sort(self.walk.recorded[loop.multipliers > self.zero]).tobytes())
        self.loops[name] += 1
        return self.loops[name] % self.repeats == 0

    def advance(self, t: float, met: int, v: Vector, rates: Vector) -> bool:
        """Section 4: go part of the way to the surface met. True if it displaces one that it depends on."""
        walk = self.walk
        decay = 0.5 ** (walk.steps / (HALF_LIFE * self.lap))
        t *= self.last_step + (self.first_step - self.last_step) * decay
        if len(self.outside):
            rising = rates[self.outside]
            crossing = rising > max(0.0, 1e-6 * rising.max())
            enough = ((1.0 + 2 * self.depth[crossing]) / rising[crossing]).max(initial=0.0)
            if enough < t:  # to be well inside every violated surface that lies ahead
                t, met = enough, -1
            self.depth -= t * rising
        walk.move(t, v, rates)
        if len(self.outside) and self.depth.min() < -INSIDE:
            self.measure()
        if met < 0:
            return False
        if np.isnan(self.squares[met]):
            normal = self.surfaces.along(self.surfaces.normal(met))
            self.squares[met] = normal @ normal
        self.in_valley[met] = False
        return walk.make_room_for(met, 1e-3)

    # The way in

    def measure(self) -> Vector:
        """Fresh slacks. Violated surfaces are transparent; once crossed, they leave the aim and block."""
        slack = self.walk.measure()
        still = slack[self.outside] <= INSIDE
        self.outside = self.outside[still]
        self.depth = -slack[self.outside]
        self.walk.slack[self.outside] = np.inf
        if not still.all():
            self.take_aim()
        return slack

    def take_aim(self) -> None:
        surfaces = self.surfaces
        self.aim = -surfaces.space.combine(surfaces.weights(self.outside)) if len(self.outside) else self.c
        along = surfaces.along(self.aim)
        self.up = along / (np.linalg.norm(along) or 1.0)  # ĉ
        self.slopes = surfaces.rates(self.up)
        self.loops.clear()

    def room(self, loop: Loop, slack: Vector) -> float:
        """The weighted mean slack of the violated surfaces and the loop, which is the same at every x."""
        total = slack[self.outside].sum() + loop.multipliers @ slack[self.walk.recorded]
        return total / (len(self.outside) + loop.multipliers.sum())

    def flatten(self, loop: Loop, room: float) -> Outcome | None:
        """With no room, these surfaces are equalities in disguise; with less, they contradict each other."""
        walk, surfaces = self.walk, self.surfaces
        proof = surfaces.weights(self.outside) + loop.weights
        if room < -20 * INSIDE:
            return walk.infeasible(proof)
        surfaces.flatten(np.append(self.outside, walk.recorded[loop.multipliers > self.zero]), proof)
        walk.keep_only([])
        self.enter_space()
        conflict = surfaces.contradiction(walk.x)
        return None if conflict is None else walk.infeasible(conflict)

    def enter_space(self) -> None:
        """Begin, or begin again, in the subspace of the equalities."""
        self.lap = max(2, len(self.c) - self.surfaces.space.size)  # bounces: the paper's n
        self.squares = np.full(len(self.surfaces), np.nan)  # |nᵢ's part in the subspace|², once it is needed
        self.outside = np.flatnonzero(self.walk.measure() <= INSIDE)
        self.measure()
        self.take_aim()
