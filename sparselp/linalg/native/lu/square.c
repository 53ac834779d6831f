#include "square.h"

#include "active.h"
#include "sparselp/platform/native/wide.h"

#define ENTRIES_PER_WORK 8 /* at the speed of main memory */
#define SUMS 8 /* so that one addition need not wait for the last */

WIDE static double square_dot(const double *row, const double *x, int from, int to) {
    double sums[SUMS] = {0}, sum = 0;
    for (; from + SUMS <= to; from += SUMS)
        for (int v = 0; v < SUMS; v++)
            sums[v] += row[from + v] * x[from + v];
    for (; from < to; from++)
        sum += row[from] * x[from];
    for (int v = 0; v < SUMS; v++)
        sum += sums[v];
    return sum;
}

WIDE static void square_subtract(double *restrict x, const double *row, double factor, int from, int to) {
    for (int j = from; j < to; j++)
        x[j] -= factor * row[j];
}

/* A solve with L or U, by rows. The slots that come before the first nonzero are passed over. */
static int64_t substitute(const Square *square, double *x, const double *reciprocal, int step) {
    int size = square->size, end = step > 0 ? size : -1, lead = step > 0 ? 0 : size - 1;
    while (lead != end && x[lead] == 0)
        lead += step;
    for (int k = lead; k != end; k += step) {
        x[k] -= step > 0 ? square_dot(square->row[k], x, lead, k) : square_dot(square->row[k], x, k + 1, lead + 1);
        x[k] *= reciprocal ? reciprocal[k] : 1;
    }
    for (int k = lead; reciprocal && k != end; k += step)
        x[k] = reciprocal[k] != 0 ? x[k] / reciprocal[k] : 0;
    return (int64_t)(end - lead) * (end - lead) / 2;
}

/* A solve with the transpose of either. */
static int64_t substitute_transposed(const Square *square, double *x, const double *reciprocal, int step) {
    int size = square->size;
    int64_t entries = 0;
    for (int k = step > 0 ? 0 : size - 1; 0 <= k && k < size; k += step) {
        double value = reciprocal ? x[k] * reciprocal[k] : x[k];
        int from = step > 0 ? k + 1 : 0, to = step > 0 ? size : k;
        if (fabs(value) > NEGLIGIBLE) {
            square_subtract(x, square->row[k], value, from, to);
            entries += to - from;
        }
    }
    return entries;
}

int64_t square_sweep(const Square *square, double *x, const double *reciprocal, int step) {
    int transposed = (reciprocal != NULL) == (step > 0);
    x += square->first;
    reciprocal = reciprocal ? reciprocal + square->first : NULL;
    int64_t entries = (transposed ? substitute_transposed : substitute)(square, x, reciprocal, step);
    return 4 * (int64_t)square->size + entries / ENTRIES_PER_WORK;
}
