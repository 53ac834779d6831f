/* By how much the rows conflict under the weights y: the least of yᵀr over the row ranges, less the greatest
 * of yᵀAx over the box. */
#ifndef SPARSELP_FARKAS_H
#define SPARSELP_FARKAS_H

#include "allowance.h"
#include "sums.h"

typedef struct {
    Matrix A;
    const double *lower, *upper, *row_lower, *row_upper, *y;
    Tolerance tolerance;
    double vanishing; /* the most that is left of a sum that must vanish, as a share of its terms */
    double safety;    /* the margin must exceed this many times the share that is left */
    double rounding;  /* the share that the rounding of y explains */
    double drop_tolerance, infinite_bound, large_entry;
    Sum *sums;    /* room for the larger of n and m */
    double *ends; /* room for n */

    int is_doubtful; /* whether what is left may decide the answer */
} Farkas;

/* Whether the conflict is more than the rows' tolerances could make up. */
int farkas_holds(Farkas *job);

#endif
