"""What the interfaces do alike: pass settings on, report each status, and judge rows as `solve` does."""

import inspect
from typing import get_args

import cvxpy as cp
import linopy
import numpy as np
import pulp
import pyomo.environ as pyo
import pytest

import sparselp
from sparselp.core.result import Status
from sparselp.interfaces import _common, optlang
from sparselp.interfaces import cvxpy as for_cvxpy
from sparselp.interfaces import linopy as for_linopy
from sparselp.interfaces import pulp as for_pulp
from sparselp.interfaces import pyomo as for_pyomo
from sparselp.interfaces import scipy as for_scipy

# Each function minimises −70 x − 50 y over x, y ≥ 0, with 4x + 3y ≤ a, 2x + y ≤ b, and the constant row
# u + v = total. It returns the tool's own status, and our result. By default, the optimum is −4100.
U, V = 10000.1, 20000.2


def by_scipy(a=240, b=100, total=U + V, **settings):
    method = settings.pop("method", "auto")
    settings = {"tol" if name == "tolerance" else name: value for name, value in settings.items()}
    answer = sparselp.linprog(
        [-70, -50], [[4, 3], [2, 1]], [a, b], [[0, 0]], [total - (U + V)], method=method, options=settings
    )
    return answer.status, answer.result


def by_cvxpy(a=240, b=100, total=U + V, **settings):
    x, y, u = cp.Variable(nonneg=True), cp.Variable(nonneg=True), cp.Parameter(value=U)
    rows = [4 * x + 3 * y <= a, 2 * x + y <= b, u + V == total]
    problem = cp.Problem(cp.Minimize(-70 * x - 50 * y), rows)
    problem.solve(solver=for_cvxpy.SparseLP(**settings))
    return problem.status, problem.solver_stats.extra_stats


def by_pulp(a=240, b=100, total=U + V, **settings):
    problem, solver = pulp.LpProblem(), for_pulp.SparseLP(msg=False, **settings)
    x, y = problem.add_variable("x", 0), problem.add_variable("y", 0)
    problem += -70 * x - 50 * y
    for row in 4 * x + 3 * y <= a, 2 * x + y <= b, pulp.lpSum([U, V]) == total:
        problem += row
    outcome = problem.solve(solver)
    return int(outcome.status if for_pulp.PULP_4 else outcome), solver.result


def by_pyomo(a=240, b=100, total=U + V, **settings):
    m, solver = pyo.ConcreteModel(), pyo.SolverFactory("sparselp")
    m.x, m.y, m.u, m.v = (pyo.Var(bounds=(0, None)) for _ in range(4))
    m.u.fix(U), m.v.fix(V)
    m.cost, m.rows = pyo.Objective(expr=-70 * m.x - 50 * m.y), pyo.ConstraintList()
    for row in 4 * m.x + 3 * m.y <= a, 2 * m.x + m.y <= b, m.u + m.v == total:
        m.rows.add(row)
    return str(
        solver.solve(m, load_solutions=False, options=settings).solver.termination_condition
    ), solver.result


def by_linopy(a=240, b=100, total=U + V, **settings):
    model = linopy.Model()
    x, y = model.add_variables(0), model.add_variables(0)
    model.add_objective(-70 * x - 50 * y)
    for row in 4 * x + 3 * y <= a, 2 * x + y <= b, 0 * x == total - (U + V):
        model.add_constraints(row)
    outcome = for_linopy.solve(model, **settings)
    return outcome[1], outcome.result


def by_optlang(a=240, b=100, total=U + V, **settings):
    x, y = optlang.Variable("x", lb=0), optlang.Variable("y", lb=0)
    model = optlang.Model(objective=optlang.Objective(-70 * x - 50 * y, direction="min"))
    for body, lower, upper in (4 * x + 3 * y, None, a), (2 * x + y, None, b), (U + V, total, total):
        model.add(optlang.Constraint(body, lower, upper))
    model.configuration.settings = settings
    return model.optimize(), model.result


