/* A sparse matrix by columns, as SciPy stores it. */
#ifndef SPARSELP_MATRIX_H
#define SPARSELP_MATRIX_H

typedef struct {
    int rows, columns;
    const int *start, *index;
    const double *value;
} Matrix;

#endif
