"""PSDA as Sherali, Choi and Sen state it: on the polytope of Karmarkar's form, with Wolfe's routine.

`sliding` is the paper's loop for one bound Q on the sum of the variables. This module chooses Q, and enlarges
it until the answer no longer depends on it.
"""

import numpy as np

from sparselp.methods import Outcome, Settings
from sparselp.methods.exterior import Record
from sparselp.methods.psda_classic.polytope import Polytope
from sparselp.methods.psda_classic.sliding import Rules, Step, slides
from sparselp.methods.psda_classic.standard import standard_form
from sparselp.model import LinearProgram, Vector
from sparselp.monitor import Monitor
from sparselp.options import Parameter
from sparselp.verify.certificates import FEASIBILITY, improving_ray, infeasibility_ray

PARAMETERS = (
    Parameter("mu", 0.8, "how nearly closest a point must be, in test (2.1)", 0, 1, "(]"),
    Parameter("epsilon", None, "end once the squared distance from the origin is this small", 0),
    Parameter("delta", None, "end after a slide that is shorter than this", 0),
    Parameter("Q", None, "the first bound on the sum of the variables and slacks", 1e-9, 1e18),
    Parameter("rotation", True, "rotate the separating hyperplane (section 3)"),
    Parameter("deformation", True, "deform the polytope (section 4)"),
)
TOLERANCE = 1e-9

SLIDE_LIMIT = 100_000
FIRST_Q = 100.0  # times 1 + Σ|b|
GROWTH = 100.0  # of a Q that proves too small
LAST_Q = 1e13  # times 1 + Σ|b|: beyond it, the weights λ hold no digit of y
OMEGA = 1e-2  # the size of a typical cost, beside columns of length 1
STRETCH, STRETCHES = 1e3, 2  # of the z-axis, when rounding stalls the slides
ROUNDING = 1e-17  # a distance from the origin, in the units of y over 1 + Σ|b|, that counts as none


def run(lp: LinearProgram, monitor: Monitor, settings: Settings) -> Outcome:
    options = settings.parameters
    # ε, δ and Q have a meaning only in the user's units, so each of them asks for the polytope as published.
    literal = any(options[name] is not None for name in ("epsilon", "delta", "Q"))
    form = standard_form(lp, settings.scaling if literal else None)
    record = Record(lp, monitor, settings, SLIDE_LIMIT)
    size = 1 + float(np.abs(form.b).sum())
    Q = options["Q"] or FIRST_Q * size
    y: Vector | None = None
    confined: Vector | None = None  # the optimum under the last Q, if that Q bound it

    while not (status := record.ended()):
        polytope = Polytope(form, Q, y=y) if literal else Polytope(form, Q, unit=Q, omega=OMEGA, y=y)
        floor = (ROUNDING * size / Q) ** 2
        epsilon, delta = max(options["epsilon"] or 0.0, floor), options["delta"] or 0.0
        rules = Rules(options["mu"], epsilon, delta, options["rotation"], options["deformation"])
        step = _slide(polytope, rules, record, monitor)
        if status := record.ended():
            break

        x = polytope.x
        if step == "missed" and record.infeasibility > FEASIBILITY / 100:  # Step 4(b), if only under this Q
            polytope.flatten()
            polytope.close_in(1.0, floor, monitor.stopped)
            guess = polytope.row_weights(-polytope.wolfe.point[1:])
            if (ray := infeasibility_ray(lp, guess)) is not None or LAST_Q * size < Q:
                return record.outcome("infeasible", guess if ray is None else ray)
        elif polytope.binds:  # an unbounded LP's optimum moves along a ray as Q grows
            guess = x if confined is None else x - confined
            if (ray := improving_ray(lp, guess)) is not None or LAST_Q * size < Q:
                return record.outcome("unbounded", guess if ray is None else ray)
            confined = x
        elif step == "slowed" or (step == "arrived" and epsilon > floor):  # Step 4(a)
            monitor.log(
                f"psda-classic met its {'delta' if step == 'slowed' else 'epsilon'} before the tolerance"
            )
            status = "converged" if settings.crossover else "iteration_limit"
            return Outcome(status, x, polytope.row_weights(polytope.pi))
        else:
            return record.outcome("numerical_error")
        y, Q = polytope.y, GROWTH * Q
        monitor.log(f"the bound Q on the sum of the variables may bind; enlarged to {Q:.3g}")
    return record.outcome(status)


def _slide(polytope: Polytope, rules: Rules, record: Record, monitor: Monitor) -> Step:
    """Run the paper's loop to its end or the record's, and give its last step."""
    for stretches in range(STRETCHES + 1):
        if stretches:
            polytope.stretch(STRETCH, rules.deform)
        for step in slides(polytope, rules, monitor.stopped):
            record.add(polytope.x, polytope.row_weights(polytope.pi), slide=step != "stopped")
            if record.ended():
                break
        if step != "stalled" or polytope.binds or record.ended():
            break
    monitor.iterations.factorizations += polytope.wolfe.factorizations
    return step
