"""A warm start of the Newton routine: (x, y, s, z), with every slack s and multiplier z positive."""

from collections.abc import Mapping

import numpy as np

from sparselp.barrier.constants import (
    CENTRED,
    DEPTH,
    LARGEST_PRODUCT,
    LEAST_CHANGE,
    SPREAD,
    STORED_DEPTH,
    STORED_GAPS,
)
from sparselp.barrier.form import SortedForm
from sparselp.core.model import Vector
from sparselp.core.result import Point

Start = tuple[Vector, Vector, Vector, Vector]


def warm_start(form: SortedForm, point: Point, stored: Mapping[float, Point]) -> Start:
    """An earlier optimum, or after a larger change an iterate on the way to it, moved inside its bounds."""
    (x, y, s, z), depth = _sides(form, point), DEPTH
    if not len(s):
        return x, y, s, z
    change = _change(form, x, s, z)
    if gap := next((gap for gap, least in STORED_GAPS.items() if gap in stored and change >= least), None):
        (x, y, s, z), depth = _sides(form, stored[gap]), STORED_DEPTH
    # A box's far side says nothing of the size of x, and may be as far as the user likes.
    nearer = np.concatenate([np.minimum(s[: form.boxed], s[form.bounded :]), s[form.boxed : form.bounded]])
    s_size, z_size = typical(nearer), typical(z)
    s, z = np.abs(s) / s_size, np.abs(z) / z_size  # a side that the change has pushed out comes as far in
    products = s * z
    least = max(
        CENTRED * np.minimum(products, LARGEST_PRODUCT).mean(), depth * min(max(change, LEAST_CHANGE), 1)
    )
    shift = 2 * np.maximum(least - products, 0) / (s + z + np.sqrt((s - z) ** 2 + 4 * least))
    s, z = s + shift, z + shift  # (s + shift)(z + shift) = least
    # Large products mark the pairs that have far to go, so only the outliers are cut, in the smaller factor.
    most = SPREAD * least
    s, z = np.where(s > z, s, np.minimum(s, most / z)), np.where(s > z, np.minimum(z, most / s), z)
    x[: form.bounded] = form.lower + s_size * s[: form.bounded]
    return x, y, s_size * s, z_size * z


def _sides(form: SortedForm, point: Point) -> Start:
    x, y = form.apply(point.x), np.zeros(len(form.b)) if point.y is None else point.y.copy()
    return x, y, form.slacks(x), form.multipliers(y)


def _change(form: SortedForm, x: Vector, s: Vector, z: Vector) -> float:
    """The relative infeasibility, primal and dual."""
    s_size, z_size = typical(s), typical(z)
    violation = np.abs(form.b - form.A @ x).sum() + np.maximum(-s, 0).sum()
    leftover = np.abs(z[s / s_size > z / z_size]).sum()  # multipliers that would vanish at an optimum
    return float(violation / (np.abs(form.b).sum() + s_size) + leftover / (np.abs(form.c).sum() + z_size))


def typical(values: Vector) -> float:
    """A mean of the positive entries that a few large ones do not dominate."""
    positive = values[values > 1e-9]
    return float(np.sqrt(positive).mean() ** 2) if len(positive) else 1.0
