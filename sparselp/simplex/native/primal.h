/* The primal simplex method, with Devex and then projected steepest-edge pricing, and Harris's ratio test.
 *
 * An edge is measured in the variables that were nonbasic when either rule began, so the first weights are all 1.
 * Only primal_refresh starts phase 1. Without it, a basic variable that is outside its bounds blocks at once, as
 * if its bound were shifted. */
#ifndef SPARSELP_SIMPLEX_PRIMAL_H
#define SPARSELP_SIMPLEX_PRIMAL_H

#include "tableau.h"

typedef struct {
    Simplex *s;
    double tolerance;       /* on the sign of a reduced cost */
    double *weight;         /* of each nonbasic variable: the squared length of its edge */
    char *in_reference;     /* whether a variable counts in that length */
    Sparse projected;       /* the entering edge, in those variables */
    int *candidates, count; /* every variable with a wrong sign is among them */
    char *listed;
    int entering;          /* the last choice */
    int violated;          /* the variables whose bounds phase 1 has relaxed; 0 in phase 2 */
    double *cost;          /* of phase 1, or NULL */
    double *lower, *upper; /* relaxed and perturbed, or NULL */
    int pivots, refusals;
    int64_t refreshed; /* the work done when x and z were last solved afresh */
} Primal;

/* From a basic solution. Between these two, the state may have this method's costs and bounds. */
void primal_create(Primal *primal, Simplex *s, double tolerance);
void primal_destroy(Primal *primal);

Step primal_iterate(Primal *primal);
Step primal_iterate_in_phases(Primal *primal); /* the same, with a refresh whenever one is due */

/* Solve afresh for x and z: in phase 1 if a bound is violated by more than `tolerance`, and otherwise in phase 2. */
void primal_refresh(Primal *primal, double tolerance);
void primal_break_ties(Primal *primal); /* widen the bounds of the basic variables, to end a stall */

/* Shared by the method's files. */
void primal_relist(Primal *primal);
void primal_reinstate(Primal *primal, int j); /* the bounds and cost of a variable that phase 1 has relaxed */

#endif
