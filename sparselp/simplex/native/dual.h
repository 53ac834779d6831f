/* The dual simplex method, with steepest-edge pricing and bound flipping.
 *
 * It works with costs of its own, which it shifts wherever a reduced cost has the wrong sign. So the basis at
 * which it ends is primal feasible, but may need primal pivots under the true costs; see cleanup.h. */
#ifndef SPARSELP_SIMPLEX_DUAL_H
#define SPARSELP_SIMPLEX_DUAL_H

#include "tableau.h"

enum { MAY_RISE = 1, MAY_FALL = 2 }; /* of a nonbasic variable; a free one may do both, and a fixed one neither */

/* Every basic variable whose violation² / weight exceeds the cutoff is listed. */
typedef struct {
    int *item, count, size; /* `size` is the length aimed at */
    char *listed;
    double cutoff, *merits;
} Shortlist;

/* A nonbasic variable whose reduced cost the dual step takes towards the wrong sign. */
typedef struct {
    double room, rate; /* it gets there at room / rate */
    double slope;      /* what flipping it takes off the slope of the dual objective */
    int j;
} Breakpoint;

typedef struct {
    Simplex *s;
    double primal_tolerance, dual_tolerance;
    int far;         /* if not, the basis is nearly optimal, and no variable is flipped to mend a sign */
    int phase;       /* 1 or 2 */
    double *cost;    /* perturbed and shifted */
    double objective; /* under those costs; in phase 2 it rises to the optimum */
    double *box;     /* the lower and then the upper bounds of phase 1 */
    double *weight;  /* of each basic variable: the squared length of its row of B⁻¹ */
    unsigned char *freedom;
    Shortlist shortlist;
    Breakpoint *breakpoint;
    int flips;    /* the first breakpoints, which the step passes */
    Sparse other; /* scratch for a solve */
    int leaving;  /* the last choice */
    int refusals;
    int64_t refreshed; /* the work done when x and z were last solved afresh */
} Dual;

/* Between these two, the state has this method's costs and bounds. One of the three starts follows the first. */
void dual_create(Dual *d, Simplex *s, double primal_tolerance, double dual_tolerance);
void dual_destroy(Dual *d);

void dual_start_perturbed(Dual *d, int allow_phase_one); /* from any basis */
void dual_start(Dual *d, int allow_phase_one);           /* from any basic solution, with the true costs */
void dual_start_shifted(Dual *d);                        /* from a basic solution that is nearly optimal */
void dual_start_phase_two(Dual *d); /* costs are shifted for any wrong signs that phase 1 has left */
void dual_break_ties(Dual *d);      /* perturb the costs of the nonbasic variables, to end a stall */

Step dual_iterate(Dual *d);
void dual_refresh(Dual *d); /* solve afresh for z, make its signs right, and solve for x */

/* Shared by the method's files. */
void dual_rebuild(Dual *d); /* a refresh, after the factor has changed the basis by itself */
void relist(Dual *d);
int choose_leaving(Dual *d);                                /* or −1 */
int choose_entering(Dual *d, double excess, double *pivot); /* or −1; it also sets `flips` */

/* To be called for a basic variable whose value or weight has changed. */
static inline void consider(Dual *d, int j) {
    Shortlist *list = &d->shortlist;
    double error = -clearance(d->s, j);
    if (((error > d->primal_tolerance) & (error * error > list->cutoff * d->weight[j])) && !list->listed[j]) {
        list->listed[j] = 1;
        list->item[list->count++] = j;
    }
}

static inline void set_nonbasic(Dual *d, int j, int upper) {
    Simplex *s = d->s;
    s->x[j] = upper ? s->upper[j] : s->lower[j];
    d->freedom[j] = is_fixed(s, j) ? 0 : upper ? MAY_FALL : MAY_RISE;
    if (isinf(s->x[j]))
        s->x[j] = 0, d->freedom[j] = MAY_RISE | MAY_FALL;
}

#endif
