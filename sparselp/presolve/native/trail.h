/* The record of a presolve: seven kinds of step, from which every rule is composed. */
#ifndef SPARSELP_TRAIL_H
#define SPARSELP_TRAIL_H

#include <math.h>
#include <stdbool.h>

#include "presolve.h"

enum { LOW, HIGH, NEITHER }; /* the sides of a range */

typedef enum {
    /* Column `line` is fixed at `number`, its bound on `side`. factor: its cost; terms: its entries. */
    FIX,
    /* Row `line` goes: it is redundant, or its bound on `side` forces its columns. terms: its entries. */
    DROP,
    /* The bounds of `other` = factor · `line` + constant move to `line`; `taken` says which were tighter.
     * `bounds[1]` are those of `other`. Two columns are tied by the row in the one term, which holds the
     * entry of `other`. */
    TRANSFER,
    /* Column `line` becomes the activity of row `other`, which goes. factor: the pivot; terms: the rest of
     * the row. */
    PIVOT,
    /* `line` becomes `line` + factor · column `other`, which goes. `bounds`: those of the two before.
     * If `line` is a row, `number` times that row was taken out of the costs. */
    MERGE,
    /* Row `line` becomes an equation at its bound on `side`. */
    TIGHTEN,
    /* A bound of `line` that the rest of the LP implies is removed. There is nothing to undo. */
    RELAX,
} Kind;

typedef struct {
    int line;
    double value;
} Term;

typedef struct {
    unsigned char kind, side;
    bool taken[2], fixed; /* fixed: the bounds of `line` are equal after a transfer */
    int line, other, count;
    size_t first; /* its terms are terms[first], ..., terms[first + count - 1] */
    double factor, number, bounds[2][2];
} Step;

struct Trail {
    int n; /* the original's columns */
    Step *steps;
    Term *terms;
    size_t step_count, step_capacity, term_count, term_capacity;
};

/* The direction in which a side lies. */
static inline double outward(int side) {
    return side == HIGH ? 1.0 : -1.0;
}

/* The side of x that gives `side` of factor · x. */
static inline int through(int side, double factor) {
    return side ^ (factor < 0);
}

/* Where a nonbasic variable rests if nothing else decides: at the finite bound nearer zero. */
static inline int resting_side(double lower, double upper) {
    if (isinf(lower) && isinf(upper))
        return NEITHER;
    return fabs(lower) <= fabs(upper) ? LOW : HIGH;
}

#endif
