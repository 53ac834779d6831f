/* By how much a bound, a row or a multiplier may miss. sparselp/core/tolerances.py explains the rules. */
#ifndef SPARSELP_ALLOWANCE_H
#define SPARSELP_ALLOWANCE_H

#include "sums.h"

typedef struct {
    double absolute, relative, floor, rounding, objective, least, most;
} Tolerance;

static inline double larger(double a, double b) { return a > b || a != a ? a : b; } /* keeps a NaN */
static inline double smaller(double a, double b) { return a < b ? a : b; }         /* b, if a is NaN */

static inline double usual_allowance(const Tolerance *t, double size, double unit) {
    return smaller(t->relative * size + t->floor * unit, t->absolute);
}

static inline double primal_allowance(const Tolerance *t, double size, double unit) {
    return smaller(larger(usual_allowance(t, size, unit), t->least), t->most) + t->rounding * size;
}

static inline double dual_allowance(const Tolerance *t, double size, double unit) {
    return usual_allowance(t, size, unit) + t->rounding * size;
}

static inline double largest_finite(const double *values, int count) {
    double largest = 0;
    for (int k = 0; k < count; k++) {
        double size = fabs(values[k]);
        largest = size > largest && size < INFINITY ? size : largest;
    }
    return largest;
}

static inline double largest_bound(const double *lower, const double *upper, int count) {
    return larger(largest_finite(lower, count), largest_finite(upper, count));
}

/* 1, unless every number on one side of the model is smaller than that. */
static inline double scale_of(double largest) { return largest > 0 && largest < 1 ? largest : 1; }

/* The size up to which an entry counts for nothing: less than usual if the whole matrix is small. */
static inline double negligible_entry(const Sum *rows, int count, double drop_tolerance) {
    double largest = 0;
    for (int i = 0; i < count && largest < 1; i++)
        largest = larger(largest, rows[i].largest);
    return drop_tolerance * smaller(largest, 1);
}

/* A row with no other entries has no unit of its own, and is held to the absolute tolerance alone. */
static inline double row_unit(Sum row, double negligible) {
    return row.largest > negligible ? row.largest : INFINITY;
}

#endif
