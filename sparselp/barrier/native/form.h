/* An LP as equations Ax = b, with a slack for each inequality: boxed columns, then those bounded below, then
 * free ones. Fixed columns move into b, and a column with only an upper bound is negated.
 *
 * A line is a column j of the LP, or the slack n + i of its row i. */
#ifndef SPARSELP_FORM_H
#define SPARSELP_FORM_H

#include "sparselp/core/native/matrix.h"

enum { BOXED, ONE_SIDED, FREE, FIXED };

typedef struct {
    Matrix A;
    const double *c, *lower, *upper, *row_lower, *row_upper;
} Program;

typedef struct {
    int m, n, boxed, bounded, entries;
    int *lines; /* the line of each column, complemented if that is negated */
    int *start, *index;
    double *value, *b, *c, *lower, *upper;
    double *origin; /* the activity of each row at which its slack is zero */
    double offset;  /* the cost of the fixed columns */
} Form;

/* Sets the sizes, so that the caller can allocate the arrays. */
void form_measure(const Program *lp, Form *form);
void form_fill(const Program *lp, Form *form);

/* The ends of each column, where `lower` and `upper` take the place of the LP's bounds, and a slack keeps
 * within the activities that they allow. `sums` is room for 2m numbers. */
void form_ends(const Program *lp, const Form *form, const double *lower, const double *upper, double *sums,
               double *low, double *high);

/* bᵀy + the least of (c − Aᵀy)ᵀx over low ≤ x ≤ high, given those reduced costs. One that faces no end gives −∞,
 * unless it is within `tolerance` of its terms; its column may then move by ten times its value in x. */
double form_bound(const Form *form, const double *x, const double *y, const double *reduced, const double *low,
                  const double *high, double tolerance);

#endif
