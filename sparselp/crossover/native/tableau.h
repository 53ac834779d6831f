/* Rows of the tableau, and the ratio test on a row or a column of it. */
#ifndef SPARSELP_CROSSOVER_TABLEAU_H
#define SPARSELP_CROSSOVER_TABLEAU_H

#include "crossover.h"

typedef struct {
    int blocker; /* −1 if the move goes all the way */
    double pivot, step;
} Move;

/* Fill `inverse_row`, and `row` with the nonbasic part of the tableau's row for basic variable j. */
void find_row(Crossover *s, int j);

/* The basic x change by −step × `column`, or the nonbasic z by −step × `row`. The step is at most `full`. */
Move primal_ratio_test(Crossover *s, double full);
Move dual_ratio_test(Crossover *s, double full);

static inline void subtract(double *values, double step, const Sparse *rates) {
    if (step != 0)
        for (int p = 0; p < rates->count; p++)
            values[rates->index[p]] -= step * rates->value[p];
}

#endif
