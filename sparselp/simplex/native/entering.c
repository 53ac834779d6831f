/* The ratio test. The step passes the breakpoints of boxed variables for as long as the dual objective rises.
 * They are taken in Harris's groups, within each of which the largest pivot may be chosen. */
#include "dual.h"

#define SMALLEST_RATE 1e-9
#define GOOD_ENOUGH 0.1 /* of the largest pivot on the way, or of 1 */

/* List the breakpoints that lie before any that surely ends the step. The reduced costs fall by step × sign × row. */
static int gather(Dual *d, double sign, double slope) {
    const Sparse *row = &d->s.row;
    const double *z = d->s.z;
    double limit = 1e100;
    int count = 0;
    for (int p = 0; p < row->count; p++) {
        int j = row->index[p];
        double signed_rate = sign * row->value[p], rate = fabs(signed_rate), room = copysign(1, signed_rate) * z[j];
        if (!((room <= limit * rate) & (d->freedom[j] >> (signed_rate < 0)) & (rate > SMALLEST_RATE)))
            continue;
        double loss = rate * (d->variable[j].upper - d->variable[j].lower);
        room = room > -0.9 * SIGN_SLACK ? room : -0.9 * SIGN_SLACK;
        d->breakpoint[count++] = (Breakpoint){room, rate, loss, j};
        if (loss >= slope && room + SIGN_SLACK < limit * rate)
            limit = (room + SIGN_SLACK) / rate;
    }
    task_spend(&d->task, 2 * (int64_t)row->count + 4 * (int64_t)count);
    return count;
}

/* Bring the breakpoints from `first` on that a step reaches to the front. Returns their end. */
static inline int bring_forward(Breakpoint *point, int first, int count, double step, double *slope) {
    for (int p = first; p < count; p++)
        if (point[p].room <= step * point[p].rate) {
            Breakpoint reached = point[p];
            point[p] = point[first], point[first++] = reached;
            *slope -= reached.slope;
        }
    return first;
}

/* The longest step that takes none of them further than the slack past its sign. */
static inline double harris_step(const Breakpoint *point, int first, int count) {
    double step = INFINITY;
    for (int p = first; p < count; p++)
        if (point[p].room + SIGN_SLACK < step * point[p].rate)
            step = (point[p].room + SIGN_SLACK) / point[p].rate;
    return step;
}

/* Drop those that lie far beyond the end, by steps that grow fourfold. */
static int narrow(Dual *d, int count, double slope) {
    int end = 0;
    for (double step = 0; slope > 0 && end < count;) {
        step = fmax(4 * step, 2 * harris_step(d->breakpoint, end, count));
        task_spend(&d->task, 2 * (int64_t)(count - end));
        end = bring_forward(d->breakpoint, end, count, step, &slope);
    }
    return end;
}

int choose_entering(Dual *d, double excess, double *pivot) {
    double slope = fabs(excess), sign = excess > 0 ? 1 : -1, largest = 0;
    Breakpoint *point = d->breakpoint, best = {.j = -1};
    int count = gather(d, sign, slope);
    if (count > 8)
        count = narrow(d, count, slope);
    d->flips = 0;
    for (int first = 0, end; slope > 0 && first < count; first = end) {
        end = bring_forward(point, first, count, harris_step(point, first, count), &slope);
        task_spend(&d->task, 2 * (int64_t)(count - first));
        int top = first;
        for (int p = first + 1; p < end; p++)
            top = point[p].rate > point[top].rate ? p : top;
        largest = fmax(largest, point[top].rate);
        if (point[top].rate >= GOOD_ENOUGH * fmin(largest, 1))
            best = point[top], d->flips = first;
    }
    if (best.j >= 0) {
        int falls = d->freedom[best.j] == MAY_FALL;
        if (d->freedom[best.j] == (MAY_RISE | MAY_FALL))
            for (int p = 0; p < d->s.row.count; p++)
                falls |= d->s.row.index[p] == best.j && sign * d->s.row.value[p] < 0;
        *pivot = (falls ? -sign : sign) * best.rate;
    }
    return best.j;
}
