/* How far a point is from optimal, in the model's own units.
 * Vectors of n + m entries hold the columns first, and then the rows. */
#ifndef SPARSELP_CHECK_H
#define SPARSELP_CHECK_H

#include "allowance.h"
#include "sums.h"

typedef struct {
    double relative, absolute; /* the worst miss, over 1 + its size, and as it is */
    double excess;             /* the worst miss over what it is allowed */
} Misses;

typedef struct {
    Matrix A;
    const double *c, *lower, *upper, *row_lower, *row_upper;
    double offset, sense; /* −1 to maximise */
    const double *x, *y;  /* y may be NULL */
    Tolerance tolerance;
    double drop_tolerance, infinite_bound, remote_bound, largest_rounded, large_entry;
    double decisive; /* a miss, or a share of the objective, below which nothing is in doubt */
    Sum *sums; /* n + m: the reduced costs and the activities */

    double *products;                       /* n + m: the same, rounded */
    double *primal_miss, *primal_allowance; /* n + m: each bound's miss, and what it is allowed */
    double *dual_miss, *dual_allowance;     /* n + m: the same for multipliers of the wrong sign */
    Misses primal, dual;
    int primal_doubts; /* rows that pass only by an allowance that may decide the answer */
    int dual_doubts;   /* likewise columns */
    double objective, gap;                       /* gap: the objective less the dual objective */
    double objective_error, objective_allowance; /* how far the misses could move the objective, and may */
} Check;

void check_point(Check *job);

#endif
