/* The joint push: all the primal superbasics move to their bounds at once.
 *
 * The point is x + t·d as t falls from 1 to 0. Here x is the basic solution, with the superbasics at their bounds,
 * and d holds their distances and what those add to the basic variables. Only a basic variable that x leaves outside
 * its bounds can block. It then leaves the basis, and a superbasic enters. Those that never enter cost nothing. */
#ifndef SPARSELP_CROSSOVER_JOINT_H
#define SPARSELP_CROSSOVER_JOINT_H

#include <limits.h>

#include "crossover.h"
#include "heap.h"

enum { ENTERED = INT_MAX }; /* each superbasic does so at most once, which rules out cycling */

typedef struct {
    Simplex *s;
    Queue *queue;
    double *d;
    double *due;           /* no less than the t at which each variable blocks; ∞ once it is given up */
    Heap breakpoints;      /* keyed by `due`; an entry that differs from it is stale */
    int64_t column_work;   /* spent on the entering columns, which single pushes would need too */
    double *largest;       /* the largest |aᵢⱼdⱼ| of a superbasic in each row */
    int *priced, searches; /* the last search that priced each superbasic, or ENTERED */
} Path;

typedef struct {
    int j; /* −1 if there is none */
    double pivot, share;
} Entering;

/* The superbasic with the largest share in driving basic variable k out on its `side` (±1). */
Entering choose_superbasic(Path *path, int k, double side);

#endif
