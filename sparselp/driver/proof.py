"""The last step of a solve with `exact`: a proof in rational arithmetic."""

from dataclasses import replace
from typing import Any

from sparselp.core.model import LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.core.result import Point
from sparselp.driver.answer import Answer


def prove(lp: LinearProgram, answer: Answer, monitor: Monitor) -> Any:
    """The rational proof of an optimum, whose point then replaces the answer's; or None and a warning."""
    from sparselp.verify import exact

    assert answer.point is not None and answer.point.basis is not None
    with monitor.phase("proof"):
        proof = exact.prove(lp, answer.point.basis, monitor)
    if proof is None:
        reasons = {"time_limit": " in time", "interrupted": " before the interrupt"}
        reason = reasons.get(monitor.stopped() or "", "")
        monitor.warnings.append(f"no exact proof was found{reason}; the answer is the floating-point one")
        return None
    answer.point = in_sense_of(lp, proof.point())
    answer.measures = None
    return proof


def in_sense_of(lp: LinearProgram, point: Point) -> Point:
    """From the minimisation to `lp`, or back."""
    return replace(point, y=0.0 - point.y) if lp.maximize and point.y is not None else point
