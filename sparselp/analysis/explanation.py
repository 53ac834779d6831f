"""Why a model has no optimum."""

from dataclasses import dataclass, field

import numpy as np

from sparselp.analysis import wording
from sparselp.analysis.conflict import Solver, conflict_model, find_conflict
from sparselp.analysis.findings import Change, Limit, Runaway
from sparselp.analysis.repair import Irreparable, find_repair
from sparselp.analysis.unbounded import ray_members, simplest_ray
from sparselp.core.bounds import without_bounds_from
from sparselp.core.errors import InputError
from sparselp.core.model import Vector
from sparselp.core.monitor import Monitor
from sparselp.core.result import Result, Status
from sparselp.io.formats import write
from sparselp.io.output import Path, Warn, format_suffix, tell
from sparselp.io.text import printable


@dataclass(eq=False, repr=False)
class Explanation:
    """The attributes are the keys of `sparselp explain --json`, and `result`. It prints as the summary."""

    result: Result  # of the solve that gave the verdict
    conflict: list[Limit] = field(default_factory=list)
    minimal: bool = False  # whether every member of the conflict has been shown to be needed
    repair: list[Change] = field(default_factory=list)
    x: Vector | None = None  # fits the repaired model; for a feasible one, the model as it is
    runaway: list[Runaway] = field(default_factory=list)
    loose_rows: list[Runaway] = field(default_factory=list)
    seconds: dict[str, float] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    interrupted: bool = False  # by `stop` or Ctrl-C, however late
    weighted_change: float | None = None  # what the repair minimises; without weights, the total change

    @property
    def status(self) -> Status:
        return self.result.status

    @property
    def total_change(self) -> float | None:
        return sum(abs(change.value - change.old) for change in self.repair) if self.repair else None

    def write_conflict(self, path: Path, *, warn: Warn = None) -> None:
        """Write the conflict alone as a model: an LP file, unless the name ends in .mps."""
        if not self.conflict:
            raise InputError(f"there is no conflict to write: the status is {self.status}")
        changes: list[str] = []
        format = "mps" if format_suffix(path) == ".mps" else "lp"
        write(conflict_model(self.result._model, self.conflict), path, format=format, warn=changes.append)
        tell(changes, warn)

    def lines(self, whole: bool = False) -> list[tuple[str, str]]:
        """Labels and texts. Unless `whole`, long lists and long rows are cut short."""
        lp, lines = self.result._model, [("status", str(self.status))]
        if self.conflict:
            lines += wording.conflict(lp, self.conflict, self.minimal, whole)
        if self.total_change is not None:
            lines += wording.repair(self.repair, self.total_change, self.weighted_change, whole)
        if self.runaway:
            lines += wording.unbounded(lp, self.runaway, self.loose_rows, whole)
        if self.status == "optimal":
            lines += [("objective", f"{self.result.objective:.15g}"), ("", "there is nothing to explain")]
        return lines

    def __str__(self) -> str:
        return "\n".join(f"{label:11} {printable(text)}" for label, text in self.lines())

    __repr__ = __str__


def explanation_of(result: Result, weights: Vector, solver: Solver, monitor: Monitor) -> Explanation:
    explanation = Explanation(result, seconds=monitor.seconds, warnings=list(result.warnings))
    monitor.seconds["solve"] = result.seconds.get("solve", 0.0)
    if result.status == "infeasible":
        _explain_infeasible(explanation, weights, solver, monitor)
    elif result.status == "unbounded":
        assert result.x is not None and result.certificate is not None
        with monitor.phase("ray"):
            ray = simplest_ray(without_bounds_from(result._model), result.x, result.certificate, solver)
        explanation.runaway, explanation.loose_rows = ray_members(result._model, ray)
    if result.status in ("optimal", "near_optimal", "unbounded"):
        explanation.x = result.x
    return explanation


def _explain_infeasible(explanation: Explanation, weights: Vector, solver: Solver, monitor: Monitor) -> None:
    lp, certificate = without_bounds_from(explanation.result._model), explanation.result.certificate
    assert certificate is not None

    def warn(message: str) -> None:
        causes = {"time_limit": "the time ran out", "interrupted": "the search was interrupted"}
        cause = causes.get(monitor.stopped() or "", "rounding errors were too large")
        explanation.warnings.append(f"{message}: {cause}")

    with monitor.phase("conflict"):
        explanation.conflict, explanation.minimal = find_conflict(lp, certificate, solver, monitor)
    if not explanation.minimal:
        warn("the conflict may not be minimal")
    if not monitor.stopped():
        monitor.log("searching for the least change to the right-hand sides")
        try:
            with monitor.phase("repair"):
                explanation.repair, explanation.x = find_repair(lp, weights, solver) or ([], None)
        except Irreparable:
            explanation.warnings.append(
                "there is no repair: the constraints that may not change cannot all hold"
            )
            return
    if explanation.x is None:
        warn("there is no repair")
    elif explanation.repair:
        prices = np.where(np.isinf(weights), 1.0, weights).tolist()  # bounds that cross move without leave
        explanation.weighted_change = sum(
            prices[change.index + lp.shape[1] * (change.kind == "row")] * abs(change.value - change.old)
            for change in explanation.repair
        )
