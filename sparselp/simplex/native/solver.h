/* A whole solve: runs of the dual or the primal method, and then the clean-up. It can pause after any iteration.
 *
 * A run may shift or perturb the problem, so the other method may have to follow it. The factor and the copy of A by
 * rows outlive a solve: after a change of costs, bounds or statuses, solver_load starts the next from them. */
#ifndef SPARSELP_SIMPLEX_SOLVER_H
#define SPARSELP_SIMPLEX_SOLVER_H

#include "cleanup.h"

typedef enum {
    LOADED, /* the state holds the basic solution of the first basis */
    DUAL_RUN,
    PRIMAL_RUN,
    CLEANING_UP,
    OPTIMAL,    /* from here on the solve has ended, and the problem has the last basis and its solution */
    INFEASIBLE, /* `ray` has weights for the rows in its last m entries */
    UNBOUNDED,  /* `ray` is an improving direction, and x is feasible */
    GIVEN_UP,
    ABANDONED, /* by a stop or for lack of memory, in the midst of an iteration; nothing can follow */
} Stage;

typedef struct {
    int primal;    /* which method runs first */
    int phase_one; /* whether the dual method may use it; if not, it shifts the costs of wrong signs */
    int perturbed; /* whether the dual method perturbs from the start, and not only when it stalls */
    int bounding;  /* whether the duals are wanted before the end, for a bound on the optimum */
} Strategy;

typedef struct {
    int violated;  /* basic variables outside their bounds */
    int wrong;     /* reduced costs of the wrong sign, */
    int unbounded; /* and those of them that a flip to the other bound cannot mend */
} Infeasibilities;

typedef struct {
    Task task;
    Problem problem;
    double *ray; /* the caller's, of n + m entries */
    Strategy strategy;
    Stage stage;
    int intact; /* whether the first statuses were a basis as they stood */
    Simplex s;
    Dual dual;
    Primal primal;
    Cleanup cleanup;
    double *weight; /* the steepest-edge weights that the last dual run left, or NULL */
    int runs, has_ray;
    int confirmed; /* the pivots made when an end was last in sight */
} Solver;

void solver_create(Solver *solver, Problem problem, double *ray);
void solver_destroy(Solver *solver);

/* These two return a TASK_ ending. The first begins a solve from the problem's statuses. The second iterates until
 * the solve ends, the work is spent, the pivots of the solve reach the limit, or the dual objective the cutoff. */
int solver_load(Solver *solver, Meter *meter, double primal_tolerance);
int solver_advance(Solver *solver, Meter *meter, int64_t work, int pivot_limit, double cutoff);

/* Under the costs and bounds of the run, if one is under way. */
Infeasibilities solver_infeasibilities(const Solver *solver);

/* Store the present basis, and its solution in x and z, under the true costs and bounds. It changes no later pivot. */
void solver_inspect(const Solver *solver, double *x, double *z);

#endif
