/* The choice of a partner in the joint push. */
#include <limits.h>

#include "joint.h"

#define OPTIMISM 0.7    /* the share of one term that a pivot is expected to keep */
#define FAIR_PIVOT 0.01 /* beside the largest entry in the row of B⁻¹ */

static const Partner NONE = {-1, 0, 0};

static inline void consider(const Path *path, int j, double pivot, double side, double least, Partner *best) {
    double load = side * pivot * path->d[j];
    if (load > best->load && fabs(pivot) >= least && path->priced[j] != INT_MAX)
        *best = (Partner){j, pivot, load};
}

static Partner best_of(const Path *path, const Sparse *pivots, double side) {
    Partner best = NONE;
    for (int p = 0; p < pivots->count; p++)
        consider(path, pivots->index[p], pivots->value[p], side, SMALLEST_PIVOT, &best);
    task_spend(path->s->task, pivots->count);
    return best;
}

/* Look for a partner without forming the whole row of the tableau. Each row of A lists its superbasics from
 * the farthest on, and is read only while one term of a pivot could beat the best load so far. */
static Partner search_rows(Path *path, double side) {
    Crossover *s = path->s;
    const Sparse *rho = &s->inverse_row;
    double largest = 0;
    for (int p = 0; p < rho->count; p++) {
        path->multiplier[rho->index[p]] = rho->value[p];
        largest = fabs(rho->value[p]) > largest ? fabs(rho->value[p]) : largest;
    }
    Partner best = NONE;
    int64_t work = 2 * rho->count;
    int search = ++path->searches;
    for (int q = 0; q < rho->count; q++) {
        int i = rho->index[q];
        double weight = side * rho->value[q], reach = fabs(weight) * OPTIMISM;
        if (reach * path->heaviest[i] <= best.load)
            continue;
        FOR_LINE(p, &s->rows, i) {
            int j = s->rows.index[p];
            double term = s->rows.value[p] * path->d[j], pivot = 0;
            work += 2;
            if (path->priced[j] >= search)
                continue;
            if (reach * fabs(term) <= best.load)
                break;
            if (weight * term <= 0)
                continue;
            path->priced[j] = search;
            FOR_COLUMN(e, s->A, j)
                pivot += path->multiplier[s->A.index[e]] * s->A.value[e];
            consider(path, j, pivot, side, FAIR_PIVOT * largest, &best);
            work += 4 + s->A.start[j + 1] - s->A.start[j];
        }
    }
    for (int p = 0; p < rho->count; p++)
        path->multiplier[rho->index[p]] = 0;
    task_spend(s->task, work);
    return fabs(best.pivot) >= SMALLEST_PIVOT ? best : NONE;
}

Partner choose_partner(Path *path, int k, double side) {
    Crossover *s = path->s;
    if (path->dual) {
        lu_column(&s->lu, k, &s->column);
        return best_of(path, &s->column, -side);
    }
    lu_inverse_row(&s->lu, k, &s->inverse_row);
    Partner found = search_rows(path, side);
    if (found.j >= 0)
        return found;
    combine_rows(s, k);
    return best_of(path, &s->row, side);
}
