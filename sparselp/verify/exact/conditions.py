"""The conditions of each status, with no tolerance. A proof rests on this file and on the model's numbers.

optimal      x and Ax lie within their bounds, and every nonzero reduced cost or row dual has its variable on
             the bound that it pushes against
infeasible   the least of yᵀr over the row ranges exceeds the greatest of yᵀAx over the box
unbounded    x is feasible, and the ray improves the objective and leaves no bound

It does not matter where the vectors came from.
"""

from __future__ import annotations

from copy import copy

from sparselp.core.model import LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.verify.exact.arithmetic import fmpq, fmpz
from sparselp.verify.exact.rationals import Numbers, Rationals, to_float, watched

SHOWN = 10


def objective(numbers: Numbers, x: Rationals) -> fmpq:
    total = sum((c * value for c, value in zip(numbers.c, x.numerators, strict=True) if c), fmpq(0))
    return total / x.denominator + numbers.offset


def violations(
    lp: LinearProgram, numbers: Numbers, x: Rationals, y: Rationals, monitor: Monitor
) -> list[str]:
    """The largest violations, in words. There are none if x and y are optimal."""
    n = lp.shape[1]
    activities, reduced = (
        _activities(lp, numbers, x, monitor),
        _reduced_costs(lp, numbers, numbers.c, y, monitor),
    )
    found: list[tuple[float, int, str]] = []

    def note(k: int, text: str, numerator: fmpq, denominator: fmpz) -> None:
        found.append((-abs(to_float(numerator, denominator)), k, text))

    pairs = zip(x.numerators + activities, reduced + y.numerators, strict=True)
    for k, (value, price) in watched(enumerate(pairs), monitor):
        below = None if numbers.lower[k] is None else numbers.lower[k] * x.denominator - value
        above = None if numbers.upper[k] is None else value - numbers.upper[k] * x.denominator
        for side, excess in ("below its lower", below), ("above its upper", above):
            if excess is not None and excess > 0:
                note(k, f"is {side} bound by {{}}", excess, x.denominator)
        side, excess = ("lower", below) if (price > 0) != lp.maximize else ("upper", above)
        if price != 0 and (excess is None or excess < 0):
            kind = "reduced cost" if k < n else "dual"
            note(k, f"has a {kind} of size {{}} that needs it on its {side} bound", price, y.denominator)

    return [
        f"{_name(lp, k)} " + text.format(f"{-size:.3g}" if size else "less than 1e-323")
        for size, k, text in sorted(found)[:SHOWN]
    ]


def bounds_cross(numbers: Numbers) -> bool:
    pairs = zip(numbers.lower, numbers.upper, strict=True)
    return any(lower is not None and upper is not None and lower > upper for lower, upper in pairs)


def infeasibility_faults(lp: LinearProgram, numbers: Numbers, y: Rationals, monitor: Monitor) -> list[str]:
    """Why the row weights y do not prove the LP infeasible."""
    if bounds_cross(numbers):
        return []
    weights = _reduced_costs(lp, numbers, [fmpq(0)] * lp.shape[1], y, monitor) + y.numerators
    least = fmpq(0)  # of yᵀr − yᵀAx, which is zero at any feasible point
    for k, weight in watched(enumerate(weights), monitor):
        if weight != 0:
            if (end := (numbers.lower if weight > 0 else numbers.upper)[k]) is None:
                return [f"{_name(lp, k)} has a weight that needs a bound, and has no such bound"]
            least += weight * end
    return [] if least > 0 else ["the weighted rows do not conflict with the bounds"]


def unboundedness_faults(
    lp: LinearProgram, numbers: Numbers, x: Rationals, ray: Rationals, monitor: Monitor
) -> list[str]:
    """Why x and the ray do not prove the LP unbounded."""
    cone, no_duals = recession_cone(numbers), Rationals([fmpz(0)] * lp.shape[0], fmpz(1))
    gain = objective(cone, ray) * (1 if lp.maximize else -1)
    faults = [] if gain > 0 else ["the ray does not improve the objective"]
    for label, bounds, vector in ("", copy(numbers), x), ("along the ray, ", cone, ray):
        bounds.c = [fmpq(0)] * lp.shape[1]  # then every feasible point is optimal
        faults += [label + fault for fault in violations(lp, bounds, vector, no_duals, monitor)]
    return faults


def recession_cone(numbers: Numbers) -> Numbers:
    """The directions that leave no bound: every bound, and the objective's constant, becomes zero."""
    cone = copy(numbers)
    cone.lower = [None if end is None else fmpq(0) for end in numbers.lower]
    cone.upper = [None if end is None else fmpq(0) for end in numbers.upper]
    cone.offset = fmpq(0)
    return cone


def _activities(lp: LinearProgram, numbers: Numbers, x: Rationals, monitor: Monitor) -> list[fmpq]:
    """Ax, times x's denominator."""
    start, rows, activities = lp.A.indptr.tolist(), lp.A.indices.tolist(), [fmpq(0)] * lp.shape[0]
    for j, value in watched(enumerate(x.numerators), monitor):
        if value:
            for k in range(start[j], start[j + 1]):
                activities[rows[k]] += numbers.entries[k] * value
    return activities


def _reduced_costs(
    lp: LinearProgram, numbers: Numbers, c: list[fmpq], y: Rationals, monitor: Monitor
) -> list[fmpq]:
    """c − Aᵀy, times y's denominator."""
    start, rows, reduced = lp.A.indptr.tolist(), lp.A.indices.tolist(), [cost * y.denominator for cost in c]
    for j in watched(range(lp.shape[1]), monitor):
        for k in range(start[j], start[j + 1]):
            if y.numerators[rows[k]]:
                reduced[j] -= numbers.entries[k] * y.numerators[rows[k]]
    return reduced


def _name(lp: LinearProgram, k: int) -> str:
    n = lp.shape[1]
    return f"column {lp.column_names[k]}" if k < n else f"row {lp.row_names[k - n]}"
