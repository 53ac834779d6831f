"""A warm start of the Newton routine: (x, y, s, z), with every slack s and multiplier z positive."""

import numpy as np

from sparselp.engines.newton.form import SortedForm
from sparselp.model import Vector
from sparselp.result import Point

Start = tuple[Vector, Vector, Vector, Vector]


def warm_start(form: SortedForm, point: Point) -> Start:
    """An earlier point, moved inside its bounds by more the more the LP has changed."""
    x = form.apply(point.x)
    y = np.zeros(len(form.b)) if point.y is None else point.y.copy()
    s, z = form.slacks(x), form.multipliers(y)
    if not len(s):
        return x, y, s, z
    s_size, z_size = _typical(s), _typical(z)
    violation = np.abs(form.b - form.A @ x).sum() + np.maximum(-s, 0).sum()
    leftover = np.abs(z[s / s_size > z / z_size]).sum()  # multipliers that would vanish at an optimum
    change = violation / (np.abs(form.b).sum() + s_size) + leftover / (np.abs(form.c).sum() + z_size)
    depth = min(2 * max(change, 1e-5) ** 0.6, 1.0)  # fitted to Netlib LPs changed by 1% and by 10%
    # A shift leaves the larger pairs with larger products. Equal products would jam the steps that move them.
    s, z = np.maximum(s, 0) + depth * s_size, np.maximum(z, 0) + depth * z_size
    return _consistent(form, x, s), y, s, z


def _typical(values: Vector) -> float:
    """A mean of the positive entries that a few large ones do not dominate."""
    positive = values[values > 1e-9]
    return float(np.sqrt(positive).mean() ** 2) if len(positive) else 1.0


def _consistent(form: SortedForm, x: Vector, s: Vector) -> Vector:
    x[: form.bounded] = form.lower + s[: form.bounded]
    return x
