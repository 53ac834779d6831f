"""Exit statuses."""

SUCCESS, FAILED, BAD_INPUT, INFEASIBLE, UNBOUNDED, INTERRUPTED = 0, 1, 2, 3, 4, 130

BY_STATUS = {
    "optimal": SUCCESS,
    "near_optimal": SUCCESS,
    "time_limit": FAILED,
    "iteration_limit": FAILED,
    "cutoff": FAILED,
    "numerical_error": FAILED,
    "infeasible": INFEASIBLE,
    "unbounded": UNBOUNDED,
    "interrupted": INTERRUPTED,
}
