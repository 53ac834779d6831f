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

void cleanup_begin(Cleanup *c, Simplex *s, int effort); /* `effort` multiplies the pivots allowed */

/* Make one iteration, or change the method. Returns 0 at the end, where the state holds a basic solution. */
int cleanup_iterate(Cleanup *c);

#endif
