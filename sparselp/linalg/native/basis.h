/* The LU factor of one basis of [A −I], for callers that hold dense vectors. */
#ifndef SPARSELP_BASIS_H
#define SPARSELP_BASIS_H

#include "lu/lu.h"

typedef struct {
    Task task;
    LU lu;
    Sparse vector;
    Meter solves; /* which nothing stops */
} BasisLU;

/* Factors the candidates, less any that are dependent or too many, and with logicals for what is missing.
 * Sets `basic`, of n + m flags. Returns a TASK_ ending; basis_end is due whatever it is. */
int basis_begin(BasisLU *b, Matrix A, const int *candidates, int count, signed char *basic, Meter *meter,
                Limits limits);
void basis_end(BasisLU *b);

/* From m entries by row to n + m by variable, or transposed. `to` must come zeroed. Returns the work. */
int64_t basis_solve(BasisLU *b, const double *from, double *to, int transposed);

#endif
