/* The part of a factor that has filled in, kept as one dense array.
 *
 * It holds the entries of L and U whose row and column both lie in the slots `first` to `first + size`. That takes
 * 8 bytes an entry, where the lines of both orientations take 24, and a solve reads it straight through. */
#ifndef SPARSELP_LU_SQUARE_H
#define SPARSELP_LU_SQUARE_H

#include "task.h"

typedef struct {
    int first, size;
    double **row; /* L is to the left of each one's diagonal, and U to the right */
    double *storage;
} Square;

/* The square's share of a sweep over x, which goes up the slots (step 1) or down (step −1). That is one with U
 * if there are reciprocals of its diagonal; each x is left still to be multiplied by its own. Returns the work. */
int64_t square_sweep(const Square *square, double *x, const double *reciprocal, int step);

static inline void square_destroy(Square *square) {
    task_free(square->row);
    task_free(square->storage);
    *square = (Square){0};
}

#endif
