#include "sums.h"

#include <string.h>

#include "sparselp/platform/native/wide.h"

WIDE_FUSED void sum_rows(Matrix A, const double *x, const double *x_low, Sum *rows) {
    memset(rows, 0, A.rows * sizeof(Sum));
    for (int j = 0; j < A.columns; j++) {
        double value = x[j], low = x_low ? x_low[j] : 0;
        for (int p = A.start[j]; p < A.start[j + 1]; p++) {
            Sum *row = rows + A.index[p];
            double a = A.value[p];
            row->largest = fabs(a) > row->largest ? fabs(a) : row->largest;
            if (value != 0) {
                add_product(row, a, value);
                row->low += a * low;
            }
        }
    }
}

WIDE_FUSED void sum_columns(Matrix A, const double *c, const double *y, const double *y_low, Sum *columns) {
    for (int j = 0; j < A.columns; j++) {
        Sum column = {c ? c[j] : 0, 0, c ? fabs(c[j]) : 0, 0};
        for (int p = A.start[j]; p < A.start[j + 1]; p++) {
            double a = A.value[p];
            column.largest = fabs(a) > column.largest ? fabs(a) : column.largest;
            add_product(&column, -a, y[A.index[p]]);
            if (y_low)
                column.low -= a * y_low[A.index[p]];
        }
        columns[j] = column;
    }
}
