"""Objectives in order of priority.

By complementary slackness, the optima of a level are the feasible points that keep each column with a reduced
cost, and each row with a dual, where it is. Fixing those adds no row, and leaves the basis feasible.
"""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sparselp.analysis.selection import coefficients
from sparselp.analysis.series import Series
from sparselp.core.errors import InputError
from sparselp.core.model import Editable, LinearProgram, Vector, _floats, as_program
from sparselp.core.result import LOWER, UPPER, Result
from sparselp.editable import Model
from sparselp.io.lp_names import fresh
from sparselp.io.names import NameIndex
from sparselp.presolve.scaling import scaling_of

NOISE = 1e-9  # a scaled multiplier below this share of the largest scaled cost may be only rounding
LOSS = 1e-9  # the share of its terms by which a later level may worsen an earlier objective


class Level(NamedTuple):
    """A level that is held at its optimum. The multipliers are those of the columns, and then of the rows."""

    cost: Vector
    multipliers: Vector


def lexicographic(
    lp: LinearProgram | Editable, objectives: Iterable[Any], slack: ArrayLike = 0.0, **settings: Any
) -> list[Result]:
    """Optimise each objective in turn, in lp's sense, over the optima of those before it.

    An objective is an array of costs, or a dict by column. lp's own costs and constant are not used. A level
    may give up the share `slack` of its optimum to later ones: one number, or one for each level. There is a
    Result for each level, up to the first that has no optimum. The `settings` are those of `solve`, and
    `time_limit` is for all levels together.
    """
    lp = as_program(lp)
    if isinstance(objectives, Mapping) or not isinstance(objectives, Iterable):
        raise InputError("objectives must be a list, with the most important first")
    columns = NameIndex("column", lp.column_names)
    costs = [coefficients(f"objectives[{k}]", cost, columns) for k, cost in enumerate(objectives)]
    slacks = _slacks(slack, len(costs))
    model, series = Model(lp), Series(**settings)
    model.set_offset(0.0)
    results: list[Result] = []
    held: list[Level] = []
    with series:
        for k, cost in enumerate(costs):
            if k:
                held += _hold(model, results[-1], slacks[k - 1], f"priority_{k}")
            series.monitor.log(f"level {k + 1} of {len(costs)}")
            model.set_cost(slice(None), cost)
            result = series.solve(model, logged=True)
            while k and _fix_what_loses(model, held, results[-1], result):
                result = series.solve(model, logged=True)
            results.append(result)
            if result.status != "optimal":
                break
    return results


def _slacks(slack: ArrayLike, levels: int) -> list[float]:
    if not levels:
        raise InputError("objectives is empty")
    shares = _floats("slack", slack)
    if shares.shape not in ((), (levels,), (levels - 1,)) or not ((shares >= 0) & (shares < np.inf)).all():
        raise InputError("slack must be a share of at least 0, or a list with one for each level")
    return (np.full(levels, shares) if shares.ndim == 0 else shares).tolist()


def _hold(model: Model, result: Result, slack: float, name: str) -> list[Level]:
    """Keep the model to the optima of this result's level, or near them. A row needs no further watching."""
    lp, basis = result._model, result.basis
    assert basis and result.objective is not None
    if room := slack * abs(result.objective):
        limit = {"lower": result.objective - room} if lp.maximize else {"upper": result.objective + room}
        model.add_rows(lp.c[None], names=fresh(name, set(lp.row_names)), **limit)
        return []
    scaling, statuses = scaling_of(lp), np.r_[basis.columns, basis.rows]
    multipliers = np.r_[result.reduced_costs, result.row_duals] * np.isin(statuses, (LOWER, UPPER))
    sizes = np.abs(multipliers) * np.r_[scaling.columns, scaling.rows]
    places = np.flatnonzero(sizes > NOISE * np.abs(lp.c * scaling.columns).max(initial=0.0))
    _fix(model, places, result)
    return [Level(lp.c, multipliers)]


def _fix_what_loses(model: Model, held: list[Level], before: Result, after: Result) -> bool:
    """Where costs differ by many orders, a true multiplier can pass for rounding. Fix those that moved."""
    if after.status not in ("optimal", "unbounded"):
        return False
    assert before.x is not None and after.x is not None
    lp, on_ray = after._model, after.status == "unbounded"
    step = after.certificate if on_ray else after.x - before.x
    assert step is not None
    sense, moves = -1.0 if lp.maximize else 1.0, np.r_[step, lp.A @ step]
    movable = np.r_[lp.lower < lp.upper, lp.row_lower < lp.row_upper]
    for cost, multipliers in held:
        allowed = LOSS * (np.abs(cost) @ (np.abs(step) + (0.0 if on_ray else np.abs(before.x))))
        losses = sense * multipliers * (moves * movable)[: len(multipliers)]  # cᵀΔx = dᵀΔx + yᵀAΔx
        if sense * (cost @ step) > allowed and losses.sum() > allowed:
            _fix(model, np.flatnonzero(losses > allowed / np.count_nonzero(losses)), before)
            return True
    return False


def _fix(model: Model, places: NDArray[np.intp], result: Result) -> None:
    """Fix these columns and rows where the result has them. A place counts the columns, and then the rows."""
    assert result.x is not None
    n = len(result.x)
    columns, rows = places[places < n], places[places >= n] - n
    activities = result.rows()["activity"][rows]  # a binding row's is its limit, without rounding
    model.set_bounds(columns, result.x[columns], result.x[columns])
    model.set_row_bounds(rows, activities, activities)
