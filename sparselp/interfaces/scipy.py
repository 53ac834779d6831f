"""`linprog`, with the arguments, results and errors of `scipy.optimize.linprog`."""

import itertools
import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult, OptimizeWarning

import sparselp.methods as methods
from sparselp.errors import InputError
from sparselp.interfaces._common import solve_aloud
from sparselp.model import INFINITY, LinearProgram, Vector
from sparselp.options import METHODS, Options
from sparselp.result import BASIC, Point, Progress, Result

# A call written for SciPy runs unchanged, on our default method.
SCIPY_METHODS = ("highs", "highs-ds", "highs-ipm", "interior-point", "revised simplex", "simplex")

SETTINGS = {  # a key of `options`, and the argument of `solve` that it sets
    "maxiter": "iteration_limit",
    "time_limit": "time_limit",
    "presolve": "presolve",
    "tol": "tolerance",
    "ipm_optimality_tolerance": "tolerance",
    "crossover": "crossover",
    "threads": "threads",
}

OUTCOMES = {
    "optimal": (0, "Optimization terminated successfully."),
    "near_optimal": (0, "Optimization terminated successfully, within tolerance but not at a vertex."),
    "iteration_limit": (1, "Iteration limit reached."),
    "time_limit": (1, "Time limit reached."),
    "interrupted": (1, "Interrupted."),
    "infeasible": (2, "The problem is infeasible."),
    "unbounded": (3, "The problem is unbounded."),
    "numerical_error": (4, "Numerical difficulties encountered."),
}


def linprog(
    c: ArrayLike,
    A_ub: Any = None,
    b_ub: ArrayLike | None = None,
    A_eq: Any = None,
    b_eq: ArrayLike | None = None,
    bounds: Any = (0, None),
    method: str = "psda",
    callback: Callable[[OptimizeResult], object] | None = None,
    options: Mapping[str, Any] | None = None,
    x0: ArrayLike | None = None,
    integrality: ArrayLike | None = None,
) -> OptimizeResult:
    """Minimise c @ x subject to A_ub @ x <= b_ub, A_eq @ x == b_eq and the bounds.

    `method` is one of ours; SciPy's names select "psda". `options` takes maxiter, time_limit, presolve, disp,
    tol, crossover, threads and the method's own options. `x0` is a warm start, and need not be feasible.
    `callback` is called after each outer iteration and once more with the answer; it may raise StopIteration.
    The result has SciPy's fields, and under `result` the `sparselp.Result` behind them.
    """
    if integrality is not None and np.any(integrality):
        raise InputError("sparselp solves continuous LPs only, so integrality must be None or all zero")
    method = method.lower() if isinstance(method, str) else method
    checked = Options(METHODS[0] if method in SCIPY_METHODS else method)
    options = dict(options or {})
    write = print if options.pop("disp", False) else None
    settings = _settings(checked.method, options)

    costs = _vector("c", c)
    if not costs.size:
        raise InputError("c must have at least one entry")
    A_ub, b_ub = _constraints("ub", A_ub, b_ub, costs.size)
    A_eq, b_eq = _constraints("eq", A_eq, b_eq, costs.size)
    lower, upper = _bounds(bounds, costs.size)
    start = None if x0 is None else Point(_vector("x0", x0, costs.size))

    # No value meets a lower bound of +∞ or an upper one of −∞. Crossed bounds say so in finite numbers.
    hopeless = (lower >= INFINITY) | (upper <= -INFINITY)
    lower, upper = np.where(hopeless, 1.0, lower), np.where(hopeless, 0.0, upper)
    row_lower, row_upper = np.r_[np.full(b_ub.size, -np.inf), b_eq], np.r_[b_ub, b_eq]
    lp = LinearProgram(costs, sp.vstack([A_ub, A_eq]), row_lower, row_upper, lower, upper)

    hooks = {} if callback is None else _hooks(callback, lp, b_ub.size)
    answer = _answer(solve_aloud(lp, write, start=start, **hooks, **settings), lp, b_ub.size)
    if callback is not None:
        _notify(callback, OptimizeResult(answer, phase=2, complete=True, bound=answer.result.bound))
    return answer


def _settings(method: str, options: Mapping[str, Any]) -> dict[str, Any]:
    own = {p.name for p in methods.load(method if method in METHODS else METHODS[0]).PARAMETERS}
    if unknown := [name for name in options if name not in SETTINGS and name not in own]:
        valid = ", ".join(["disp", *SETTINGS, *sorted(own)])
        warnings.warn(f"Unrecognized options ignored: {unknown}; {method} takes {valid}", OptimizeWarning, 3)
    settings = {
        SETTINGS[name]: value for name, value in options.items() if name in SETTINGS and value is not None
    }
    if isinstance(limit := settings.get("iteration_limit"), float) and limit.is_integer():
        settings["iteration_limit"] = int(limit)  # as in maxiter=1e4
    return settings | {"method": method, "options": {name: options[name] for name in own & set(options)}}


