"""PSDA, the polytope sliding and deformation algorithm (Sherali, Choi and Sen), at scale.

For a dual point π and a bound z, the polytope is the image of the box of x under
x ↦ (ω(L(x, π) − z), Ax − b), where L = cᵀx − πᵀ(Ax − b). Its closest point to the origin minimises
L(x, π) + ‖Ax − b‖²/(2δ), and y = π − (Ax − b)/δ is the normal of the hyperplane that supports it there.
"""

import numpy as np

from sparselp.barrier import Routine, prepare
from sparselp.core.method import Outcome, Settings, Steps, complete
from sparselp.core.model import LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.core.options import Parameter

PARAMETERS = (Parameter("mu", 0.8, "the share of the gap that a closest point must remove", 0, 1, "()"),)
TOLERANCE = 1e-9
HAND_OVER = 1e-7  # the default where crossover follows: it finishes from there sooner than more steps would


def run(lp: LinearProgram, monitor: Monitor, settings: Settings) -> Outcome:
    return complete(steps(lp, monitor, settings))


def steps(lp: LinearProgram, monitor: Monitor, settings: Settings) -> Steps[Outcome]:
    settings = yield from prepare(lp, monitor, settings)
    if stopped := monitor.stopped():
        return Outcome(stopped, np.clip(0.0, lp.lower, lp.upper))
    routine = Routine(lp, monitor, settings, sift=True)
    slides = 0
    while routine.outcome is None:
        if slides == settings.iteration_limit:
            routine.give_up("iteration_limit")
            continue
        yield routine.forecast()
        slides += 1
        delta = routine.delta()  # δ = ω x̄₁ shrinks with the gap
        routine.close_in(1 - settings.parameters["mu"], delta, rho=0.0)  # test (2.1); this rotates y
        z = routine.bound()  # slide: z ← the bound that y proves
        routine.pi[:] = routine.y  # deform (4.5): π ← π − (Ax − b)/δ
        routine.centre[:] = routine.x
        monitor.report(routine.objective, z, routine.measures.primal, routine.point)
        routine.offer_snapshot()
    return routine.result()
