"""A PuLP model, solved and then solved again from the last basis. Needs `pip install pulp`."""

import pulp

from sparselp.interfaces.pulp import SparseLP

problem = pulp.LpProblem("workshop", pulp.LpMaximize)
tables, chairs = problem.add_variable("tables", 0), problem.add_variable("chairs", 0)
problem += 70 * tables + 50 * chairs
problem += 4 * tables + 3 * chairs <= 240, "carpentry"
problem += 2 * tables + chairs <= 100, "painting"
carpentry = problem.get_constraint_by_name("carpentry")

solver = SparseLP(msg=False, timeLimit=60)
problem.solve(solver)
print(solver.result.status, f"profit {problem.objective.value():g}")
print(f"an hour of carpentry is worth {carpentry.pi:g}")

carpentry.changeRHS(250)
problem.resolve()
print(f"with ten more hours: {problem.objective.value():g}")
