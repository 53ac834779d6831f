"""What each modelling tool spends on the way to a solver: ours, beside the tool's own HiGHS interface.

    python -m benchmarks.interfaces [--rows N] [--repeats K] [TOOL...]

The clock runs from the user's call on a finished model to the moment when the solver would start. The model
has as many columns as rows, and five entries in a row. Times are CPU seconds, the best of the repeats.
"""

import argparse
import contextlib
import gc
import importlib.metadata
import logging
import time
from unittest.mock import patch

import highspy
import numpy as np
import scipy.sparse as sp

PER_ROW = 5


class Reached(BaseException):
    """Raised in place of a solve."""


def reached(*arguments, **settings):
    raise Reached(time.process_time())


def seconds(call):
    from scipy.optimize._highspy import _core

    gc.collect()
    with contextlib.ExitStack() as stack:
        for name in "sparselp.solver.run", "sparselp.interfaces.scipy.run":
            stack.enter_context(patch(name, reached))
        for solver in highspy.Highs, _core._Highs:
            stack.enter_context(patch.object(solver, "run", reached))
        began = time.process_time()
        try:
            call()
        except Reached as stop:
            return stop.args[0] - began
    raise SystemExit("the solver was never reached")


def matrix(columns, values):
    m = len(columns)
    return sp.csr_array((values.ravel(), columns.ravel(), np.arange(m + 1) * PER_ROW), (m, m))


# Each of these builds min cᵀx, Ax ≤ b, 0 ≤ x ≤ 10, and returns our call and the tool's own.


def scipy(c, columns, values, b):
    from scipy.optimize import linprog

    import sparselp

    problem = {"c": c, "A_ub": matrix(columns, values), "b_ub": b, "bounds": (0, 10)}
    return lambda: sparselp.linprog(**problem), lambda: linprog(**problem)


def cvxpy(c, columns, values, b):
    import cvxpy as cp

    from sparselp.interfaces.cvxpy import SparseLP

    x = cp.Variable(len(c), bounds=[0, 10])
    parts = cp.Minimize(c @ x), [matrix(columns, values) @ x <= b]  # a Problem would keep its compiled form
    return lambda: cp.Problem(*parts).solve(solver=SparseLP()), lambda: cp.Problem(*parts).solve(
        solver="HIGHS"
    )


def pulp(c, columns, values, b):
    import pulp

    from sparselp.interfaces.pulp import SparseLP

    problem = pulp.LpProblem()
    x = [problem.add_variable(f"x{j}", 0, 10) for j in range(len(c))]
    problem += pulp.lpDot(c.tolist(), x)
    for indices, row, limit in zip(columns.tolist(), values.tolist(), b.tolist(), strict=True):
        problem += pulp.lpSum(a * x[j] for j, a in zip(indices, row, strict=True)) <= limit
    return lambda: problem.solve(SparseLP(msg=False)), lambda: problem.solve(pulp.HiGHS(msg=False))


def pyomo(c, columns, values, b):
    import pyomo.environ as pyo

    import sparselp.interfaces.pyomo  # noqa: F401

    model = pyo.ConcreteModel()
    model.x = x = pyo.Var(range(len(c)), bounds=(0, 10))
    model.cost = pyo.Objective(expr=sum(a * x[j] for j, a in enumerate(c.tolist())))
    model.rows = pyo.ConstraintList()
    for indices, row, limit in zip(columns.tolist(), values.tolist(), b.tolist(), strict=True):
        model.rows.add(sum(a * x[j] for j, a in zip(indices, row, strict=True)) <= limit)
    return lambda: pyo.SolverFactory("sparselp").solve(model), lambda: pyo.SolverFactory("highs").solve(model)


def linopy(c, columns, values, b):
    import linopy
    import xarray as xr

    from sparselp.interfaces.linopy import solve

    logging.getLogger("linopy").setLevel(logging.ERROR)
    model = linopy.Model()
    x = model.add_variables(xr.DataArray(np.zeros(len(c)), [("column", np.arange(len(c)))]), 10)
    terms = xr.Dataset({"coeffs": (("row", "_term"), values), "vars": (("row", "_term"), columns)})
    rows = linopy.LinearExpression(terms.assign_coords(row=np.arange(len(b))), model)
    model.add_constraints(rows <= xr.DataArray(b, [("row", np.arange(len(b)))]))
    model.add_objective((xr.DataArray(c, x.coords) * x).sum())
    fastest = {"io_api": "direct", "set_names": False, "output_flag": False}  # by default it writes a file
    return lambda: solve(model), lambda: model.solve("highs", **fastest)


TOOLS = {tool.__name__: tool for tool in (scipy, cvxpy, pulp, pyomo, linopy)}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("tools", nargs="*", metavar="TOOL", help=", ".join(TOOLS))
    parser.add_argument("--rows", type=int, default=100_000)
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    if unknown := set(arguments.tools) - set(TOOLS):
        parser.error(f"unknown tool {unknown.pop()}")
    rng, m = np.random.default_rng(0), arguments.rows
    columns = (np.arange(m)[:, None] + rng.integers(1, m // PER_ROW, (m, PER_ROW)).cumsum(axis=1)) % m
    data = -rng.uniform(1, 2, m), columns, rng.uniform(1, 2, (m, PER_ROW)), rng.uniform(5, 9, m)
    print("| Tool | sparselp, s | HiGHS, s |\n|---|--:|--:|")
    for name in arguments.tools or TOOLS:
        calls = TOOLS[name](*data)
        ours, theirs = np.min([[seconds(call) for call in calls] for _ in range(arguments.repeats)], axis=0)
        print(f"| {name} {importlib.metadata.version(name)} | {ours:.3f} | {theirs:.3f} |", flush=True)


if __name__ == "__main__":
    main()
