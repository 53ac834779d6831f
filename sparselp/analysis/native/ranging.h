/* The interval of each cost, and of each row's limit, over which a basis stays optimal. */
#ifndef SPARSELP_RANGING_H
#define SPARSELP_RANGING_H

#include "ratio_tests.h"

/* All in the user's sense and units. Arrays of n + m entries hold the columns, and then the rows. */
typedef struct {
    Matrix A;
    const double *cost, *x, *y;
    const double *lower, *upper; /* n + m */
    const signed char *status;   /* n + m */
    const double *unit;          /* n + m: what 1 in the scaled LP stands for */
    double objective_unit;       /* likewise, and negative for a maximisation */
    double *least, *most;        /* n + m: the ends of the intervals */
    unsigned char *degenerate;   /* m: whether an interval ends at the limit itself */
    int singular;
} Ranging;

/* Returns how the task ended. */
int find_ranges(Ranging *job, Meter *meter);

#endif
