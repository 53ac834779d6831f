"""HiGHS's simplex method, kept alive between solves so that its factor and its weights are too."""

from collections.abc import Callable
from typing import Any

import highspy
import numpy as np

from sparselp.core.model import LinearProgram, Vector
from sparselp.core.monitor import Monitor
from sparselp.core.result import BASIC, LOWER, Basis, Point
from sparselp.driver._edits import differences, statuses, unequal, vector_of
from sparselp.driver.answer import PROVED, Answer
from sparselp.driver.claims import clean_optimum, settle
from sparselp.presolve.sanitise import Sanitised
from sparselp.simplex import highs as bridge

MOST_ENTRIES = 64  # changed in place; with more, it is quicker to load the model again
GLANCE = 0.1  # seconds for which simplex may keep the calling thread
LARGE = 30_000  # entries and lines, from which a first run, with its factorization, may take longer than that
_KNOWS_SCHEDULER = hasattr(highspy.Highs, "getThreadSchedulerNumThreads")  # from highspy 1.16
_OPTIONS = {
    "solver": "simplex",
    "presolve": "off",
    "simplex_strategy": 0,  # primal from a feasible basis, and otherwise dual
    "simplex_dual_edge_weight_strategy": 1,  # Devex: steepest edge would cost a solve for each row
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-10,
}
_PERTURBATIONS = "dual_simplex_cost_perturbation_multiplier", "primal_simplex_bound_perturbation_multiplier"
_Status = highspy.HighsModelStatus


