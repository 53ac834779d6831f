/* Gaussian elimination on a rectangular matrix: what its three stages share.
 *
 * Columns are numbered as candidates here. Pivot k leaves its row in line k of the factor's `u_rows`, by
 * candidate, and its multipliers in line k of `l_columns`, by row. */
#ifndef SPARSELP_LU_ACTIVE_H
#define SPARSELP_LU_ACTIVE_H

#include <math.h>

#include "lu.h"

#define THRESHOLD 0.1 /* a pivot is at least this share of the largest weighted entry in its row */
#define NEGLIGIBLE 1e-13
#define DENSE_SHARE 0.2 /* of nonzeros, from which the dense stage is faster */

typedef struct {
    LU *lu;
    int count; /* of candidates */
    const int *candidates;
    const double *weights; /* NULL for a square matrix, where no column is to be left out */
    /* Pivots below floors[0] wait until no other is left, and so on. Below the last lies noise. */
    const double *floors;
    int passes;
    int rank;
    int64_t began; /* the task's work */
    int *slot; /* of each candidate, or −1 */
    Lines rows; /* the part that is still to be eliminated */
} Active;

void eliminate_singletons(Active *active);
void eliminate_sparse(Active *active);
void eliminate_dense(Active *active);

/* The size of the part that is still to be eliminated. */
typedef struct {
    int rows, columns;
    int64_t entries;
} Extent;

/* These abandon the task if the factor is beyond its limits, or is on its way there. */
void review_fill(const Active *active, Extent first, Extent earlier, Extent now);
void require_dense(const Active *active, int height, int width);

/* Give a pivot the next slot, and room for its row of U and its column of L. */
static inline int record_pivot(Active *active, int i, int j, double pivot, int row_room, int column_room) {
    LU *lu = active->lu;
    int k = active->rank++;
    lu->row[k] = i;
    lu->row_slot[i] = k;
    lu->column[k] = active->candidates[j];
    active->slot[j] = k;
    lu->reciprocal[k] = 1 / pivot;
    lines_open(lu->task, &lu->u_rows, k, row_room);
    lines_open(lu->task, &lu->l_columns, k, column_room);
    return k;
}

/* An entry's claim to be the pivot of its row. */
static inline double weighted_size(const Active *active, int j, double value) {
    double size = fabs(value);
    if (!active->weights)
        return size;
    return size < active->floors[active->passes - 1] ? 0 : size * active->weights[j];
}

/* THRESHOLD for a pivot that changes no other entry. It matters only where most candidates must be left out. */
static inline double lone_threshold(const Active *active) {
    return !active->weights ? 0 : active->count > 2 * (int64_t)active->lu->matrix.rows ? THRESHOLD : 1e-3;
}

static inline double largest_in_row(const Active *active, int i) {
    double largest = 0;
    FOR_LINE(p, &active->rows, i) {
        double size = weighted_size(active, active->rows.index[p], active->rows.value[p]);
        largest = size > largest ? size : largest;
    }
    return largest;
}

#endif
