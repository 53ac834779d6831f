"""The route of a solve, cold or warm: see whether the start is optimal, make a plan, and run it."""

import numpy as np

from sparselp.core.method import complete
from sparselp.core.tolerances import CLOSE, NO_BOUND, ROUGH
from sparselp.driver.answer import VERDICTS, Answer
from sparselp.driver.certificates import crossed_bounds
from sparselp.driver.fallbacks import by_method_or_fallbacks, find_certificate
from sparselp.driver.finish import from_point
from sparselp.driver.from_start import from_start
from sparselp.driver.job import Job
from sparselp.driver.warm import WarmState
from sparselp.verify.certificates import is_blocked

DOUBT = "the columns or rows are so nearly dependent that rounding could decide the answer"


def optimise(job: Job, state: WarmState) -> Answer:
    """The checked answer. `state` is what earlier solves have left, and gains what this one leaves."""
    job.start, unmoved = state.start_for(job.model.original)
    answer = crossed_bounds(job) or from_start(job, state, unmoved) or job.unanswered()
    state.remember(job.model.original, answer, job.monitor)
    _explain(job, answer)
    return answer


def first_basis(job: Job) -> Answer:
    """An advanced start. A vertex that is not feasible may mean that nothing is."""
    steps = by_method_or_fallbacks(job) if job.start is None else from_point(job, job.start)
    answer = crossed_bounds(job) or complete(steps) or job.unanswered()
    rough = (job.options.tolerance or 0) > ROUGH
    if answer.status != "near_optimal" or rough or not answer.measures or answer.measures.primal_excess <= 1:
        return answer
    if (verdict := complete(find_certificate(job))) and verdict.status in VERDICTS:
        return verdict
    if answer.measures.residuals.primal > CLOSE:
        job.monitor.warnings.append("the vertex is not feasible")
    return answer


def _explain(job: Job, answer: Answer) -> None:
    """Warn if the status is due to the limits of doubles, or to a bound that counts as infinite."""
    found, warnings = job.found, job.monitor.warnings
    if answer.status == "numerical_error" and (found.reason or found.is_doubtful):
        advice = "centre or rescale the data, or ask for an exact solve"
        warnings += [] if job.options.exact else [f"{found.reason or DOUBT}; {advice}"]
    if (
        (lp := job.model.stated) is None
        or answer.point is None
        or answer.status not in ("optimal", "unbounded")
    ):
        return
    lower, upper = np.append(lp.lower, lp.row_lower), np.append(lp.upper, lp.row_upper)
    values, ray = np.append(answer.point.x, lp.A @ answer.point.x), answer.certificate
    passed = (values < lower) | (values > upper)
    rates = np.where(passed, values, 0.0) if ray is None else np.append(ray, lp.A @ ray)
    ends = np.where(rates < 0, lower, upper)
    if (decisive := is_blocked(rates, lower, upper) & (np.abs(ends) >= NO_BOUND)).any():
        k, n = (np.abs(rates) * decisive).argmax(), lp.shape[1]
        where = f"column {lp.column_names[k]}" if k < n else f"row {lp.row_names[k - n]}"
        rule = f"a bound of {NO_BOUND:g} or more counts as infinite"
        warnings.append(f"the answer would differ if {where} stopped at {ends[k]:g}, but {rule}")
