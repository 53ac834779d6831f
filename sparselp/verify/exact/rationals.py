"""Vectors of rationals, a model's numbers as rationals, and the way out of a long computation."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeVar

import numpy as np

from sparselp.core.bounds import without_bounds_from
from sparselp.core.model import LinearProgram, Vector
from sparselp.core.monitor import Monitor
from sparselp.verify.exact.arithmetic import fmpq, fmpz, lcm

T = TypeVar("T")

ITEM_WORK = 800  # for one turn of a loop over short fractions


class NoProof(Exception):
    """Why the attempt ends."""


class NoOptimum(NoProof):
    """The simplex method has found the LP infeasible or unbounded."""


def raise_if_stopped(monitor: Monitor) -> None:
    if reason := monitor.stopped():
        raise NoProof("the time limit was reached" if reason == "time_limit" else "it was interrupted")


def watched(items: Iterable[T], monitor: Monitor) -> Iterator[T]:
    for count, item in enumerate(items):
        if count % 16 == 0:
            monitor.spend(16 * ITEM_WORK)
            raise_if_stopped(monitor)
        yield item


class Rationals(NamedTuple):
    """A vector over one positive denominator. Sums of its entries need no gcd, which would dominate."""

    numerators: list[fmpz]
    denominator: fmpz

    @classmethod
    def of(cls, values: Sequence[fmpq], monitor: Monitor) -> Rationals:
        common = fmpz(1)
        for value in watched(values, monitor):
            if common % value.denominator:
                common = lcm(common, value.denominator)
        return cls(
            [value.numerator * (common // value.denominator) for value in watched(values, monitor)], common
        )

    def at(self, k: int) -> fmpq:
        return fmpq(self.numerators[k], self.denominator)

    def floats(self) -> list[float]:
        return [to_float(numerator, self.denominator) for numerator in self.numerators]


def to_float(numerator: fmpz | fmpq, denominator: fmpz) -> float:
    """The nearest float to a quotient, which is not reduced on the way."""
    if not numerator:
        return 0.0
    try:
        return int(numerator.numerator) / int(numerator.denominator * denominator)
    except OverflowError:
        return math.inf if numerator > 0 else -math.inf


def to_fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.numerator), int(value.denominator))


class Numbers:
    """The decimals of the model's file if they were kept, and otherwise the exact values of its floats.

    A float that has been changed since the file was read counts in place of its decimal. Bounds list the
    columns and then the rows; None is no bound, as is one from 1e20 up. `entries` follows `A.data`.
    """

    def __init__(self, lp: LinearProgram, monitor: Monitor) -> None:
        def convert(name: str, floats: Vector, slack: Vector | float = 0.0) -> list[fmpq]:
            return _rationals(floats, getattr(lp._decimals, name, ()), slack, monitor)

        lp = without_bounds_from(lp)
        # One end of a range is a sum of two decimals, and its float has been rounded three times.
        ranged = np.isfinite(lp.row_lower) & np.isfinite(lp.row_upper)
        rounding = np.where(ranged, 2**-51 * (np.abs(lp.row_lower) + np.abs(lp.row_upper)), 0.0)
        self.entries = convert("values", lp.A.data)
        self.c = convert("c", lp.c)
        self.lower = convert("lower", lp.lower) + convert("row_lower", lp.row_lower, rounding)
        self.upper = convert("upper", lp.upper) + convert("row_upper", lp.row_upper, rounding)
        written = [lp._decimals.offset] if lp._decimals else []
        (self.offset,) = _rationals(np.array([lp.offset]), written, 0.0, monitor)


def _rationals(
    floats: Vector, decimals: Sequence[Fraction | None], slack: Vector | float, monitor: Monitor
) -> list[fmpq]:
    if len(decimals) != len(floats):
        decimals = [None] * len(floats)
    values: list[fmpq] = []
    slacks = np.broadcast_to(slack, floats.shape).tolist()
    for value, decimal, allowed in watched(zip(floats.tolist(), decimals, slacks, strict=True), monitor):
        if math.isinf(value):
            values.append(None)
        elif decimal is not None and abs(decimal.numerator / decimal.denominator - value) <= allowed:
            values.append(fmpq(decimal.numerator, decimal.denominator))
        else:
            values.append(fmpq(*value.as_integer_ratio()))
    return values
