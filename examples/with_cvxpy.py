"""A CVXPY model with a parameter, and the certificate once it is infeasible. Needs `pip install cvxpy`."""

import cvxpy as cp

from sparselp.interfaces.cvxpy import SparseLP

tables, chairs, ordered = cp.Variable(nonneg=True), cp.Variable(nonneg=True), cp.Parameter()
constraints = {
    "carpentry": 4 * tables + 3 * chairs <= 240,
    "painting": 2 * tables + chairs <= 100,
    "orders": chairs >= ordered,
}
problem = cp.Problem(cp.Maximize(70 * tables + 50 * chairs), list(constraints.values()))

for ordered.value in 0, 60:  # the second solve starts from the first
    problem.solve(solver=SparseLP(), time_limit=60)
    print(f"{ordered.value:g} chairs ordered: {problem.status}, profit {problem.value:g}")

ordered.value = 90
problem.solve(solver=SparseLP())
print(f"90 chairs ordered: {problem.status}")
if constraints["orders"].dual_value is not None:  # CVXPY passes a certificate on from 1.9
    conflict = [name for name, constraint in constraints.items() if constraint.dual_value > 0]
    print("because of", " and ".join(conflict))