class HotSimplex:
    """Holds a minimisation and a basis."""

    def __init__(self) -> None:
        self._highs: Any = None  # highspy's stubs lack half of its methods
        self._lp: LinearProgram | None = None
        self._settings: dict[str, float] = {}
        self._slow = False  # whether the next run may well take more than a glance

    @property
    def loaded(self) -> bool:
        return self._lp is not None

    def unload(self) -> None:
        self._highs = self._lp = None

    def solve(
        self, model: Sanitised, basis: Basis, seconds: float, monitor: Monitor, near: bool
    ) -> Answer | None:
        """A judged answer, or None. `model` is the last one edited and added to; `basis` serves a new start.

        If the time runs out, a later call goes on from there. After a failure, nothing is loaded. `near` the
        optimum, nothing is perturbed: that would break every tie afresh, at up to ten times the pivots.
        """
        with monitor.phase("simplex"):
            try:
                self._follow(model.working, basis)
            except bridge.Refused:
                return None
            for name in _PERTURBATIONS:
                self._set(name, 0.0 if near else 1.0)
            seconds = min(seconds, monitor.remaining())
            glance = min(seconds, GLANCE) if _KNOWS_SCHEDULER and not self._slow else 0.0
            claim = self._run_here(glance, monitor) if glance else None
            if claim is None and seconds > glance and not monitor.stopped():
                began = monitor.elapsed()
                claim = self._run_apart(seconds - glance, monitor)
                self._slow = monitor.elapsed() - began > GLANCE / 2
        if claim is None:
            return None
        if claim.status == "optimal":
            with monitor.phase("verify"):
                if answer := clean_optimum(model.original, claim) or self._corrected(model.original, claim):
                    return answer
        pivots = monitor.iterations.simplex
        answer = settle(model, claim, monitor)
        if answer.status not in PROVED or monitor.iterations.simplex > pivots:
            self.unload()  # its basis is not the answer's
        return answer if answer.status in PROVED else None

    def _follow(self, lp: LinearProgram, basis: Basis) -> None:
        old, self._lp = self._lp, None
        if old is None or not self._edit(old, lp):
            self._highs, self._settings = bridge.load(lp, **_OPTIONS), {}
            bridge.set_basis(self._highs, basis)
            self._slow = lp.A.nnz + sum(lp.shape) > LARGE
        self._lp = lp

    def _run_here(self, seconds: float, monitor: Monitor) -> Answer | None:
        """Pivot on this thread, which is quicker to start but deaf to stops."""
        highs = self._highs
        # HiGHS binds a scheduler to each thread. Use the program's own if it has one, or else leave none.
        threads = highs.getThreadSchedulerNumThreads()
        self._set("threads", threads or 1)
        highs.setOptionValue("time_limit", highs.getRunTime() + seconds)
        try:
            highs.run()
        finally:
            if not threads:
                highs.resetThreadScheduler(False)
        return self._claim(monitor)

    def _run_apart(self, seconds: float, monitor: Monitor) -> Answer | None:
        highs, lp = self._highs, self._lp

        def run() -> None:
            bridge.configure(highs, time_limit=highs.getRunTime() + (0 if monitor.stopped() else seconds))
            highs.run()

        self._set("threads", 1)
        self._lp = None  # unless HiGHS comes back
        if not bridge.run(highs, monitor, run):
            return None
        self._lp = lp
        return self._claim(monitor)

    def _set(self, name: str, value: float) -> None:
        if self._settings.get(name) != value:
            bridge.configure(self._highs, **{name: value})
            self._settings[name] = value

    def _claim(self, monitor: Monitor) -> Answer | None:
        highs, lp = self._highs, self._lp
        assert lp is not None
        monitor.iterations.simplex += max(0, highs.getInfoValue("simplex_iteration_count")[1])
        status = highs.getModelStatus()
        if status == _Status.kTimeLimit:
            return None
        if status == _Status.kInfeasible and highs.getDualRayExist()[1]:
            return Answer("infeasible", certificate=highs.getDualRay()[2])
        if status not in (_Status.kOptimal, _Status.kUnbounded):
            return Answer("numerical_error")
        solution = highs.getSolution()
        x = vector_of(solution.col_value)
        if status == _Status.kUnbounded:
            if not highs.getPrimalRayExist()[1]:
                return Answer("numerical_error")
            return Answer("unbounded", Point(x), highs.getPrimalRay()[2])
        y = vector_of(solution.row_dual)
        known, basic = highs.getBasicVariables()
        if known != highspy.HighsStatus.kOk:
            return Answer("numerical_error")
        return Answer("optimal", Point(x, y, Basis(*statuses(lp, x, y, basic))))

    def _corrected(self, lp: LinearProgram, claim: Answer) -> Answer | None:
        """One step of iterative refinement with HiGHS's factor, which usually saves making one of ours."""
        point, found, highs = claim.point, claim.measures, self._highs
        assert point and point.basis and point.y is not None and found and found.reduced_costs is not None
        x, y, rows, basic = point.x.copy(), point.y, point.basis.rows, highs.getBasicVariables()[1]
        columns = basic >= 0
        if found.primal_excess > 1:  # B Δx = the binding limits − Ax
            misses = np.where(rows == LOWER, lp.row_lower, lp.row_upper) - found.activities
            misses[(rows == BASIC) | np.isinf(misses)] = 0.0
            x[basic[columns]] += _magnified(highs.getBasisSolve, misses)[columns]
            np.minimum(np.maximum(x, lp.lower), lp.upper, out=x)
        if found.dual_excess > 1:  # Bᵀ Δy = the basic reduced costs
            misses = np.where(columns, found.reduced_costs[np.maximum(basic, 0)], 0.0)
            y = np.where(rows == BASIC, 0.0, y + _magnified(highs.getBasisTransposeSolve, misses))
        return clean_optimum(lp, Answer("optimal", Point(x, y, point.basis)))

    def _edit(self, old: LinearProgram, lp: LinearProgram) -> bool:
        """Make the changes in place, if that is possible and pays."""
        highs, (m, n), (rows, columns), A = self._highs, old.shape, lp.shape, lp.A
        done = []
        if A is not old.A:
            i, j, values = differences(old.A, A)
            changed = (i < m).nonzero()[0]
            if len(changed) > MOST_ENTRIES:
                return False
            done += [highs.changeCoeff(i[k], j[k], values[k]) for k in changed]
            if rows > m:
                order = i.argsort(kind="stable")[len(changed) :]
                starts = i[order].searchsorted(np.arange(m, rows))
                ends = lp.row_lower[m:], lp.row_upper[m:]
                done.append(highs.addRows(rows - m, *ends, len(order), starts, j[order], values[order]))
            if columns > n:
                first, vectors = A.indptr[n], (lp.c[n:], lp.lower[n:], lp.upper[n:])
                entries = A.indptr[n:-1] - first, A.indices[first:], A.data[first:]
                done.append(highs.addCols(columns - n, *vectors, len(A.data) - first, *entries))
        if lp.c is not old.c and len(where := unequal(old.c, lp.c, old.c, lp.c)):
            done.append(highs.changeColsCost(len(where), where, lp.c[where]))
        for change, old_lower, lower, old_upper, upper in (
            (highs.changeColsBounds, old.lower, lp.lower, old.upper, lp.upper),
            (highs.changeRowsBounds, old.row_lower, lp.row_lower, old.row_upper, lp.row_upper),
        ):
            edited = lower is not old_lower or upper is not old_upper
            if edited and len(where := unequal(old_lower, lower, old_upper, upper)):
                done.append(change(len(where), where, lower[where], upper[where]))
        return highspy.HighsStatus.kError not in done


def _magnified(solve: Callable[[Vector], tuple[object, Vector]], vector: Vector) -> Vector:
    """HiGHS's solves take entries below 1e-14 for zeros."""
    return solve(vector * 2.0**30)[1] / 2.0**30
