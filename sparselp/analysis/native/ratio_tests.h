/* The ratio tests of sensitivity analysis, over the whole tableau B⁻¹N of a basis of [A −I]. */
#ifndef SPARSELP_RATIO_TESTS_H
#define SPARSELP_RATIO_TESTS_H

#include "sparselp/simplex/native/simplex.h"

/* How far a quantity may fall and rise: both are at least zero, and may be infinite. */
typedef struct {
    double fall, rise;
} Room;

typedef struct {
    Simplex *s;         /* with the basis factored */
    const int *basic;   /* one column for each row */
    const int *tested;  /* the nonbasic columns, less the fixed ones of A */
    int tested_count;
    const Room *room;   /* for each column: its value's if it is basic, else its reduced cost's */
    Room *range;        /* narrowed for each column: its cost's if it is basic, else its value's */
} RatioTests;

void run_ratio_tests(RatioTests *job);

#endif
