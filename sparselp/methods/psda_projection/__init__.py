"""PSDA with a closest-point routine that never factors: simultaneous projections and conjugate gradients.

The polytope is that of `psda`: for a dual point π, its closest point minimises L(x, π) + ‖Ax − b‖²/2δ over
the box, and y = π − (Ax − b)/δ is the normal there. The routine adds ‖x − anchor‖²/2t, which keeps x near the
last closest point, as Q keeps it bounded in the paper. Then x is a projection onto the box, set by y.
"""

import math

from sparselp.core.method import Outcome, Settings
from sparselp.core.model import LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.core.options import Parameter
from sparselp.methods.common.exterior import Record
from sparselp.methods.psda_projection.rays import Rays
from sparselp.methods.psda_projection.routine import Routine
from sparselp.methods.psda_projection.step_sizes import StepSizes

PARAMETERS = (Parameter("mu", 0.5, "how nearly closest a point must be before a slide", 0, 1, "()"),)
TOLERANCE = 1e-8

SLIDE_LIMIT = 100_000
MOMENTUM = 0.5  # the next normal is first sought this share of the last deformation further on
# The method has stalled if its best error has not halved in STALL_STEPS + STALL_FACTOR × the steps before.
STALL_STEPS, STALL_FACTOR = 1_000_000, 10


def run(lp: LinearProgram, monitor: Monitor, settings: Settings) -> Outcome:
    routine = Routine(lp, monitor, settings.start)
    record = Record(lp, monitor, settings, SLIDE_LIMIT)
    outcome = slide(routine, record, Rays(lp, monitor, settings), settings.parameters["mu"])
    monitor.log(f"psda-projection took {routine.steps} steps, each a product with A and its transpose")
    return outcome


def slide(routine: Routine, record: Record, rays: Rays, mu: float) -> Outcome:
    ascent = routine.ascent
    sizes = StepSizes(ascent, routine.first_ratio)
    halved, halved_at = math.inf, 0
    while not (status := record.ended()):
        steps = routine.close_in(1 - mu, 1 - mu, sizes.limit)  # the closest point; this rotates y
        x, y = routine.primal(ascent.x), routine.dual(ascent.y)
        errors = record.add(x, y)  # slide: z ← the bound that y proves
        if record.ended():
            continue

        if record.error < halved / 2:
            halved, halved_at = record.error, routine.steps
        if math.isinf(errors.primal) or routine.steps - halved_at > STALL_STEPS + STALL_FACTOR * halved_at:
            return record.outcome("numerical_error")
        if sizes.follow(steps, routine.steps, errors):
            dx, dy = sizes.drift
            if verdict := rays.verdict(x, y, routine.primal(dx), routine.dual(dy), routine.steps):
                return verdict

        deformation = ascent.y - ascent.pi
        ascent.pi[:], ascent.anchor[:] = ascent.y, ascent.x  # deform (4.5): π ← π − (Ax − b)/δ
        ascent.y[:] += MOMENTUM * deformation
    return record.outcome(status)
