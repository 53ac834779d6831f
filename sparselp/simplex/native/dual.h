/* The dual simplex method, with steepest-edge pricing and bound flips.
 *
 * It works on crossover's form of the LP, min cᵀx, [A −I]x = 0, and with its factor. The costs are perturbed, and
 * shifted where a sign goes wrong. Crossover's last pivots then take the basis to the true ones. */
#ifndef SPARSELP_SIMPLEX_DUAL_H
#define SPARSELP_SIMPLEX_DUAL_H

#include "sparselp/crossover/native/crossover.h"

#define SIGN_SLACK 1e-9 /* by which a ratio test may take a reduced cost past zero */

enum { UNDER_WAY, OPTIMAL, GIVEN_UP };
enum { MAY_RISE = 1, MAY_FALL = 2 }; /* of a nonbasic variable; a free one may do both, and a fixed one neither */

/* What a pivot reads of each basic variable that it moves, in half a line of the cache. */
typedef struct {
    double x, lower, upper;
    double weight; /* the squared length of its row of B⁻¹ */
} Variable;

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
    int start, length;
} Span;

typedef struct {
    Task task;
    Job job;     /* its statuses are those of the first basis, until the end */
    Crossover s; /* its x is filled in only at the end, and its `rows` have the movable variables first */
    Variable *variable;
    double *cost;
    unsigned char *freedom;
    Span *movable, *span; /* of each row, and of those that a pivot adds up */
    uint64_t *met;        /* a bit for each variable; zero between uses */
    Shortlist shortlist;
    Breakpoint *breakpoint;
    int flips;    /* the first breakpoints, which the step passes */
    Sparse other; /* scratch for a solve */
    int phase, pivots, refusals, ending;
    int checked;       /* the pivots made when an end was last in sight */
    int64_t refreshed; /* the work done when x and z were last solved afresh */
} Dual;

/* Both return TASK_DONE, TASK_STOPPED or TASK_NO_MEMORY. After either of the last two, no pivot may follow. */
int dual_begin(Dual *d, Meter *meter); /* once `job` and `phase` are set */
int dual_advance(Dual *d, int64_t work);                        /* until `ending` changes or that is spent */
void dual_end(Dual *d);

int dual_violations(const Dual *d); /* of bounds, by basic variables */

void enter_phase(Dual *d, int phase);
void perturb_costs(Dual *d);
void refresh(Dual *d); /* solve afresh for z, make its signs right, and solve for x */
int wrong_signs(const Dual *d);

void create_rows(Dual *d);
void set_movable(Dual *d, int j, int movable);
void price_row(Dual *d); /* fill `row` from `inverse_row` */
int choose_entering(Dual *d, double excess, double *pivot); /* or −1; it also sets `flips` */

void relist(Dual *d);
int choose_leaving(Dual *d); /* or −1 */

static inline double violation(const Variable *v) {
    double below = v->lower - v->x, above = v->x - v->upper;
    return below > above ? below : above;
}

/* To be called for a basic variable whose value or weight has changed. */
static inline void consider(Shortlist *list, const Variable *v, int j) {
    double error = violation(v);
    if (((error > FEASIBLE) & (error * error > list->cutoff * v->weight)) && !list->listed[j]) {
        list->listed[j] = 1;
        list->item[list->count++] = j;
    }
}

static inline void rest_at(Dual *d, int j, int upper) {
    Variable *v = d->variable + j;
    v->x = upper ? v->upper : v->lower;
    d->freedom[j] = v->lower == v->upper ? 0 : upper ? MAY_FALL : MAY_RISE;
    if (isinf(v->x))
        v->x = 0, d->freedom[j] = MAY_RISE | MAY_FALL;
}

#endif
