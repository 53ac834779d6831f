/* A whole solve by the dual simplex method and the clean-up, which can pause after any iteration. */
#ifndef SPARSELP_SIMPLEX_SOLVER_H
#define SPARSELP_SIMPLEX_SOLVER_H

#include "cleanup.h"

typedef enum { NOT_BEGUN, DUAL_METHOD, CLEANING_UP, OPTIMAL, GIVEN_UP } Stage;

typedef struct {
    Task task;
    Problem problem; /* its statuses are those of the first basis, until the stage is OPTIMAL */
    int allow_phase_one;
    Stage stage;
    Simplex s;
    Dual dual;
    Cleanup cleanup;
    int confirmed; /* the pivots made when an end was last in sight */
} Solver;

void solver_create(Solver *solver, Problem problem, int allow_phase_one, Meter *meter);
void solver_destroy(Solver *solver);

/* Iterate until the solve ends or that much is spent. Returns a TASK_ ending; any but TASK_DONE gives up. */
int solver_advance(Solver *solver, int64_t work);

int solver_violations(const Solver *solver); /* of bounds, as far as the dual method has yet to remove them */

#endif
