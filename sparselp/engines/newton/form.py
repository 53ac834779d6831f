"""The equality form as the Newton step wants it: boxed columns, then those bounded below, then free ones."""

import numpy as np

from sparselp.model import LinearProgram, Vector
from sparselp.prepare.equality import equality_form


class SortedForm:
    """Fixed columns move into b, and a column with only an upper bound is negated."""

    def __init__(self, lp: LinearProgram) -> None:
        form = self._equality = equality_form(lp)
        has_lower, has_upper = form.lower > -np.inf, form.upper < np.inf
        fixed = form.lower == form.upper
        if fixed.all():  # the step needs a column, so one stays as a box of no width
            fixed[0] = False
        kinds = 2 - has_lower.view(np.int8) - has_upper.view(np.int8) + 3 * fixed.view(np.int8)
        self.boxed, one_sided, free, _ = np.bincount(kinds, minlength=4).tolist()
        self.bounded = self.boxed + one_sided
        order = self._order = np.argsort(kinds, kind="stable")[: self.bounded + free]
        negated = has_upper > has_lower
        signs = self._signs = np.where(negated, -1.0, 1.0)[order]
        self._fixed = np.where(fixed, form.lower, 0.0)

        self.A = form.A[:, order]
        self.A.data *= np.repeat(signs, np.diff(self.A.indptr))
        self.b = form.b - form.A @ self._fixed if len(order) < len(fixed) else form.b
        self.c = form.c[order] * signs
        self.offset = form.offset + float((form.c * self._fixed).sum())
        self.lower = np.where(negated, -form.upper, form.lower)[order[: self.bounded]]
        self.upper = form.upper[order[: self.boxed]]

    def apply(self, x: Vector) -> Vector:
        return self._equality.extend(x)[self._order] * self._signs

    def undo(self, x: Vector) -> Vector:
        return self._equality.undo(self._fixed + self._scatter(x))

    def undo_direction(self, dx: Vector) -> Vector:
        return self._equality.undo(self._scatter(dx))

    def slacks(self, x: Vector) -> Vector:
        """x − l for each lower side, then u − x for each upper one."""
        return np.concatenate([x[: self.bounded] - self.lower, self.upper - x[: self.boxed]])

    def multipliers(self, y: Vector) -> Vector:
        """The z of each side that balances c − Aᵀy; a box puts it on the side where it is positive."""
        reduced = self.c - self.A.T @ y
        boxed = reduced[: self.boxed]
        return np.concatenate(
            [np.maximum(boxed, 0), reduced[self.boxed : self.bounded], np.maximum(-boxed, 0)]
        )

    def _scatter(self, x: Vector) -> Vector:
        full = np.zeros(len(self._fixed))
        full[self._order] = x * self._signs
        return full
