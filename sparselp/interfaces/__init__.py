"""sparselp behind the interfaces of SciPy, PuLP and CVXPY. Each module imports only its own library."""
