/* Rows and columns of the tableau B⁻¹[A −I], and Harris's ratio test on either. */
#ifndef SPARSELP_SIMPLEX_TABLEAU_H
#define SPARSELP_SIMPLEX_TABLEAU_H

#include "simplex.h"

/* Copy the listed columns by rows, in that order. From now on, a row of the tableau has entries for the first
 * `priced` of them only. set_priced moves one of the listed columns into that set or out of it. */
void gather_rows(Simplex *s, const int *columns, int count, int priced);
void set_priced(Simplex *s, int j, int priced);

/* Price the nonbasic variables that are not fixed. The copy has all columns, and is kept for the next call. */
void price_movable(Simplex *s);

/* Fill `inverse_row` and `row` for basic variable j. Other basic variables may leave rounding error in `row`. */
void find_row(Simplex *s, int j);
void price_row(Simplex *s, int j); /* its second half: `row` from `inverse_row` */

/* Fill `column` with B⁻¹aⱼ, or with B⁻¹ times a full vector, which is left zero. */
static inline void find_column(Simplex *s, int j) {
    lu_column(&s->lu, j, &s->column);
}
void solve_dense(Simplex *s, double *by_row);

typedef struct {
    int blocker; /* −1 if the move goes all the way */
    double pivot, step;
} Move;

/* The basic x change by −step × `column`, or the nonbasic z by −step × `row`. The step is at most `full`. */
Move primal_ratio_test(Simplex *s, double full);
Move dual_ratio_test(Simplex *s, double full);

/* Make that move with nonbasic xⱼ, which ends at `target` if nothing blocks it. The basis is left to the caller. */
void move_primal(Simplex *s, int j, Move move, double target);

static inline void subtract(double *values, double step, const Sparse *rates) {
    if (step != 0)
        for (int p = 0; p < rates->count; p++)
            values[rates->index[p]] -= step * rates->value[p];
}

static inline double squared_norm(const Sparse *vector) {
    double sum = 0;
    for (int p = 0; p < vector->count; p++)
        sum += vector->value[p] * vector->value[p];
    return sum;
}

#endif
