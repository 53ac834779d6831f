/* The joint push: all the superbasics of one kind move at once.
 *
 * In the primal one, the point is x + t·d as t falls from 1 to 0. Here x is the basis's own solution, with the
 * superbasics at rest, and d holds their distances and what those add to the basic variables. Only a basic
 * variable that x leaves outside its bounds can block. It then changes places with a superbasic that can carry
 * its load, its partner. The many superbasics that are never called on cost nothing.
 *
 * The dual one is the mirror image: the point is z + t·d, and a nonbasic variable of the wrong sign blocks. */
#ifndef SPARSELP_CROSSOVER_JOINT_H
#define SPARSELP_CROSSOVER_JOINT_H

#include "heap.h"
#include "tableau.h"

typedef struct {
    Crossover *s;
    int dual;
    Forecast *forecast;
    double *own, *d;     /* `own` is x or z */
    double *due;         /* no less than the t at which each variable blocks; ∞ once it is given up */
    Heap events;         /* keyed by `due`; an entry that differs from it is stale */
    int64_t single_work; /* spent on the partners' solves, which single pushes would need too */

    /* For the search of a primal partner: */
    double *heaviest;   /* the largest |aᵢⱼdⱼ| of a superbasic in each row */
    double *multiplier; /* a row of B⁻¹ in full; zero between uses */
    int *priced, searches; /* the last search that priced each superbasic; INT_MAX once it has been a partner */
} Path;

typedef struct {
    int j; /* −1 if there is none */
    double pivot, load;
} Partner;

/* The superbasic whose move does the most to drive blocker k out on its `side` (±1). */
Partner choose_partner(Path *path, int k, double side);

#endif
