/* The choice of the entering variable in the joint push. */
#include "joint.h"

static const Entering NONE = {-1, 0, 0};

static inline void consider(const Path *path, int j, double pivot, double side, double least, Entering *best) {
    double share = side * pivot * path->d[j];
    if (share > best->share && fabs(pivot) >= least && path->priced[j] != ENTERED)
        *best = (Entering){j, pivot, share};
}

/* Partial pricing, which does not form the whole row of the tableau. Each row of A lists its superbasics from the
 * farthest on, and is read only while one term of a pivot could beat the best share so far. */
static Entering price_partly(Path *path, double side) {
    Simplex *s = path->s;
    const Sparse *rho = &s->inverse_row;
    double largest = 0;
    for (int p = 0; p < rho->count; p++) {
        s->sums[rho->index[p]] = rho->value[p];
        largest = fabs(rho->value[p]) > largest ? fabs(rho->value[p]) : largest;
    }
    Entering best = NONE;
    int64_t work = 3 * (int64_t)rho->count;
    int search = ++path->searches;
    for (int q = 0; q < rho->count; q++) {
        int i = rho->index[q];
        double weight = side * rho->value[q], scale = fabs(weight) * UNCANCELLED;
        if (scale * path->largest[i] <= best.share)
            continue;
        FOR_LINE(p, &s->rows, i) {
            int j = s->rows.index[p];
            double term = s->rows.value[p] * path->d[j], pivot = 0;
            work += 4;
            if (path->priced[j] >= search)
                continue;
            if (scale * fabs(term) <= best.share)
                break;
            if (weight * term <= 0)
                continue;
            path->priced[j] = search;
            FOR_COLUMN(e, s->A, j)
                pivot += s->sums[s->A.index[e]] * s->A.value[e];
            consider(path, j, pivot, side, FAIR_PIVOT * largest, &best);
            work += 12 + length_of(s, j);
        }
    }
    for (int p = 0; p < rho->count; p++)
        s->sums[rho->index[p]] = 0;
    task_spend(s->task, work);
    return fabs(best.pivot) >= PIVOT_TOLERANCE ? best : NONE;
}

static Entering price_fully(Path *path, int k, double side) {
    Simplex *s = path->s;
    Entering best = NONE;
    price_row(s, k);
    for (int p = 0; p < s->row.count; p++)
        consider(path, s->row.index[p], s->row.value[p], side, PIVOT_TOLERANCE, &best);
    task_spend(s->task, s->row.count);
    return best;
}

Entering choose_superbasic(Path *path, int k, double side) {
    lu_inverse_row(&path->s->lu, k, &path->s->inverse_row);
    Entering found = price_partly(path, side);
    return found.j >= 0 ? found : price_fully(path, k, side);
}
