/* Rows of the tableau, and the ratio test on a row or a column of it. */
#ifndef SPARSELP_CROSSOVER_TABLEAU_H
#define SPARSELP_CROSSOVER_TABLEAU_H

#include "crossover.h"

#define NOISE 1e-13
#define SMALLEST_PIVOT 1e-7 /* a smaller entry of the tableau blocks nothing */

typedef struct {
    int blocker; /* −1 if the move goes all the way */
    double pivot, step;
} Move;

/* From now on, a row of the tableau has entries for the wanted variables only. */
void gather_rows(Crossover *s, const Keyed *wanted, int count);

/* Fill `inverse_row` and `row` for basic variable j. Other basic variables may leave rounding error in `row`. */
void find_row(Crossover *s, int j);
void combine_rows(Crossover *s, int j); /* its second half */

/* Fill `column` with B⁻¹ times a full vector, which is left zero. */
void solve_dense(Crossover *s, double *by_row);

/* The basic x change by −step × `column`, or the nonbasic z by −step × `row`. The step is at most `full`. */
Move primal_ratio_test(Crossover *s, double full);
Move dual_ratio_test(Crossover *s, double full);

static inline void subtract(double *values, double step, const Sparse *rates) {
    if (step != 0)
        for (int p = 0; p < rates->count; p++)
            values[rates->index[p]] -= step * rates->value[p];
}

#endif
