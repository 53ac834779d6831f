/* How far a point is from optimal, in the model's own units. sparselp/core/tolerances.py explains the limits.
 * Vectors of n + m entries hold the columns first, and then the rows. */
#ifndef SPARSELP_CHECK_H
#define SPARSELP_CHECK_H

#include "sums.h"

typedef struct {
    double absolute, relative, floor, rounding, objective;
    int solved;
} Tolerance;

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
    double dust, far;
    Sum *sums; /* n + m: the reduced costs and the activities */

    double *products;                  /* n + m: the same, rounded */
    double *primal_miss, *primal_room; /* n + m: each limit's miss, and what it is allowed */
    double *dual_miss, *dual_room;     /* n + m: the same for multipliers of the wrong sign */
    Misses primal, dual;
    double objective, gap; /* gap: the objective less the dual objective */
    double worth, worth_room; /* what the misses could be worth, and what they are allowed to be */
} Hearing;

void hear(Hearing *h);

#endif
