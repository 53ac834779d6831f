/* Presolve and postsolve of a minimisation.
 *
 * Columns and rows are both "lines": column j is line j, and row i is line n + i. Every line has a value
 * (x or the row's activity), bounds on it, a dual (the reduced cost or y) and a basis status.
 */
#ifndef SPARSELP_PRESOLVE_H
#define SPARSELP_PRESOLVE_H

#include <stddef.h>

#include "sparselp/core/native/meter.h"

typedef struct {
    int m, n;
    int *start, *index; /* compressed columns */
    double *value, *c, *lower, *upper, *row_lower, *row_upper;
    double offset;
} Model;

typedef enum { REDUCED, INFEASIBLE, NO_OPTIMUM, OUT_OF_MEMORY } Verdict;

typedef struct Problem Problem; /* the LP while it is being reduced */
typedef struct Trail Trail;     /* the steps taken, which is all that postsolve needs */

/* A point, by line. `dual` and `status` may be NULL; a status needs duals. */
typedef struct {
    double *value, *dual;
    signed char *status;
} Solution;

typedef struct {
    double rows, columns, entries;
} Candidates;

/* The lines that a rule may remove from `model` as it stands, besides those that are parallel. For those, it gives
 * each line a hash. Nothing is found without memory, and the result means nothing if the meter stops it. */
Candidates presolve_survey(const Model *model, Meter *meter, uint64_t *hashes);

/* Reduces `model` until little more is gained or the meter says stop. Free `*problem` in any case. */
Verdict presolve_run(const Model *model, Meter *meter, Problem **problem);
void presolve_size(const Problem *p, int *m, int *n, int *nonzeros);
/* Fills the arrays of `reduced`, and `kept` with the original line of each of its lines.
 * Returns NULL if nothing was reduced, or if a number has overflowed: the original LP then stands. */
Trail *presolve_export(Problem *p, Model *reduced, int *kept);
void presolve_free(Problem *p);

void trail_free(Trail *trail);

/* `point` has the original's length, with x, y and the statuses of the reduced LP at the kept lines. */
void postsolve(const Trail *trail, const Model *original, const Model *reduced, const int *kept,
               Solution point);
/* Turns x and y of the original into those of the reduced LP, at the kept lines. */
void presolve_point(const Trail *trail, Solution point);

#endif
