"""The last answer, which optlang's users go on reading after they have edited the model."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sparselp.core.model import Vector
from sparselp.core.result import Point, Result
from sparselp.driver.starts import carried
from sparselp.interfaces._common import is_feasible

KINDS = {"x": "column", "reduced_costs": "column", "activities": "row", "row_duals": "row"}


class Solution:
    """Values are NaN for a row or a column that is new since the solve, and wherever none is feasible."""

    def __init__(self, result: Result) -> None:
        self.result = result
        found = result if is_feasible(result) else Result(result.status, result.method)
        self.objective, self.x = found.objective, found.x
        self.row_duals, self.reduced_costs = found.row_duals, found.reduced_costs
        self._places: dict[str, NDArray[np.intp]] = {}  # after a removal, where the remaining lines were

    @cached_property
    def activities(self) -> Vector | None:
        return None if self.x is None else self.result._model.A @ self.x

    def value(self, quantity: str, index: int) -> float:
        """`quantity` is a key of KINDS, and `index` counts the lines that the model has now."""
        values, places = getattr(self, quantity), self._places.get(KINDS[quantity])
        if values is None or index >= len(values if places is None else places):
            return math.nan
        return float(values[index if places is None else places[index]])

    def values(self, quantity: str, count: int) -> list[float]:
        values, places = getattr(self, quantity), self._places.get(KINDS[quantity], slice(None))
        known = [] if values is None else values[places].tolist()
        return known + [math.nan] * (count - len(known))

    def remove(self, kind: str, indices: list[int]) -> None:
        places = self._remaining(kind)
        self._places[kind] = np.delete(places, [k for k in indices if k < len(places)])

    def as_start(self, rows: int, columns: int) -> Point | None:
        """For the model as it is now, which has these numbers of rows and columns."""
        if self.x is None:
            return None
        known = (self._remaining("row"), rows), (self._remaining("column"), columns)
        places = (np.pad(old, (0, count - len(old)), constant_values=-1) for old, count in known)
        return carried(Point(self.x, self.row_duals, self.result.basis), *places)

    def _remaining(self, kind: str) -> NDArray[np.intp]:
        m, n = self.result._model.shape
        return self._places.get(kind, np.arange(m if kind == "row" else n))
