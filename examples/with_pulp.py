"""A PuLP model, solved and then solved again from the last answer. Needs `pip install pulp`."""

import pulp

from sparselp.interfaces.pulp import SparseLP

problem = pulp.LpProblem("workshop", pulp.LpMaximize)
tables, chairs = problem.add_variable("tables", 0), problem.add_variable("chairs", 0)
carpentry = 4 * tables + 3 * chairs <= 240
problem += 70 * tables + 50 * chairs
problem += carpentry
problem += 2 * tables + chairs <= 100

solver = SparseLP(msg=False, timeLimit=60, warmStart=True)
problem.solve(solver)
print(pulp.LpStatus[problem.status], f"profit {problem.objective.value():g}")
print(f"an hour of carpentry is worth {carpentry.pi:g}")

carpentry.changeRHS(250)
problem.solve(solver)
print(f"with ten more hours: {problem.objective.value():g}")
