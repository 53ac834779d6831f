/* Harris's two-pass ratio test, for a column or a row of the tableau. */
#include "tableau.h"

/* How far basic xₖ may go when it falls at the given rate. */
static inline double primal_room(const Simplex *s, int k, double rate) {
    return rate > 0 ? s->x[k] - s->lower[k] : s->upper[k] - s->x[k];
}

/* How far nonbasic zₖ may go when it falls at the given rate. */
static inline double dual_room(const Simplex *s, int k, double rate) {
    double x = s->x[k], lower = s->lower[k], upper = s->upper[k], room = rate > 0 ? s->z[k] : -s->z[k];
    if ((rate > 0 ? x >= upper : x <= lower) || lower == upper || is_basic(s, k)) /* any sign will do */
        return INFINITY;
    return room;
}

/* Harris's test for values that change by −step × rates, where the step is at most `full`: of the variables
 * that block before any is more than the slack past its limit, the one with the largest pivot. */
static inline Move ratio_test(Simplex *s, const Sparse *rates, double full, int dual) {
    double (*room_of)(const Simplex *, int, double) = dual ? dual_room : primal_room;
    double sign = full > 0 ? 1 : -1, limit = fabs(full), slack = s->harris_tolerance;
    int count = 0;
    for (int p = 0; p < rates->count; p++) {
        int k = rates->index[p];
        double rate = sign * rates->value[p], size = fabs(rate);
        /* Most are too far from any limit, whichever way they move. */
        if ((dual ? fabs(s->z[k]) : clearance(s, k)) >= limit * size || size < PIVOT_TOLERANCE)
            continue;
        double room = room_of(s, k, rate);
        room = room < -slack ? 0 : room;
        if (room >= limit * size)
            continue;
        s->list[count++] = p;
        double relaxed = room + slack > 0.1 * slack ? room + slack : 0.1 * slack;
        if (relaxed < limit * size)
            limit = relaxed / size;
    }
    task_spend(s->task, 20 + rates->count + 2 * (int64_t)count);
    Move move = {-1, 0, full};
    if (limit == fabs(full))
        return move;
    for (int b = 0; b < count; b++) {
        int p = s->list[b], k = rates->index[p];
        double size = fabs(rates->value[p]), room = room_of(s, k, sign * rates->value[p]);
        if (size > fabs(move.pivot) && room / size <= limit)
            move = (Move){k, rates->value[p], room > 0 ? sign * room / size : 0};
    }
    return move;
}

Move primal_ratio_test(Simplex *s, double full) {
    return ratio_test(s, &s->column, full, 0);
}

Move dual_ratio_test(Simplex *s, double full) {
    return ratio_test(s, &s->row, full, 1);
}

void move_primal(Simplex *s, int j, Move move, double target) {
    int k = move.blocker;
    subtract(s->x, move.step, &s->column);
    s->x[j] = k < 0 ? target : s->x[j] + move.step;
    if (k >= 0)
        s->x[k] = nearer_bound(s, k);
    task_spend(s->task, s->column.count);
}
