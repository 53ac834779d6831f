"""The optimality conditions, with no tolerance. A proof rests on this file and on the model's numbers.

x and y are optimal if x and Ax lie within their bounds, and every nonzero reduced cost or row dual has its
variable on the bound that it pushes against. It does not matter where x and y came from.
"""

from __future__ import annotations

from flint import fmpq, fmpz

from sparselp.core.model import LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.verify.exact.rationals import Numbers, Rationals, to_float, watched

SHOWN = 10


def objective(numbers: Numbers, x: Rationals) -> fmpq:
    total = sum((c * value for c, value in zip(numbers.c, x.numerators, strict=True) if c), fmpq(0))
    return total / x.denominator + numbers.offset


def violations(
    lp: LinearProgram, numbers: Numbers, x: Rationals, y: Rationals, monitor: Monitor
) -> list[str]:
    """The largest violations, in words. There are none if x and y are optimal."""
    m, n = lp.shape
    start, rows = lp.A.indptr.tolist(), lp.A.indices.tolist()
    activities = [fmpq(0)] * m  # Ax, times x's denominator
    reduced = [c * y.denominator for c in numbers.c]  # c − Aᵀy, times y's denominator
    for j in watched(range(n), monitor):
        for k in range(start[j], start[j + 1]):
            if x.numerators[j]:
                activities[rows[k]] += numbers.entries[k] * x.numerators[j]
            if y.numerators[rows[k]]:
                reduced[j] -= numbers.entries[k] * y.numerators[rows[k]]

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
        (f"column {lp.column_names[k]} " if k < n else f"row {lp.row_names[k - n]} ")
        + text.format(f"{-size:.3g}" if size else "less than 1e-323")
        for size, k, text in sorted(found)[:SHOWN]
    ]
