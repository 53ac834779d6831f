"""A warm start of the Newton routine: (x, y, s, z), with every slack s and multiplier z positive."""

from collections.abc import Mapping

import numpy as np

from sparselp.engines.newton.form import SortedForm
from sparselp.model import Vector
from sparselp.result import Point

Start = tuple[Vector, Vector, Vector, Vector]


# Fitted to LPs whose costs and right-hand sides were changed by 1% and by 10%.
MIDWAY = {1e-1: 4e-3, 1e-2: 1e-4}  # the gaps at which a point is noted, and the least change that each suits
MIDWAY_DEPTH = 0.35  # such a point is inside already, and needs only this share of the shift
MOST_PRODUCT = 20  # times the median


def warm_start(form: SortedForm, point: Point, midway: Mapping[float, Point]) -> Start:
    """An earlier optimum, or after a larger change a point on the way to it, moved inside its bounds."""
    (x, y, s, z), share = _sides(form, point), 1.0
    if not len(s):
        return x, y, s, z
    change = _change(form, x, s, z)
    if gap := next((gap for gap, least in MIDWAY.items() if gap in midway and change >= least), None):
        (x, y, s, z), share = _sides(form, midway[gap]), MIDWAY_DEPTH
        change = _change(form, x, s, z)
    # A box's far side says nothing of the size of x, and may be as far as the user likes.
    nearer = np.concatenate([np.minimum(s[: form.boxed], s[form.bounded :]), s[form.boxed : form.bounded]])
    s_size, z_size, depth = typical(nearer), typical(z), share * min(2 * max(change, 1e-5) ** 0.6, 1.0)
    s, z = np.maximum(s, 0) + depth * s_size, np.maximum(z, 0) + depth * z_size
    # The shift leaves the larger pairs with larger products. Equal ones would jam the steps that move them,
    # so only the outliers are cut, each in its smaller factor.
    excess, is_far = np.maximum(s * z / (MOST_PRODUCT * np.median(s * z)), 1), s / s_size > z / z_size
    s, z = np.where(is_far, s, s / excess), np.where(is_far, z / excess, z)
    x[: form.bounded] = form.lower + s[: form.bounded]
    return x, y, s, z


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
