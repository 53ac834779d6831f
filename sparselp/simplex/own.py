"""Our simplex method, primal or dual, as an algorithm that can be resumed."""

from math import inf

from sparselp.core.method import Forecast, Steps
from sparselp.core.model import LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.core.options import DUAL_SIMPLEX, PRIMAL_SIMPLEX
from sparselp.core.result import Basis
from sparselp.core.scaling import Scaling
from sparselp.presolve._scale import scaled_entries
from sparselp.presolve.scaling import SCALING_WORK, scaling_of
from sparselp.simplex._solver import Simplex
from sparselp.simplex.claim import Claim
from sparselp.simplex.progress import Reporter

__all__ = ["Simplex", "loaded", "loaded_as_scaled", "name_of", "steps"]

STEP = 8  # work between forecasts, over the size of the LP; each forecast takes a pass over the variables
LEAST_STEP = 50_000  # and at least so much, beside which the calls from Python cost little
MEMORY = 0.15  # the latest share of the work, from which the pace is taken
PIVOTS = 12  # that each infeasibility is expected to take


def loaded(
    lp: LinearProgram,
    basis: Basis | None,
    monitor: Monitor,
    tolerance: float | None = None,
    kept: object = None,
    resume: bool = True,
) -> Simplex:
    """A solver at `basis` of a minimisation: `kept`, with its factor and its scaling, if that can serve."""
    if isinstance(kept, Simplex) and kept.load(lp, basis, monitor, tolerance, resume):
        return kept
    monitor.spend(SCALING_WORK * _size(lp))
    scaling = scaling_of(lp)
    simplex = Simplex(lp, scaled_entries(lp.A, scaling.rows, scaling.columns), scaling)
    simplex.load(lp, basis, monitor, tolerance)
    return simplex


def loaded_as_scaled(lp: LinearProgram, basis: Basis | None, monitor: Monitor) -> Simplex:
    """The same for an LP whose numbers are already near 1."""
    simplex = Simplex(lp, lp.A.data, Scaling.identity(lp))
    simplex.load(lp, basis, monitor)
    return simplex


def steps(
    simplex: Simplex, monitor: Monitor, pivot_limit: float = inf, cutoff: float = inf, reports: bool = True
) -> Steps[Claim]:
    """Pivot to the end, to the limit, or until the dual method's objective reaches `cutoff`.

    After either of the last two, or if the generator is closed, another call goes on from there.
    """
    step = max(STEP * _size(simplex.lp), LEAST_STEP)
    reporter = Reporter(name_of(simplex), simplex.lp, monitor) if reports else None
    work = pivots = 0.0  # of late
    with monitor.phase("simplex"):
        while not simplex.ending:
            if reporter and reporter.is_due():
                reporter.report(simplex.point())
            if stopped := monitor.stopped():
                return Claim(stopped, simplex.point())
            spent = monitor.work
            taken = simplex.advance(monitor, step, pivot_limit, cutoff)
            monitor.iterations.simplex += taken
            pivot_limit -= taken
            if simplex.ending:
                break
            if simplex.has_reached(cutoff):
                return Claim("cutoff", simplex.point())
            if pivot_limit <= 0:
                return Claim("iteration_limit", simplex.point())
            fading = max(0.0, 1 - step / (MEMORY * monitor.work))
            work, pivots = fading * work + monitor.work - spent, fading * pivots + taken
            violated, wrong, _ = simplex.infeasibilities()
            yield Forecast(step, PIVOTS * (violated or wrong) * work / max(pivots, 1))
        status = (monitor.stopped() if simplex.ending == "interrupted" else None) or simplex.ending
        return Claim(
            status, simplex.point(), simplex.ray() if status in ("infeasible", "unbounded") else None
        )


def name_of(simplex: Simplex) -> str:
    return PRIMAL_SIMPLEX if simplex.is_primal else DUAL_SIMPLEX


def _size(lp: LinearProgram) -> int:
    return len(lp.A.data) + len(lp.c) + len(lp.row_lower)
