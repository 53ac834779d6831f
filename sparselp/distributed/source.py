"""The user's model on its way to the ranks, and the result on its way back."""

import weakref
import zlib
from dataclasses import dataclass, replace
from typing import Any

import scipy.sparse as sp

from sparselp.core.errors import InputError
from sparselp.core.model import LinearProgram, Vector, as_program, derive, minimization
from sparselp.core.result import Basis, Result, Table
from sparselp.distributed.faults import jointly
from sparselp.distributed.ranks import Ranks
from sparselp.distributed.split import SplitProgram


@dataclass(eq=False, repr=False)
class PartialResult(Result):
    """With one rank's columns. The rows' activities are those of all columns."""

    _activities: Vector | None = None

    def rows(self) -> Table:
        identity = derive(self._model, A=sp.eye_array(self._model.shape[0]))
        return Result.rows(replace(self, x=self._activities, _model=identity))


class Source:
    """It takes over the only reference that the solver has to a whole LP, so that it can let go of it."""

    def __init__(self, lp: Any, columns: Any) -> None:
        self._given, self._columns = lp, columns

    def check(self, ranks: Ranks) -> None:
        self.is_whole = not ranks.any(self._columns is not None)
        with jointly(ranks):
            if not self.is_whole and self._given is not None:
                raise InputError("give either lp on rank 0 or columns on every rank, not both")
            if not self.is_whole and self._columns is None:
                raise InputError(
                    "columns is None; a rank without columns gives a LinearProgram that has none"
                )
            if self.is_whole and not ranks.is_root:
                self._given = LinearProgram([])
            elif self.is_whole and self._given is None:
                raise InputError("give lp on rank 0, or columns on every rank")
            self._given = lp = as_program(self._given if self.is_whole else self._columns)
        own = _common_parts(lp)
        first = ranks.from_root(own)
        self.maximize, self._offset = first["sense"] == "maximise", first["offset"]
        with jointly(ranks):
            if not self.is_whole:
                _require_same(own, first)

    def split(self, ranks: Ranks) -> SplitProgram:
        """The minimisation, balanced."""
        lp, self._given = self._given, None
        self._user, self._labels = weakref.ref(lp), derive(lp, c=None, A=None, lower=None, upper=None)
        if self.is_whole:
            limits = ranks.from_root((lp.row_lower, lp.row_upper))
            if not ranks.is_root:
                lp = LinearProgram([], sp.csc_array((len(limits[0]), 0)), *limits)
        else:
            self._columns = lp
        given = SplitProgram(minimization(derive(lp, maximize=self.maximize, offset=self._offset)), ranks)
        self._ends = given.ends
        return given.balanced()

    def deliver(self, model: SplitProgram, result: Result) -> Result:
        """`result` has this rank's columns of `model`. The user gets the columns that each rank gave."""
        ranks = model.ranks
        activities = None if self.is_whole or result.x is None else model.activities(result.x)

        def returned(piece: Any) -> Any:
            return None if piece is None else ranks.recut(piece, model.ends, self._ends)

        result.x, result.reduced_costs = returned(result.x), returned(result.reduced_costs)
        result.basis = result.basis and Basis(returned(result.basis.columns), result.basis.rows)
        if result.status == "unbounded":
            result.certificate = returned(result.certificate)
        result.warnings[:0] = self._labels.warnings
        if not self.is_whole:
            return PartialResult(**vars(result) | {"_model": self._columns}, _activities=activities)
        result._model = self._whole(model)
        if ranks.is_root:
            return result
        return replace(result, x=None, row_duals=None, reduced_costs=None, basis=None, certificate=None)

    def _whole(self, model: SplitProgram) -> LinearProgram | None:
        """Names and tables need it. Unless the user has kept it, it is put together again."""
        kept = self._user() if model.ranks.is_root else None
        if model.ranks.any(kept is not None):
            return kept
        lp = model.gathered()
        c = -lp.c if self.maximize else lp.c
        return (
            derive(self._labels, c=c, A=lp.A, lower=lp.lower, upper=lp.upper) if model.ranks.is_root else None
        )


def _common_parts(lp: LinearProgram) -> dict[str, Any]:
    return {
        "number of rows": lp.shape[0],
        "sense": "maximise" if lp.maximize else "minimise",
        "offset": lp.offset,
        "row_lower": zlib.crc32((lp.row_lower + 0.0).tobytes()),
        "row_upper": zlib.crc32((lp.row_upper + 0.0).tobytes()),
    }


def _require_same(own: dict[str, Any], first: dict[str, Any]) -> None:
    for name, value in own.items():
        if value == first[name] or (name, value) == ("offset", 0):
            continue
        if name.startswith("row_"):
            raise InputError(f"its {name} differs from rank 0's; every rank gives the bounds of all the rows")
        raise InputError(f"its {name} is {value}, but rank 0's is {first[name]}")
