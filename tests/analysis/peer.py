"""Small random LPs with many ties, and HiGHS's answers to them."""

import highspy
import numpy as np

from sparselp import LinearProgram


def tied(seed, m=5, n=7):
    """Feasible, with small integers, so that most are degenerate. Rows and bounds are of every kind."""
    rng = np.random.default_rng(seed)
    A, x = rng.integers(-2, 3, (m, n)) * (rng.random((m, n)) < 0.7), rng.integers(0, 3, n)

    def gaps(count, absent):
        return rng.choice([0, 1, 3, np.inf], count, p=[0.3, 0.3, 0.4 - absent, absent])

    limits = A @ x - gaps(m, 0.4), A @ x + gaps(m, 0.4), x - gaps(n, 0.1), x + 1 + gaps(n, 0.35)
    cost = rng.integers(-2, 3, n) * (rng.random(n) < 0.6)
    return LinearProgram(cost, A, *limits, offset=3, maximize=seed % 2), rng


def highs_optimum(lp):
    """The optimum, or the status."""
    highs, (m, n), A = highspy.Highs(), lp.shape, lp.A.tocsr()
    highs.silent()
    highs.setOptionValue("presolve", "off")
    highs.addVars(n, lp.lower, lp.upper)
    highs.addRows(m, lp.row_lower, lp.row_upper, A.nnz, A.indptr[:-1], A.indices, A.data)
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return "infeasible"
    sense = -1 if lp.maximize else 1
    highs.changeColsCost(n, np.arange(n, dtype=np.int32), sense * lp.c)
    highs.run()
    optimal = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return sense * highs.getObjectiveValue() + lp.offset if optimal else "unbounded"
