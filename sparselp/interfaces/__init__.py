"""sparselp behind SciPy, PuLP, CVXPY, Pyomo, linopy and optlang. Each imports only its own library."""
