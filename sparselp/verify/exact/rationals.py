"""Vectors of rationals, a model's numbers as rationals, and the way out of a long computation."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeVar

from flint import fmpq, fmpz

from sparselp.model import LinearProgram
from sparselp.monitor import Monitor

T = TypeVar("T")


class NoProof(Exception):
    """Why the attempt ends."""


def check_clock(monitor: Monitor) -> None:
    if reason := monitor.stopped():
        raise NoProof("the time limit was reached" if reason == "time_limit" else "it was interrupted")


def watched(items: Iterable[T], monitor: Monitor) -> Iterator[T]:
    for count, item in enumerate(items):
        if count % 16 == 0:
            check_clock(monitor)
        yield item


class Rationals(NamedTuple):
    """A vector over one positive denominator. Sums of its entries need no gcd, which would dominate."""

    numerators: list[fmpz]
    denominator: fmpz

    @classmethod
    def of(cls, values: Sequence[fmpq], monitor: Monitor) -> Rationals:
        common = fmpz(1)
        for value in watched(values, monitor):
            if common % value.q:
                common = common.lcm(value.q)
        return cls([value.p * (common // value.q) for value in watched(values, monitor)], common)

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
    return Fraction(int(value.p), int(value.q))


class Numbers:
    """The decimals of the model's file if they were kept, and otherwise the exact values of its floats.

    Bounds list the columns and then the rows; None is no bound. `entries` follows `A.data`.
    """

    def __init__(self, lp: LinearProgram, monitor: Monitor) -> None:
        def convert(*parts: Iterable[Fraction | float | None]) -> list[fmpq]:
            return [_rational(value) for part in parts for value in watched(part, monitor)]

        source = lp._decimals or lp
        self.entries = convert(lp._decimals.values if lp._decimals else lp.A.data)
        self.c = convert(source.c)
        self.lower = convert(source.lower, source.row_lower)
        self.upper = convert(source.upper, source.row_upper)
        self.offset = _rational(source.offset)


def _rational(value: Fraction | float | None) -> fmpq | None:
    if value is None or (isinstance(value, float) and math.isinf(value)):
        return None
    return fmpq(*value.as_integer_ratio())