WORDS = {  # each tool's word for optimal, infeasible, unbounded, a cutoff, and the limit on pivots
    by_scipy: (0, 2, 3, 1, 1),
    by_cvxpy: ("optimal", "infeasible", "unbounded", "user_limit", "user_limit"),
    by_pulp: (1, -1, -2, *((-7, -8) if for_pulp.PULP_4 else (0, 0))),
    by_pyomo: ("optimal", "infeasible", "unbounded", "minFunctionValue", "maxIterations"),
    by_linopy: ("optimal", "infeasible", "unbounded", "terminated_by_limit", "iteration_limit"),
    by_optlang: ("optimal", "infeasible", "unbounded", "cutoff", "iteration_limit"),
}
OPTIMAL, INFEASIBLE, UNBOUNDED, CUTOFF, PIVOTS = range(5)
each_tool = pytest.mark.parametrize("tool", WORDS)
pytestmark = pytest.mark.filterwarnings("ignore:Solution may be inaccurate")


def test_no_setting_or_status_is_left_out():
    known = {"lp", "time_limit", "options", *_common.SETTINGS, *_common.HOOKS}
    assert set(inspect.signature(sparselp.solve).parameters) == known
    for table in (
        for_scipy.OUTCOMES,
        for_pulp.VERDICTS | for_pulp.STOPS,
        for_pyomo.solver.CONDITIONS,
        for_linopy.solver.OUTCOMES,
        optlang.model.STATUSES,
    ):
        assert set(table) == set(get_args(Status))


@each_tool
def test_a_constant_row_has_the_feasibility_tolerance(tool):
    assert U + V != 30000.3
    assert tool(total=30000.3)[0] == WORDS[tool][OPTIMAL]
    assert tool(total=30000.3001)[0] == WORDS[tool][INFEASIBLE]
    assert tool(total=30000.3001, feasibility_tolerance=1e-3)[0] == WORDS[tool][OPTIMAL]


@each_tool
def test_a_limit_of_1e20_is_none(tool):
    word, result = tool(a=1e20, b=1e20)
    assert word == WORDS[tool][UNBOUNDED] and any("infinite" in warning for warning in result.warnings)
    assert tool(a=1e20)[1].objective == pytest.approx(-5000)


@each_tool
@pytest.mark.parametrize("method", ["dual-simplex", "primal-simplex", "highs-simplex", "pdhg"])
def test_a_method_by_name(tool, method, tmp_path):
    saved = {"checkpoint": str(tmp_path / "saved")} if method == "pdhg" else {}
    word, result = tool(method=method, presolve=False, memory_limit=1e9, **saved)
    assert (tmp_path / "saved").exists() == bool(saved)
    assert (word, result.method, result.objective) == (WORDS[tool][OPTIMAL], method, pytest.approx(-4100))


@each_tool
def test_a_point_without_a_basis_is_a_solution(tool):
    word, result = tool(method="pdhg", presolve=False, crossover=False, tolerance=1e-8)
    assert (word, result.status, result.basis) == (WORDS[tool][OPTIMAL], "near_optimal", None)


@each_tool
def test_a_cutoff_and_a_limit_on_pivots(tool):
    word, result = tool(method="dual-simplex", presolve=False, cutoff=-4200)
    assert (word, result.status) == (WORDS[tool][CUTOFF], "cutoff")
    assert tool(method="dual-simplex", cutoff=-4000)[0] == WORDS[tool][OPTIMAL]
    assert tool(method="primal-simplex", presolve=False, pivot_limit=1)[0] == WORDS[tool][PIVOTS]


def test_the_cutoff_in_cvxpy_counts_the_constant():
    x = cp.Variable(2, nonneg=True)
    problem = cp.Problem(cp.Minimize(cp.sum(x) - 100), [np.array([[1, 2], [2, 1]]) @ x >= 3])
    for cutoff, status in (-97, "optimal"), (-99, "user_limit"):
        problem.solve(solver=for_cvxpy.SparseLP(method="dual-simplex", presolve=False, cutoff=cutoff))
        assert problem.status == status


def test_a_pyomo_model_fixed_at_its_own_answer_stays_feasible():
    rng, m, solver = np.random.default_rng(0), pyo.ConcreteModel(), pyo.SolverFactory("sparselp")
    A, m.x, m.rows = rng.random((10, 20)), pyo.Var(range(20), bounds=(0, None)), pyo.ConstraintList()
    for row, total in zip(A, A @ rng.uniform(0, 2e6, 20), strict=True):
        m.rows.add(sum(value * m.x[j] for j, value in enumerate(row)) == total)
    m.cost = pyo.Objective(expr=sum(m.x.values()))
    first = solver.solve(m).problem.upper_bound
    m.x.fix()
    assert solver.solve(m).problem.upper_bound == pytest.approx(first)
