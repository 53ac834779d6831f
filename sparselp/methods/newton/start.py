"""Starting points of the Newton routine: (x, y, s, z), with every slack s and multiplier z positive."""

import numpy as np

from sparselp.linalg.normal import NormalEquations
from sparselp.methods.newton.form import SortedForm
from sparselp.methods.newton.tune import P
from sparselp.model import Vector
from sparselp.result import Point

Start = tuple[Vector, Vector, Vector, Vector]


def cold_start(form: SortedForm, normal: NormalEquations) -> Start:
    """Mehrotra's: the least-squares primal and dual points, shifted until their products are balanced."""
    m, n = form.A.shape
    x = np.zeros(n)  # the point of the box that is nearest the origin
    x[: form.bounded] = np.maximum(form.lower, 0)
    x[: form.boxed] = np.minimum(x[: form.boxed], form.upper)
    theta = np.ones(n)
    if P["boxw"]:
        theta[: form.boxed] = P["boxw"]
    normal.factor(theta, 1e-8)
    x += normal.system.solve(np.zeros(n), form.b - form.A @ x)[0]
    y = normal.system.solve(form.c, np.zeros(m))[1]
    s, z = form.slacks(x), form.multipliers(y)
    if len(s):
        if P.get("own"):
            s = np.abs(s) * np.where(s < 0, P["own"], 1) + max(-P["shift"] * s.min(), 0) + 1e-6
            z = np.abs(z) * np.where(z < 0, P["own"], 1) + max(-P["shift"] * z.min(), 0) + 1e-6
        else:
            s += max(-P["shift"] * s.min(), 0) + 1e-6
            z += max(-P["shift"] * z.min(), 0) + 1e-6
        near = np.minimum(s, P["far"] * max(1.0, np.abs(x).max()))  # a remote bound must not set the scale
        product = float((near * z).sum())
        ds = max(P["balance"] * product / z.sum(), P["sfloor"])
        z += max(P["balance"] * product / near.sum(), P["zfloor"])
        s += ds
        z *= (near + ds) / s
    return _consistent(form, x, s), y, s, z


def warm_start(form: SortedForm, point: Point) -> Start:
    """An earlier point, moved inside just far enough to absorb what has changed since."""
    x = form.apply(point.x)
    y = np.zeros(len(form.b)) if point.y is None else point.y.copy()
    s, z = form.slacks(x), form.multipliers(y)
    if not len(s):
        return x, y, s, z
    s_size, z_size = _typical(s), _typical(z)
    primal = (np.abs(form.b - form.A @ x).sum() + np.maximum(-s, 0).sum()) / (np.abs(form.b).sum() + s_size)
    basic = s / s_size > z / z_size  # the multipliers that would be zero at an optimum
    dual = np.abs(z[basic]).sum() / (np.abs(form.c).sum() + z_size)
    level = P["w1"] * min(max(primal, dual, 1e-7), 1.0) ** P["w2"] * 0.005 ** (1 - P["w2"])
    # In units of level · size, each pair keeps its difference and gets the product 1.
    difference = np.maximum(s, 0) / (level * s_size * P["w3"]) - np.maximum(z, 0) / (level * z_size / P["w3"])
    major = np.abs(difference) / 2 + np.sqrt(difference**2 / 4 + 1)
    s = level * s_size * P["w3"] * np.where(difference > 0, major, 1 / major)
    z = level * z_size / P["w3"] * np.where(difference > 0, 1 / major, major)
    return _consistent(form, x, s), y, s, z


def _typical(values: Vector) -> float:
    """A mean that a few remote bounds do not dominate."""
    positive = values[values > 1e-9]
    return float(np.sqrt(positive).mean() ** 2 if P.get("w4") else np.median(positive)) if len(positive) else 1.0


def _consistent(form: SortedForm, x: Vector, s: Vector) -> Vector:
    x[: form.bounded] = form.lower + s[: form.bounded]
    return x
