"""An LP from arrays: a workshop's best mix of tables and chairs, and the worth of each resource."""

import sparselp

profit = [70, 50]
use = [[4, 3], [2, 1]]  # hours of carpentry and of painting, for a table and for a chair
hours = [240, 100]

lp = sparselp.LinearProgram(profit, use, row_upper=hours, maximize=True)
result = sparselp.solve(lp)
print(result.status, f"profit {result.objective:g}")
print("tables {:g}, chairs {:g}".format(*result.x))
print("an hour of carpentry is worth {:g}, of painting {:g}".format(*result.row_duals))

# The same with SciPy's arguments, which always minimise.
answer = sparselp.linprog([-70, -50], A_ub=use, b_ub=hours)
print(f"linprog: {answer.fun:g}")
