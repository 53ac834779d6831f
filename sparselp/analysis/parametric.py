"""Every breakpoint of the optimum z(t), as costs or limits move along a direction.

Take z to be concave, and so the least of the lines that touch it (families.py). Two such lines meet at
some t. If z(t) lies on them, t is the only breakpoint between; if not, the solve at t gives a new line
between the two (Eisner and Severance, 1976). That takes about two solves for each breakpoint. Each is warm
and is checked, and degeneracy does no harm, since a change of basis that keeps the slope is never seen.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from sparselp.analysis.families import Family, MovingCosts, MovingLimits, Sum
from sparselp.analysis.selection import coefficients
from sparselp.analysis.series import Series
from sparselp.core.bounds import without_bounds_from
from sparselp.core.errors import InputError
from sparselp.core.model import Editable, LinearProgram, Vector, _floats, as_program
from sparselp.core.result import Result, Status
from sparselp.io.names import NameIndex

SAME = 1e-11  # the share of their terms within which two values, or two slopes, are equal
INWARD = (0.0, 1e-13, 1e-11, 1e-9)  # shares of t by which to retreat, if rounding has put an end outside
GROWTH, STRIDES = 8.0, 16  # of the steps towards an infinite end


@dataclass(eq=False)
class Parametric:
    """The optimum is `objectives[k]` at `breakpoints[k]`, and has `slopes[k]` from there to the next.

    The first and last breakpoints are the ends of the part of the interval that has an optimum. `status` says
    what lies beyond the last: "optimal" if that is the interval's own end. `status_before` is for the first.
    """

    status: Status
    status_before: Status
    breakpoints: Vector = field(default_factory=lambda: np.empty(0))
    objectives: Vector = field(default_factory=lambda: np.empty(0))
    slopes: Vector = field(default_factory=lambda: np.empty(0))


class Line(NamedTuple):
    """It touches z at t."""

    t: float
    intercept: Sum
    slope: Sum

    def __call__(self, t: float) -> float:
        is_level = abs(self.slope.value) <= SAME * self.slope.size
        return self.intercept.value + (0.0 if is_level and math.isinf(t) else self.slope.value * t)

    def size(self, t: float) -> float:
        return self.intercept.size + abs(t) * self.slope.size

    def meets(self, other: "Line", t: float) -> bool:
        return abs(self(t) - other(t)) <= SAME * (self.size(t) + other.size(t))


class NoOptimum(Exception):
    def __init__(self, status: Status) -> None:
        self.status: Status = status


def parametric(
    lp: LinearProgram | Editable,
    *,
    cost: Any = None,
    rhs: Any = None,
    interval: tuple[float, float] = (0, 1),
    **settings: Any,
) -> Parametric:
    """The optimum for each t in `interval`, with the costs c + t·`cost`, or with t·`rhs` added to the limits.

    A direction is an array, or a dict by name. It moves both limits of a row. The interval may be infinite.
    The `settings` are those of `solve`, and `time_limit` is for the whole.
    """
    lp = without_bounds_from(as_program(lp))
    family, (low, high), series = _family(lp, cost, rhs), _interval(interval), Series(**settings)
    pieces: list[tuple[float, Line]] = []
    with series:
        search = Search(family, series)
        try:
            first, last, left, right = search.ends(low, high)
        except NoOptimum as failure:
            return Parametric(failure.status, failure.status)
        status: Status = "optimal" if last == high else family.beyond
        try:
            for piece in search.pieces(left, right):
                pieces.append(piece)
        except NoOptimum as failure:  # between two optima, only rounding can give another verdict
            status = "numerical_error" if failure.status in ("infeasible", "unbounded") else failure.status
        else:
            pieces[-1] = last, pieces[-1][1]
    lines = [line for _, line in pieces] or [left]
    breakpoints = np.array([first, *(t for t, _ in pieces if t > first)]) + 0.0
    objectives = [_value(lines[max(k - 1, 0) : k + 1], t) for k, t in enumerate(breakpoints.tolist())]
    slopes = np.array([line.slope.value for line in lines[: len(breakpoints) - 1]]) + 0.0
    before: Status = "optimal" if first == low else family.beyond
    return Parametric(status, before, breakpoints, np.array(objectives) + lp.offset, slopes)


def _value(lines: list[Line], t: float) -> float:
    """Of the lines that meet at t, the one with the smaller terms is the more accurate."""
    return min(lines, key=lambda line: line.size(t))(t)


def _family(lp: LinearProgram, cost: Any, rhs: Any) -> Family:
    if (cost is None) == (rhs is None):
        raise InputError("give one direction, as cost or as rhs")
    if rhs is None:
        return MovingCosts(lp, coefficients("cost", cost, NameIndex("column", lp.column_names)))
    return MovingLimits(lp, coefficients("rhs", rhs, NameIndex("row", lp.row_names)))


def _interval(interval: Any) -> list[float]:
    pair = _floats("interval", interval)
    if pair.shape != (2,) or not (pair[0] <= pair[1] and pair[0] < math.inf and pair[1] > -math.inf):
        raise InputError(f"interval must be two numbers, the lower first, not {interval!r}")
    return pair.tolist()


class Search:
    """Its methods raise NoOptimum when a solve that should find an optimum does not."""

    def __init__(self, family: Family, series: Series) -> None:
        self.family, self.series = family, series

    def pieces(self, left: Line, right: Line) -> Iterator[tuple[float, Line]]:
        """From left to right, where each piece ends, and its line."""
        start, line, pending = left.t, left, [right]  # z follows `line` from `start` to `line.t`
        while pending:
            other = pending[-1]
            bend = line.slope.value - other.slope.value
            if line.meets(other, other.t) or (bend if self.family.concave else -bend) <= 0:
                line = line._replace(t=pending.pop().t)
            elif other.meets(line, start):  # `line` touched z at that point alone
                line = pending.pop()
            else:
                t = min(max((other.intercept.value - line.intercept.value) / bend, line.t), other.t)
                if line.t < t < other.t and not line.meets(between := self.line_at(t), t):
                    pending.append(between)
                    continue
                self.series.monitor.log(f"breakpoint at {t:.12g}")
                yield t, line
                start, line = t, pending.pop()
        yield line.t, line

    def ends(self, low: float, high: float) -> tuple[float, float, Line, Line]:
        """The least and the greatest t that have an optimum, and the lines there."""
        if (lowest := self._end(low, high, -1.0)) is None:
            raise NoOptimum(self.family.beyond)
        first, left = lowest
        last, right = self._end(first, high, 1.0) or lowest  # a single point may be lost to rounding
        anchor = left or right or self.line_at(0.0)
        return first, last, left or self._asymptote(anchor, -1.0), right or self._asymptote(anchor, 1.0)

    def line_at(self, t: float) -> Line:
        return Line(t, *self.family.line(self._optimum(self.family.at(t))))

    def _end(self, low: float, high: float, sign: float) -> tuple[float, Line | None] | None:
        """The t of most sign · t in [low, high] that has an optimum, and its line if t is finite."""
        t = high if sign > 0 else low
        if math.isfinite(t) and (line := self._line_if_any(t)):
            return t, line
        domain = self.family.domain()
        domain.c[-1], domain.lower[-1], domain.upper[-1] = -sign, low, high
        result = self.series.solve(domain)
        if result.status == "unbounded":
            return t, None
        if result.status == "infeasible":
            return None
        if result.status != "optimal" or result.x is None:
            raise NoOptimum(result.status)
        t = min(max(float(result.x[-1]), low), high)
        for share in INWARD:
            if line := self._line_if_any(t - sign * share * max(abs(t), self.family.unit)):
                return t, line._replace(t=t)
        raise NoOptimum("numerical_error")

    def _asymptote(self, line: Line, sign: float) -> Line:
        """Steps ever longer from `line`, until z has the slope that it keeps for ever."""
        _, final = self.family.line(self._optimum(self.family.at_infinity(sign)))
        stride = max(self.family.unit, abs(line.t))
        for _ in range(STRIDES):
            if abs(line.slope.value - final.value) <= SAME * (line.slope.size + final.size):
                return line._replace(t=line.t + sign * stride)  # which is clear of any breakpoint
            line, stride = self.line_at(line.t + sign * stride), GROWTH * stride
        raise NoOptimum("numerical_error")

    def _line_if_any(self, t: float) -> Line | None:
        try:
            return self.line_at(t)
        except NoOptimum as failure:
            if failure.status != self.family.beyond:
                raise
            return None

    def _optimum(self, lp: LinearProgram | Editable) -> Result:
        if (result := self.series.solve(lp)).status != "optimal":
            raise NoOptimum(result.status)
        return result
