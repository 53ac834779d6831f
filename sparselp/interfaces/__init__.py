"""sparselp behind SciPy, PuLP, CVXPY, Pyomo and linopy. Each module imports only its own library."""
