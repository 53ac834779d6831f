#include "tableau.h"

#include <float.h>

/* How far basic xₖ may go when it falls at the given rate. */
static inline double primal_room(const Crossover *s, int k, double rate) {
    return rate > 0 ? s->x[k] - s->lower[k] : s->upper[k] - s->x[k];
}

/* How far nonbasic zₖ may go when it falls at the given rate. */
static inline double dual_room(const Crossover *s, int k, double rate) {
    double x = s->x[k], lower = s->lower[k], upper = s->upper[k], room = rate > 0 ? s->z[k] : -s->z[k];
    if ((rate > 0 ? x >= upper : x <= lower) || lower == upper || is_basic(s, k)) /* any sign will do */
        return INFINITY;
    return room;
}

/* Harris's test for values that change by −step × rates, where the step is at most `full`: of the variables
 * that block before any is more than the slack past its limit, the one with the largest pivot. */
static inline Move ratio_test(Crossover *s, const Sparse *rates, double full, int dual) {
    double (*room_of)(const Crossover *, int, double) = dual ? dual_room : primal_room;
    double sign = full > 0 ? 1 : -1, limit = fabs(full), slack = s->slack;
    int count = 0;
    for (int p = 0; p < rates->count; p++) {
        int k = rates->index[p];
        double rate = sign * rates->value[p], size = fabs(rate);
        /* Most are too far from any limit, whichever way they move. */
        if ((dual ? fabs(s->z[k]) : clearance(s, k)) >= limit * size || size < SMALLEST_PIVOT)
            continue;
        double room = room_of(s, k, rate);
        room = room < -slack ? 0 : room;
        if (room >= limit * size)
            continue;
        s->blockers[count++] = p;
        double relaxed = room + slack > 0.1 * slack ? room + slack : 0.1 * slack;
        if (relaxed < limit * size)
            limit = relaxed / size;
    }
    Move move = {-1, 0, full};
    if (limit == fabs(full))
        return move;
    for (int b = 0; b < count; b++) {
        int p = s->blockers[b], k = rates->index[p];
        double size = fabs(rates->value[p]), room = room_of(s, k, sign * rates->value[p]);
        if (size > fabs(move.pivot) && room / size <= limit)
            move = (Move){k, rates->value[p], room > 0 ? sign * room / size : 0};
    }
    return move;
}

Move primal_ratio_test(Crossover *s, double full) {
    return ratio_test(s, &s->column, full, 0);
}

Move dual_ratio_test(Crossover *s, double full) {
    return ratio_test(s, &s->row, full, 1);
}

void gather_rows(Crossover *s, const Keyed *wanted, int count) {
    int entries = 0;
    for (int q = 0; q < count; q++)
        entries += length_of(s, wanted[q].j);
    lines_destroy(&s->rows);
    lines_create(s->task, &s->rows, s->m, entries, 1);
    for (int q = 0; q < count; q++)
        FOR_COLUMN(p, s->A, wanted[q].j)
            s->rows.line[s->A.index[p]].length++;
    for (int i = 0; i < s->m; i++)
        lines_open(s->task, &s->rows, i, s->rows.line[i].length);
    for (int q = 0; q < count; q++)
        FOR_COLUMN(p, s->A, wanted[q].j)
            lines_put(&s->rows, s->A.index[p], wanted[q].j, s->A.value[p]);
    if (!s->sums) {
        s->sums = TASK_ZEROS(s->task, double, s->total);
        sparse_create(s->task, &s->row, s->total + 1);
    }
    task_spend(s->task, s->total + 3 * (int64_t)entries);
}

/* Add up the rows of A that the row of B⁻¹ weights. If `marking`, list and count the columns met. */
static inline int add_rows(Crossover *s, int marking) {
    const int *index = s->rows.index;
    const double *value = s->rows.value;
    double *sums = s->sums;
    int *found = s->row.index, count = 0;
    for (int q = 0; q < s->inverse_row.count; q++) {
        double weight = s->inverse_row.value[q];
        FOR_LINE(p, &s->rows, s->inverse_row.index[q]) {
            int k = index[p];
            double sum = sums[k] + weight * value[p];
            if (marking) {
                found[count] = k;
                count += sums[k] == 0;
                sum = sum == 0 ? DBL_MIN : sum; /* stays marked */
            }
            sums[k] = sum;
        }
    }
    return count;
}

void combine_rows(Crossover *s, int j) {
    int64_t entries = 0;
    for (int q = 0; q < s->inverse_row.count; q++)
        entries += s->rows.line[s->inverse_row.index[q]].length;
    int sparse = entries < s->total / 2, count = s->total, length = 0;
    if (sparse)
        count = add_rows(s, 1);
    else
        add_rows(s, 0);
    int *index = s->row.index;
    double *value = s->row.value, *sums = s->sums;
    sums[j] = 0;
    for (int q = 0; q < count; q++) {
        int k = sparse ? index[q] : q;
        index[length] = k;
        value[length] = sums[k];
        length += fabs(sums[k]) > NOISE;
        sums[k] = 0;
    }
    s->row.count = length;
    task_spend(s->task, entries + count + 2 * (int64_t)length);
}

void find_row(Crossover *s, int j) {
    lu_inverse_row(&s->lu, j, &s->inverse_row);
    combine_rows(s, j);
}

void solve_dense(Crossover *s, double *by_row) {
    s->column.count = 0;
    for (int i = 0; i < s->m; i++) {
        if (by_row[i] != 0)
            sparse_put(&s->column, i, by_row[i]);
        by_row[i] = 0;
    }
    lu_solve(&s->lu, &s->column);
}
