"""`linprog`, with the arguments, results and errors of `scipy.optimize.linprog`."""

import itertools
import numbers
import warnings
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import OptimizeResult, OptimizeWarning

import sparselp.methods as methods
from sparselp.core.errors import InputError
from sparselp.core.model import INFINITY, LinearProgram, Vector, assemble, csc
from sparselp.core.options import AUTO, Options
from sparselp.core.result import BASIC, Point, Progress, Result
from sparselp.core.tolerances import NO_BOUND
from sparselp.interfaces._common import solve_aloud
from sparselp.interfaces._triplets import columns_of
from sparselp.solver import run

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
    "primal_feasibility_tolerance": "feasibility_tolerance",
    **{
        name: name
        for name in ("feasibility_tolerance", "cutoff", "pivot_limit", "memory_limit", "checkpoint")
    },
}

OUTCOMES = {
    "optimal": (0, "Optimization terminated successfully."),
    "near_optimal": (0, "Optimization terminated successfully, within tolerance but not at a vertex."),
    "iteration_limit": (1, "Iteration limit reached."),
    "time_limit": (1, "Time limit reached."),
    "interrupted": (1, "Interrupted."),
    "cutoff": (1, "The optimum is no better than the cutoff."),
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
    method: str = AUTO,
    callback: Callable[[OptimizeResult], object] | None = None,
    options: Mapping[str, Any] | None = None,
    x0: ArrayLike | None = None,
    integrality: ArrayLike | None = None,
) -> OptimizeResult:
    """Minimise c @ x subject to A_ub @ x <= b_ub, A_eq @ x == b_eq and the bounds.

    `method` is one of ours; SciPy's names select the default. `options` takes maxiter, time_limit, presolve,
    disp, tol, crossover, threads, feasibility_tolerance, cutoff, pivot_limit, memory_limit, checkpoint and
    the method's own. `x0` is a warm start, and need not be feasible.
    `callback` is called after each outer iteration and once more with the answer; it may raise StopIteration.
    The result has SciPy's fields, and under `result` the `sparselp.Result` behind them.
    """
    if integrality is not None and np.any(integrality):
        raise InputError("sparselp solves continuous LPs only, so integrality must be None or all zero")
    method = method.lower() if isinstance(method, str) else method
    options = dict(options or {})
    write = print if options.pop("disp", False) else None
    settings = _settings(AUTO if method in SCIPY_METHODS else method, options)

    costs = _vector("c", c)
    if not costs.size:
        raise InputError("c must have at least one entry")
    A_ub, A_eq = _matrix("A_ub", A_ub, costs.size), _matrix("A_eq", A_eq, costs.size)
    b_ub, b_eq = _rhs("b_ub", b_ub, A_ub.height), _rhs("b_eq", b_eq, A_eq.height)
    given = _Limits(b_ub.size, np.concatenate([b_ub, b_eq]), *_bounds(bounds, costs.size))
    start = None if x0 is None else Point(_vector("x0", x0, costs.size))
    lp = assemble(costs.copy(), _stacked(A_ub, A_eq, costs.size), *given.as_solved())

    hooks = {} if callback is None else _hooks(callback, lp, given)
    result = solve_aloud(partial(run, lp, settings), write, start=start, **hooks)
    answer = _answer(result, lp, given)
    if callback is not None:
        _notify(callback, OptimizeResult(answer, phase=2, complete=True, bound=result.bound))
    return answer


class _Limits(NamedTuple):
    """The right-hand sides, those of the inequalities first, and the bounds, as the caller gave them."""

    inequalities: int
    b: Vector
    lower: Vector
    upper: Vector

    def as_solved(self) -> tuple[Vector, Vector, Vector, Vector]:
        """The lower and upper limits of the rows, and then of the columns."""
        k, m = self.inequalities, len(self.b)
        lower, upper = np.concatenate([self.b, self.lower]), np.concatenate([self.b, self.upper])
        lower[:k] = lower[lower <= -INFINITY] = -np.inf
        upper[upper >= INFINITY] = np.inf
        # No value meets a lower limit of +∞ or an upper one of −∞. Crossed limits say so in finite numbers.
        hopeless = (lower >= NO_BOUND) | (upper <= -NO_BOUND)
        lower[hopeless], upper[hopeless] = 1.0, 0.0
        return lower[:m], upper[:m], lower[m:], upper[m:]


def _settings(method: str, options: Mapping[str, Any]) -> Options:
    settings = Options(method)
    if not options:
        return settings
    own = {p.name for p in methods.load(settings.own_method).PARAMETERS}
    if unknown := [name for name in options if name not in SETTINGS and name not in own]:
        valid = ", ".join(["disp", *SETTINGS, *sorted(own)])
        warnings.warn(f"Unrecognized options ignored: {unknown}; {method} takes {valid}", OptimizeWarning, 3)
    for name, value in options.items():
        if name not in SETTINGS or value is None:
            continue
        if name in ("maxiter", "pivot_limit") and isinstance(value, float) and value.is_integer():
            value = int(value)  # as in maxiter=1e4
        try:
            settings = replace(settings, **{SETTINGS[name]: value})
        except InputError as error:
            if not isinstance(value, numbers.Real) or name in ("crossover", "checkpoint"):
                raise
            warnings.warn(f"Invalid option {name} ignored: {error}", OptimizeWarning, 3)  # as SciPy does
    return replace(settings, options={name: options[name] for name in own & set(options)})


def _numbers(name: str, values: Any) -> Vector:
    """As in SciPy, what is not a number is a TypeError, and any other fault a ValueError."""
    try:
        array = np.asarray(values)
        if values is None or array.dtype.kind == "c":
            raise TypeError("found None or complex numbers")
        return array.astype(np.float64, copy=False)
    except (TypeError, ValueError) as error:
        raise TypeError(f"{name} must be an array of real numbers: {error}") from None


