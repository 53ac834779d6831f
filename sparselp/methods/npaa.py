"""NPAA, the nearest-point algorithm (Jurík), with long steps.

A unit step along the paper's line puts its far point at the foot of xᵏ on the hyperplane, so a long step is
xᵏ⁺¹ = the point of the feasible set nearest xᵏ − t c. That point minimises cᵀx + ρ‖x − xᵏ‖²/2 with ρ = 1/t.
"""

import numpy as np

from sparselp.barrier import Routine, prepare
from sparselp.core.method import Outcome, Settings, complete
from sparselp.core.model import LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.core.options import Parameter

PARAMETERS = (
    Parameter("mu", 0.8, "the share of the gap that a projection must remove", 0, 1, "()"),
    Parameter(
        "t", None, "the first distance of the hyperplane, in scaled units; it then doubles", 0, ends="(]"
    ),
)
TOLERANCE = 1e-9


def run(lp: LinearProgram, monitor: Monitor, settings: Settings) -> Outcome:
    settings = complete(prepare(lp, monitor, settings))
    if stopped := monitor.stopped():
        return Outcome(stopped, np.clip(0.0, lp.lower, lp.upper))
    routine = Routine(lp, monitor, settings)
    projections, t, first = 0, 0.0, settings.parameters["t"]
    while routine.outcome is None:
        if projections == settings.iteration_limit:
            routine.give_up("iteration_limit")
            continue
        projections += 1
        far = 1 / routine.weight(routine.measures.x_size)  # grows as the gap falls
        t = max(t, far if first is None else min(far, 2 * t or first))  # move the hyperplane out
        delta = routine.delta()
        routine.close_in(1 - settings.parameters["mu"], delta, rho=1 / t)  # project xᵏ − t c
        routine.centre[:] = routine.x  # xᵏ⁺¹
        routine.pi[:] = routine.y
        monitor.report(routine.objective, routine.bound(), routine.measures.primal, routine.point)
    return routine.result()
