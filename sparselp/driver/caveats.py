"""What the user should know about how an answer came to be, in the words of a warning."""

import numpy as np

from sparselp.core.model import LinearProgram
from sparselp.core.tolerances import NO_BOUND
from sparselp.driver.answer import Answer
from sparselp.driver.job import Job
from sparselp.verify.certificates import is_blocked

DOUBT = "the columns or rows are so nearly dependent that rounding could decide the answer"
SENSITIVE = 1e15  # a dual this many times the objective makes a rounding error in its row worth all of it


def caveats(job: Job, answer: Answer) -> list[str]:
    found, stated = job.found, job.model.stated
    if answer.status == "numerical_error" and (found.reason or found.is_doubtful) and not job.options.exact:
        return [f"{found.reason or DOUBT}; centre or rescale the data, or ask for an exact solve"]
    texts = _huge_dual(job.model.original, answer) if answer.status == "optimal" else []
    if stated is not None and answer.status in ("optimal", "unbounded"):
        texts += _decisive_infinity(stated, answer)
    return texts


def _huge_dual(lp: LinearProgram, answer: Answer) -> list[str]:
    """A chain of rows that each allow a multiple of the last, which is zero, has duals that grow as fast."""
    if answer.point is None or answer.measures is None or (y := answer.point.y) is None or not len(y):
        return []
    if abs(y[i := np.abs(y).argmax()]) < SENSITIVE * max(1.0, abs(answer.measures.objective)):
        return []
    size = f"the dual of row {lp.row_names[i]} has size {abs(y[i]):.1e}"
    return [f"{size}, so the optimum may change with the slightest change to that row"]


def _decisive_infinity(stated: LinearProgram, answer: Answer) -> list[str]:
    """Names a bound that counts as infinite, if the point is past it or the ray would meet it."""
    if answer.point is None:
        return []
    lower, upper = np.append(stated.lower, stated.row_lower), np.append(stated.upper, stated.row_upper)
    move = answer.point.x if answer.certificate is None else answer.certificate
    rates = np.append(move, stated.A @ move)
    ends = np.where(rates < 0, lower, upper)
    decisive = is_blocked(rates, lower, upper) & (np.abs(ends) >= NO_BOUND)
    if answer.certificate is None:
        decisive &= np.abs(rates) > np.abs(ends)
    if not decisive.any():
        return []
    k, n = (np.abs(rates) * decisive).argmax(), stated.shape[1]
    where = f"column {stated.column_names[k]}" if k < n else f"row {stated.row_names[k - n]}"
    rule = f"a bound of {NO_BOUND:g} or more counts as infinite"
    return [f"{rule}; the answer would differ if {where} stopped at {ends[k]:g}"]
