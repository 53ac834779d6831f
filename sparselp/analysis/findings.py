"""The parts of an explanation."""

from dataclasses import dataclass
from typing import Literal, cast

import numpy as np

from sparselp.core.model import LinearProgram, Vector

Kind = Literal["row", "column"]
Side = Literal["lower", "upper"]


@dataclass(frozen=True)
class Limit:
    """One side of a row, or one bound of a column."""

    kind: Kind
    side: Side
    index: int
    name: str
    value: float


@dataclass(frozen=True)
class Change(Limit):
    """A limit with a new value."""

    old: float


@dataclass(frozen=True)
class Runaway:
    """A column, or a row's activity, and its change for each unit along the ray."""

    index: int
    name: str
    rate: float


def limit_at(lp: LinearProgram, place: int, on_lower: bool) -> Limit:
    """`place` counts the columns, and then the rows."""
    n, side = lp.shape[1], cast(Side, "lower" if on_lower else "upper")
    if place < n:
        value = (lp.lower if on_lower else lp.upper)[place]
        return Limit("column", side, int(place), lp.column_names[place], float(value))
    value = (lp.row_lower if on_lower else lp.row_upper)[place - n]
    return Limit("row", side, int(place - n), lp.row_names[place - n], float(value))


def ends(lp: LinearProgram) -> tuple[Vector, Vector]:
    """The lower and the upper limit of each place."""
    return np.concatenate([lp.lower, lp.row_lower]), np.concatenate([lp.upper, lp.row_upper])
