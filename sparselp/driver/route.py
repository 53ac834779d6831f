"""The route of a solve, cold or warm: see whether the start is optimal, make a plan, and run it."""

from sparselp.core.method import complete
from sparselp.core.tolerances import CLOSE, ROUGH
from sparselp.driver.answer import VERDICTS, Answer
from sparselp.driver.caveats import caveats
from sparselp.driver.certificates import crossed_bounds
from sparselp.driver.fallbacks import by_method_or_fallbacks, find_certificate
from sparselp.driver.finish import from_point
from sparselp.driver.from_start import from_start
from sparselp.driver.job import Job
from sparselp.driver.warm import WarmState


def optimise(job: Job, state: WarmState) -> Answer:
    """The checked answer. `state` is what earlier solves have left, and gains what this one leaves."""
    job.start, unmoved = state.start_for(job.model.original)
    answer = crossed_bounds(job) or from_start(job, state, unmoved) or job.unanswered()
    state.remember(job.model.original, answer, job.monitor)
    job.monitor.warnings += caveats(job, answer)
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
