"""PSDA as Sherali, Choi and Sen state it: on the polytope of Karmarkar's form, with Wolfe's routine.

`sliding` is the paper's loop for one bound Q on the sum of the variables. This module chooses Q, and enlarges
it until the answer no longer depends on it.
"""

from sparselp.core.method import Outcome, Settings
from sparselp.core.model import LinearProgram, Vector
from sparselp.core.monitor import Monitor
from sparselp.core.options import Parameter
from sparselp.core.residuals import primal_errors
from sparselp.methods.common.exterior import Record
from sparselp.methods.psda_classic.polytope import Polytope
from sparselp.methods.psda_classic.sliding import Rules, Step, slides
from sparselp.methods.psda_classic.standard import StandardForm, standard_form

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
FEASIBILITY_TEST = 50  # slides, after which the polytope is projected on z = 0 once, to test feasibility
FLAT_MU = 0.8  # μ for such a projection
FIRST_Q = 100.0  # times 1 + Σ|b|
GROWTH = 100.0  # of a Q that proves too small
LAST_Q = 1e13  # times 1 + Σ|b|: beyond it, the weights λ hold no digit of y
OMEGA = 1e-2  # the size of a typical cost, beside columns of length 1
STRETCH, STRETCHES = 1e3, 2  # of the z-axis, when rounding stalls the slides
EXACT = 1e-12  # a violation that is only rounding
NEARLY_SOLVED = 1e-7  # after an error this small, it is rounding that makes the z-axis miss
ROUNDING = 1e-17  # a distance from the origin, in the units of y over 1 + Σ|b|, that counts as none


def run(lp: LinearProgram, monitor: Monitor, settings: Settings) -> Outcome:
    options = settings.parameters
    # ε, δ and Q have a meaning only in the user's units, so each of them asks for the polytope as published.
    literal = any(options[name] is not None for name in ("epsilon", "delta", "Q"))
    form = standard_form(lp, settings.scaling if literal else None)
    record = Record(lp, monitor, settings, SLIDE_LIMIT)
    size = form.size
    Q = options["Q"] or FIRST_Q * size
    y: Vector | None = None
    confined: Vector | None = None  # the optimum under the last Q, if that Q bound it

    while not (status := record.ended()):
        polytope = Polytope(form, Q, y=y) if literal else Polytope(form, Q, unit=Q, omega=OMEGA, y=y)
        floor = _floor(form, Q)
        epsilon, delta = max(options["epsilon"] or 0.0, floor), options["delta"] or 0.0
        rules = Rules(options["mu"], epsilon, delta, options["rotation"], options["deformation"])
        step = _slide(polytope, rules, record, monitor)
        if status := record.ended():
            break

        x = polytope.x
        if step == "missed" and record.error > NEARLY_SOLVED:  # Step 4(b), if only under this Q
            y, weights = _feasible_point(lp, form, Q, polytope.y, monitor, settings)
            if weights is not None and not monitor.stopped():
                return record.outcome("infeasible", weights)
            Q = max(Q, float(y.sum()))
        elif polytope.binds:  # an unbounded LP's optimum moves along a ray as Q grows
            guess = x if confined is None else x - confined
            if (ray := settings.certificate("unbounded", guess)) is not None or LAST_Q * size < Q:
                return record.outcome("unbounded", guess if ray is None else ray)
            y, confined = polytope.y, x
        elif step == "slowed" or (step == "arrived" and epsilon > floor):  # Step 4(a)
            bound = lp.c @ form.origin + lp.offset + polytope.bound / settings.scaling.objective
            monitor.log(f"{'delta' if step == 'slowed' else 'epsilon'} ended the slides before the tolerance")
            monitor.log(f"under Q = {Q:g} the optimum is no better than {bound * monitor.objective_unit:.9g}")
            status = "converged" if settings.crossover else "iteration_limit"
            return Outcome(status, x, polytope.duals)
        else:
            return record.outcome("numerical_error")
        if LAST_Q * size < Q:
            return record.outcome("numerical_error")
        Q *= GROWTH
        monitor.log(f"the bound Q on the sum of the variables may bind; enlarged to {Q:.3g}")
    return record.outcome(status)


def _slide(polytope: Polytope, rules: Rules, record: Record, monitor: Monitor) -> Step:
    """Run the paper's loop to its end or the record's, and give its last step."""
    for stretches in range(STRETCHES + 1):
        if stretches:
            polytope.stretch(STRETCH, rules.deform)
        for count, step in enumerate(slides(polytope, rules, monitor)):
            record.add(polytope.x, polytope.duals, slide=step != "stopped")
            if record.ended():
                break
            # Short slides may take very long to pass c_max, so look once whether the z-axis misses.
            due = count == FEASIBILITY_TEST
            if due and polytope.flat().wolfe.run(FLAT_MU, rules.epsilon, monitor) == "separated":
                step = "missed"
                break
        if step != "stalled" or polytope.binds or record.ended():
            break
    monitor.iterations.factorizations += polytope.wolfe.factorizations
    monitor.log(f"Wolfe's routine took {polytope.wolfe.steps} vertices into its corral")
    return step


def _feasible_point(
    lp: LinearProgram, form: StandardForm, Q: float, y: Vector, monitor: Monitor, settings: Settings
) -> tuple[Vector, Vector | None]:
    """Enlarge Q until the projection on z = 0 holds the origin, or the normal proves that it cannot.

    Gives the last point, and in the second case the row weights, whose error falls as 1/Q.
    """
    while True:
        polytope = Polytope(form, Q, unit=Q, omega=0.0, y=y)
        state = polytope.wolfe.run(FLAT_MU, _floor(form, Q), monitor)
        monitor.iterations.factorizations += polytope.wolfe.factorizations
        y = polytope.y
        if state in ("arrived", "stopped") or (
            state == "stalled" and primal_errors(lp, polytope.x).worst <= EXACT
        ):
            return y, None
        guess = form.row_weights(-polytope.wolfe.point[1:])
        if (weights := settings.certificate("infeasible", guess)) is not None or LAST_Q * form.size < Q:
            return y, guess if weights is None else weights
        Q *= GROWTH**2


def _floor(form: StandardForm, Q: float) -> float:
    """The ε below which a squared distance is only rounding."""
    return (ROUNDING * form.size / Q) ** 2