def _numbers(name: str, values: Any) -> Vector:
    """As in SciPy, what is not a number is a TypeError, and any other fault a ValueError."""
    try:
        if values is None or np.iscomplexobj(values):
            raise TypeError("found None or complex numbers")
        return np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise TypeError(f"{name} must be an array of real numbers: {error}") from None


def _require_finite(name: str, values: Vector) -> None:
    if not np.isfinite(values).all():
        raise InputError(f"{name} must not contain inf, nan or None")


def _vector(name: str, values: Any, size: int | None = None) -> Vector:
    vector = np.atleast_1d(_numbers(name, values).squeeze())
    if vector.ndim != 1 or size not in (None, vector.size):
        wanted = "one dimension" if size is None else f"shape ({size},)"
        raise InputError(f"{name} must have {wanted}, not shape {vector.shape}")
    _require_finite(name, vector)
    return vector


def _constraints(kind: str, A: Any, b: Any, n: int) -> tuple[sp.csr_array, Vector]:
    name = f"A_{kind}"
    if A is None:
        A = np.empty((0, n))
    elif not sp.issparse(A):
        A = _numbers(name, A)
    if A.ndim != 2 or A.shape[1] != n:
        raise InputError(f"{name} must have two dimensions and {n} columns, as c has, not shape {A.shape}")
    A = sp.csr_array(A, copy=True)
    _require_finite(name, _numbers(name, A.data))
    return A, _vector(f"b_{kind}", [] if b is None else b, A.shape[0])


def _bounds(bounds: Any, n: int) -> tuple[Vector, Vector]:
    """One pair for all columns or a pair for each, where None or NaN is no bound."""
    try:
        pairs = np.atleast_2d(np.array([] if bounds is None else bounds, dtype=np.float64))
    except ValueError as error:
        raise InputError(f"bounds must be one (min, max) pair or {n} of them: {error}") from None
    if pairs.shape == (1, 0):
        pairs = np.array([[0.0, np.inf]])
    if pairs.shape not in ((n, 2), (1, 2), (2, 1)):
        raise InputError(f"bounds must have shape (2,) or ({n}, 2), not {pairs.shape}")
    lower, upper = np.broadcast_to(pairs.reshape(-1, 2), (n, 2)).T
    return np.where(np.isnan(lower), -np.inf, lower), np.where(np.isnan(upper), np.inf, upper)


def _point(lp: LinearProgram, inequalities: int, x: Vector | None) -> dict[str, Any]:
    if x is None:
        return {"x": None, "slack": None, "con": None}
    slack, con = np.split(lp.row_upper - lp.A @ x, [inequalities])
    return {"x": x, "slack": slack, "con": con}


def _answer(result: Result, lp: LinearProgram, inequalities: int) -> OptimizeResult:
    """A marginal is the derivative of the optimum by a right-hand side or a bound, as our duals are."""
    status, message = OUTCOMES[result.status]
    x = None if result.status in ("infeasible", "unbounded") else result.x
    point = _point(lp, inequalities, x)
    above, below = (None, None) if x is None else (x - lp.lower, lp.upper - x)
    marginals: list[Any] = [None] * 4
    if x is not None and result.row_duals is not None and (z := result.reduced_costs) is not None:
        if result.basis is not None:
            z = np.where(result.basis.columns == BASIC, 0.0, z)  # where it is only rounding
        at_lower, at_upper = (z > 0) & (lp.lower > -np.inf), (z < 0) & (lp.upper < np.inf)
        marginals = [*np.split(result.row_duals, [inequalities]), *np.where([at_lower, at_upper], z, 0.0)]
    residuals = {"ineqlin": point["slack"], "eqlin": point["con"], "lower": above, "upper": below}
    sides = {
        name: OptimizeResult(residual=residual, marginals=marginal)
        for (name, residual), marginal in zip(residuals.items(), marginals, strict=True)
    }
    return OptimizeResult(
        **point,
        **sides,
        fun=None if x is None else result.objective,
        status=status,
        success=status == 0,
        message=message,
        nit=result.iterations.outer,
        crossover_nit=result.iterations.pushes + result.iterations.simplex,
        result=result,
    )


def _hooks(
    callback: Callable[[OptimizeResult], object], lp: LinearProgram, inequalities: int
) -> dict[str, Any]:
    """The `trace` and `callback` of a solve that calls SciPy's kind of callback."""
    counter = itertools.count(1)
    traced: list[Vector] = []

    def report(record: Progress) -> bool:
        state = OptimizeResult(
            **_point(lp, inequalities, traced.pop() if traced else None),
            fun=record.objective,
            bound=record.bound,
            nit=next(counter),
            phase=1,
            status=0,
            success=False,
            complete=False,
            message="Optimization proceeding nominally.",
        )
        return _notify(callback, state)

    return {"trace": traced.append, "callback": report}


def _notify(callback: Callable[[OptimizeResult], object], state: OptimizeResult) -> bool:
    """Whether the callback asks to stop. As in SciPy, what it returns means nothing."""
    try:
        callback(state)
    except StopIteration:
        return True
    return False
