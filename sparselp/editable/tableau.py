"""Solves with the basis of a model, for cuts and for branching rules.

B is the basic columns of [A, −I], in ascending order. It is factored in scaled units, as B̃ = R⁻¹BC.
"""

from typing import Any

import numpy as np

from sparselp.core.errors import InputError
from sparselp.core.model import LinearProgram, Vector
from sparselp.core.monitor import Monitor
from sparselp.core.result import BASIC, Basis
from sparselp.linalg.basis import BasisFactor
from sparselp.presolve.scaling import scale


class Tableau:
    """`basis` may be of fewer rows and columns than `lp` has."""

    def __init__(self, lp: LinearProgram, basis: Basis) -> None:
        self._A, self._basis = lp.A, basis
        m, n = lp.shape
        wanted = np.zeros(n + m, bool)
        wanted[: len(basis.columns)] = basis.columns == BASIC
        wanted[n:] = np.concatenate([basis.rows == BASIC, np.ones(m - len(basis.rows), bool)])
        scaled, scaling = scale(lp)
        self._factor = BasisFactor(scaled.A, wanted, Monitor())
        if (self._factor.basic != wanted).any():
            raise InputError("the last basis is not one of the model as it has been edited; solve it again")
        self.basic = np.flatnonzero(wanted)
        self._rows, self._columns = scaling.rows, np.concatenate([scaling.columns, scaling.rows])[self.basic]

    def is_for(self, lp: LinearProgram, basis: Basis) -> bool:
        return lp.A is self._A and basis is self._basis

    def solve(self, b: Vector, transpose: bool) -> Vector:
        if not b.any():
            return np.zeros(len(b))
        b = b * self._columns if transpose else b / self._rows
        size = 2.0 ** np.frexp(np.abs(b).max())[1]  # the factor takes what is tiny beside 1 for zero
        if not transpose:
            return self._factor.solve(b / size)[self.basic] * size * self._columns  # C B̃⁻¹ R⁻¹ b
        by_variable = np.zeros(sum(self._A.shape))
        by_variable[self.basic] = b / size
        return self._factor.solve_transposed(by_variable) * size / self._rows  # R⁻¹ B̃⁻ᵀ C b

    def row(self, k: Any) -> Vector:
        unit = np.zeros(len(self.basic))
        unit[_index(k, len(unit), "row")] = 1.0
        y = self.solve(unit, transpose=True)
        row = np.concatenate([y @ self._A, 0.0 - y])
        row[self.basic] = unit  # in place of rounding
        return row

    def column(self, j: Any) -> Vector:
        A, (m, n) = self._A, self._A.shape
        j, column = _index(j, n + m, "column"), np.zeros(m)
        if self._factor.basic[j]:
            return (self.basic == j).astype(np.float64)
        if j < n:
            column[A.indices[A.indptr[j] : A.indptr[j + 1]]] = A.data[A.indptr[j] : A.indptr[j + 1]]
        else:
            column[j - n] = -1.0
        return self.solve(column, transpose=False)


def _index(k: Any, count: int, kind: str) -> int:
    if not isinstance(k, int | np.integer) or isinstance(k, bool) or not 0 <= k < count:
        raise InputError(f"the tableau has no {kind} {k!r}: it has {count}, counted from 0")
    return int(k)
