/* The ratio tests of sensitivity analysis, over the whole tableau B⁻¹N of a basis of [A −I]. */
#ifndef SPARSELP_TABLEAU_H
#define SPARSELP_TABLEAU_H

#include "sparselp/linalg/native/lu/lu.h"

/* How far a quantity may fall and rise: both are at least zero, and may be infinite. */
typedef struct {
    double fall, rise;
} Room;

typedef struct {
    Matrix matrix;      /* [A −I] */
    const int *basic;   /* one column for each row */
    const int *tested;  /* the nonbasic columns, less the fixed ones of A */
    int tested_count;
    const Room *room;   /* for each column: its value's if it is basic, else its reduced cost's */
    Room *range;        /* narrowed for each column: its cost's if it is basic, else its value's */
} RatioTests;

/* Returns 0 for a singular basis. */
int run_ratio_tests(Task *task, RatioTests *job);

#endif
