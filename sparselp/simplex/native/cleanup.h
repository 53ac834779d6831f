/* The simplex clean-up: from a basis that is optimal for a slightly different b and c, to an optimal one.
 *
 * Dual pivots remove the violated bounds, and then primal pivots the wrong signs. Each method overlooks the other's
 * errors, so it may take a few rounds. From an optimal vertex the rounds go on with the tight tolerance, and come
 * back if that fails. */
#ifndef SPARSELP_SIMPLEX_CLEANUP_H
#define SPARSELP_SIMPLEX_CLEANUP_H

#include "dual.h"
#include "primal.h"

typedef struct {
    Simplex *s;
    enum { NEITHER, DUAL, PRIMAL } running;
    Dual dual;
    Primal primal;
    int runs, budget; /* the runs of either method, and the pivots, that are left */
    int tight;
    int *optimal_basis; /* and its x, once a tight run has left it */
    double *optimal_x;
} Cleanup;

/* `effort` multiplies the pivots allowed. The second is for a state that already holds its basic solution. */
void cleanup_begin(Cleanup *c, Simplex *s, int effort);
void cleanup_begin_solved(Cleanup *c, Simplex *s, int effort);

/* Make one iteration, or change the method. Returns 0 at the end, where the state holds a basic solution. */
int cleanup_iterate(Cleanup *c);
void cleanup_abandon(Cleanup *c); /* free what one holds that has not come to its end */

#endif
