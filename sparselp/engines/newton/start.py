"""Starting points of the Newton routine: (x, y, s, z), with every slack s and multiplier z positive."""

import numpy as np

from sparselp.engines.newton.form import SortedForm
from sparselp.linalg.normal import NormalEquations
from sparselp.model import Vector
from sparselp.result import Point

Start = tuple[Vector, Vector, Vector, Vector]

SHIFT = 0.2  # of the most negative entry. Mehrotra's 1.5, with no reflection, takes 7% more steps on Netlib.
LEAST_SHIFT = 1e-2
REMOTE = 1e3  # a slack this many times the largest x belongs to a bound that must not set the scale


def cold_start(form: SortedForm, normal: NormalEquations, stopped: bool) -> Start:
    """After Mehrotra: the least-squares primal and dual points, reflected, shifted and balanced."""
    m, n = form.A.shape
    x = np.zeros(n)  # the point of the box that is nearest the origin
    x[: form.bounded] = np.maximum(form.lower, 0)
    x[: form.boxed] = np.minimum(x[: form.boxed], form.upper)
    if stopped:  # nothing will be done with the point, so it is not worth a factor
        return x, np.zeros(m), np.ones(form.bounded + form.boxed), np.ones(form.bounded + form.boxed)
    normal.factor(np.ones(n), 1e-8)
    x += normal.system.solve(np.zeros(n), form.b - form.A @ x)[0]  # x + Aᵀ(AAᵀ)⁻¹(b − Ax)
    y = normal.system.solve(form.c, np.zeros(m))[1]  # (AAᵀ)⁻¹Ac
    s, z = form.slacks(x), form.multipliers(y)
    if len(s):
        s, z = (np.abs(v) + (max(-SHIFT * v.min(), 0) + 1e-6) for v in (s, z))
        near = np.minimum(s, REMOTE * max(1.0, np.abs(x).max()))
        half_gap = float((near * z).sum()) / 2
        ds, dz = max(half_gap / z.sum(), LEAST_SHIFT), max(half_gap / near.sum(), LEAST_SHIFT)
        s += ds
        z = (z + dz) * (near + ds) / s
    return _consistent(form, x, s), y, s, z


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
    change = max(violation / (np.abs(form.b).sum() + s_size), leftover / (np.abs(form.c).sum() + z_size))
    depth = 0.3 * min(max(change, 1e-9), 1.0) ** 0.2  # fitted to Netlib LPs changed by 0.01% and by 1%
    # In units of depth · size, each pair keeps its difference s − z and gets the product 1.
    half = (np.maximum(s, 0) / s_size - np.maximum(z, 0) / z_size) / (2 * depth)
    major = np.abs(half) + np.sqrt(half**2 + 1)
    s = depth * s_size * np.where(half > 0, major, 1 / major)
    z = depth * z_size * np.where(half > 0, 1 / major, major)
    return _consistent(form, x, s), y, s, z


def recentre(form: SortedForm, x: Vector, s: Vector, z: Vector) -> None:
    """Move a point inside, in place, when it has come too near its bounds while still infeasible."""
    gap = float((s * z).sum())
    ds, dz = 3 * gap / z.sum(), 3 * gap / s.sum()
    s += ds
    z += dz
    _consistent(form, x, s)


def _typical(values: Vector) -> float:
    """A mean of the positive entries that a few large ones do not dominate."""
    positive = values[values > 1e-9]
    return float(np.sqrt(positive).mean() ** 2) if len(positive) else 1.0


def _consistent(form: SortedForm, x: Vector, s: Vector) -> Vector:
    x[: form.bounded] = form.lower + s[: form.bounded]
    return x
