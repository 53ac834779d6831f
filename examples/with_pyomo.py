"""A Pyomo model with duals, solved again after a change of parameter. Needs `pip install pyomo`."""

import pyomo.environ as pyo

import sparselp.interfaces.pyomo  # noqa: F401  (registers the solver)

model = pyo.ConcreteModel()
model.tables, model.chairs = pyo.Var(bounds=(0, None)), pyo.Var(bounds=(0, None))
model.hours = pyo.Param(initialize=240, mutable=True)
model.profit = pyo.Objective(expr=70 * model.tables + 50 * model.chairs, sense=pyo.maximize)
model.carpentry = pyo.Constraint(expr=4 * model.tables + 3 * model.chairs <= model.hours)
model.painting = pyo.Constraint(expr=2 * model.tables + model.chairs <= 100)
model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)

solver = pyo.SolverFactory("sparselp")
results = solver.solve(model, timelimit=60)
print(results.solver.termination_condition, f"profit {model.profit():g}")
print(f"an hour of carpentry is worth {model.dual[model.carpentry]:g}")

model.hours = 250
solver.solve(model)  # from the last basis
print(f"with ten more hours: {model.profit():g}")
