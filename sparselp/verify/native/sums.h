/* Products with a sparse matrix, as if in twice the precision: Dot2 of Ogita, Rump and Oishi (2005).
 * The compiler must not fuse or reorder these operations. */
#ifndef SPARSELP_SUMS_H
#define SPARSELP_SUMS_H

#include <math.h>

#include "sparselp/core/native/matrix.h"

typedef struct {
    double high, low; /* the sum is high + low */
    double size;      /* of its terms: Σ|term| */
    double largest;   /* of its matrix entries */
} Sum;

/* a · b − product, which a double holds exactly. Both ways give the same bits; fma is the quicker, but not every
 * C library computes it correctly where the processor lacks it. */
static inline double error_of_product(double a, double b, double product) {
#if defined(__FP_FAST_FMA) || defined(__GLIBC__)
    return fma(a, b, -product);
#else /* Dekker's product, from halves of 26 bits */
    double a_spread = a * (0x1p27 + 1), a_high = a_spread - (a_spread - a), a_low = a - a_high;
    double b_spread = b * (0x1p27 + 1), b_high = b_spread - (b_spread - b), b_low = b - b_high;
    return a_low * b_low - (((product - a_high * b_high) - a_low * b_high) - a_high * b_low);
#endif
}

static inline void add_product(Sum *sum, double a, double b) {
    double product = a * b, product_error = error_of_product(a, b, product);
    double high = sum->high + product, part = high - sum->high;
    sum->low += (sum->high - (high - part)) + (product - part) + product_error;
    sum->high = high;
    sum->size += fabs(product);
}

/* The sum less `end`, to the last digit even where they cancel. */
static inline double beyond(Sum sum, double end) { return (sum.high - end) + sum.low; }

/* rows = A (x + x_low), and columns = c − Aᵀ(y + y_low). A low part, or c, may be NULL. */
void sum_rows(Matrix A, const double *x, const double *x_low, Sum *rows);
void sum_columns(Matrix A, const double *c, const double *y, const double *y_low, Sum *columns);

#endif
