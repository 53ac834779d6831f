/* Products with a sparse matrix, as if in twice the precision: Dot2 of Ogita, Rump and Oishi (2005).
 * The compiler must not fuse or reorder these operations. */
#ifndef SPARSELP_SUMS_H
#define SPARSELP_SUMS_H

#include <math.h>

#include "sparselp/core/native/matrix.h"
#include "sparselp/platform/native/precise.h"

typedef struct {
    double high, low; /* the sum is high + low */
    double size;      /* of its terms: Σ|term| */
    double largest;   /* of its matrix entries */
} Sum;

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