def _require_finite(name: str, values: Vector) -> None:
    if not np.isfinite(values).all():
        raise InputError(f"{name} must not contain inf, nan or None")


def _vector(name: str, values: Any, size: int | None = None) -> Vector:
    vector = _numbers(name, values)
    if vector.ndim != 1:
        vector = np.atleast_1d(vector.squeeze())
    if vector.ndim != 1 or size not in (None, vector.size):
        wanted = "one dimension" if size is None else f"shape ({size},)"
        raise InputError(f"{name} must have {wanted}, not shape {vector.shape}")
    _require_finite(name, vector)
    return vector


def _rhs(name: str, values: Any, size: int) -> Vector:
    return _vector(name, () if values is None else values, size)


class _Entries(NamedTuple):
    height: int
    rows: NDArray[np.integer]
    columns: NDArray[np.integer]
    values: Vector


def _matrix(name: str, A: Any, n: int) -> _Entries:
    if not sp.issparse(A):
        A = np.empty((0, n)) if A is None else _numbers(name, A)
    if len(A.shape) != 2 or A.shape[1] != n:
        raise InputError(f"{name} must have two dimensions and {n} columns, as c has, not shape {A.shape}")
    if isinstance(A, np.ndarray):
        rows, columns = A.nonzero()
        values = A[rows, columns]
    elif A.format in ("csr", "csc"):
        starts = A.indptr
        major, minor = np.arange(len(starts) - 1).repeat(starts[1:] - starts[:-1]), A.indices[: starts[-1]]
        rows, columns = (major, minor) if A.format == "csr" else (minor, major)
        values = A.data[: starts[-1]]
    else:
        A = A.tocoo(copy=False)
        rows, columns, values = A.row, A.col, A.data
    values = _numbers(name, values)  # before duplicates are summed, which could overflow a narrow type
    _require_finite(name, values)
    return _Entries(A.shape[0], rows, columns, values)


def _stacked(top: _Entries, bottom: _Entries, n: int) -> sp.csc_array:
    m, values = top.height + bottom.height, np.concatenate([top.values, bottom.values])
    if m + n + len(values) >= 2**31:
        raise InputError("the model has more than 2^31 - 1 entries, counting its rows, columns and nonzeros")
    rows = np.concatenate([top.rows, bottom.rows], dtype=np.intp)
    upper, lower = rows[: len(top.rows)], rows[len(top.rows) :]
    if upper.max(initial=-1) >= top.height or lower.min(initial=0) < 0:  # or it would pass for the other's
        raise InputError("A_ub or A_eq is not a valid matrix: an index is out of range")
    lower += top.height
    columns = np.concatenate([top.columns, bottom.columns], dtype=np.intp)
    try:
        return csc(*columns_of(m, n, rows, columns, values), (m, n))
    except ValueError as error:
        raise InputError(f"A_ub or A_eq is not a valid matrix: {error}") from None


def _bounds(bounds: Any, n: int) -> tuple[Vector, Vector]:
    """One pair for all columns or a pair for each, where None or NaN is no bound."""
    try:
        pairs = np.array([] if bounds is None else bounds, dtype=np.float64, ndmin=2)
    except ValueError as error:
        raise InputError(f"bounds must be one (min, max) pair or {n} of them: {error}") from None
    if pairs.shape == (1, 0):
        pairs = np.array([[0.0, np.inf]])
    if pairs.shape not in ((n, 2), (1, 2), (2, 1)):
        raise InputError(f"bounds must have shape (2,) or ({n}, 2), not {pairs.shape}")
    if pairs.shape != (n, 2):
        pairs = pairs.reshape(1, 2).repeat(n, axis=0)
    return np.fmax(pairs[:, 0], -np.inf), np.fmin(pairs[:, 1], np.inf)  # these pass over NaN


def _point(lp: LinearProgram, given: _Limits, x: Vector | None) -> dict[str, Any]:
    if x is None:
        return {"x": None, "slack": None, "con": None}
    residual = given.b - lp.A @ x
    return {"x": x, "slack": residual[: given.inequalities], "con": residual[given.inequalities :]}


def _answer(result: Result, lp: LinearProgram, given: _Limits) -> OptimizeResult:
    """A marginal is the derivative of the optimum by a right-hand side or a bound, as our duals are."""
    status, message = OUTCOMES[result.status]
    x = None if result.status in ("infeasible", "unbounded") else result.x
    point = _point(lp, given, x)
    above, below = (None, None) if x is None else (x - given.lower, given.upper - x)
    marginals: list[Any] = [None] * 4
    if x is not None and (y := result.row_duals) is not None and (z := result.reduced_costs) is not None:
        if result.basis is not None:
            z = np.where(result.basis.columns == BASIC, 0.0, z)  # where it is only rounding
        at_lower, at_upper = np.maximum(z, 0.0), np.minimum(z, 0.0)
        at_lower[lp.lower <= -NO_BOUND] = at_upper[lp.upper >= NO_BOUND] = 0.0
        marginals = [y[: given.inequalities], y[given.inequalities :], at_lower, at_upper]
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
        mip_node_count=0,  # SciPy gives these three values for an LP
        mip_dual_bound=0.0,
        mip_gap=0.0,
        result=result,
    )


def _hooks(callback: Callable[[OptimizeResult], object], lp: LinearProgram, given: _Limits) -> dict[str, Any]:
    """The `trace` and `callback` of a solve that calls SciPy's kind of callback."""
    counter = itertools.count(1)
    traced: list[Vector] = []

    def report(record: Progress) -> bool:
        state = OptimizeResult(
            **_point(lp, given, traced.pop() if traced else None),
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
