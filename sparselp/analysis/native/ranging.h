/* The ratio tests of sensitivity analysis, over the whole tableau B⁻¹N of a basis of [A −I]. */
#ifndef SPARSELP_RANGING_H
#define SPARSELP_RANGING_H

#include "sparselp/linalg/native/lu/lu.h"

/* How far a quantity may fall and rise: both are at least zero, and may be infinite. */
typedef struct {
    double fall, rise;
} Room;

typedef struct {
    Matrix matrix;      /* [A −I] */
    Matrix tests;       /* the transpose of its nonbasic columns, less the fixed ones of A */
    const int *basic;   /* one column for each row */
    const int *tested;  /* the columns that `tests` holds */
    int tested_count;
    const Room *room;   /* for each column: its value's if it is basic, else its reduced cost's */
    Room *range;        /* narrowed for each column: its cost's if it is basic, else its value's */
    int singular;
} Ranging;

/* Returns how the task ended. */
int find_ranges(Ranging *job, int (*stopped)(void *), void *context);

#endif
