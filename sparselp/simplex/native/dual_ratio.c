/* The bound-flipping ratio test. The step passes the breakpoints of boxed variables while the dual
 * objective rises. They are taken in Harris's groups, within each of which the largest pivot may be chosen. */
#include "dual.h"

/* List the breakpoints that lie before any that surely ends the step. The reduced costs fall by step × sign × row. */
static int gather(Dual *d, double sign, double slope) {
    const Sparse *row = &d->s->row;
    const double *z = d->s->z;
    double limit = 1e100, slack = d->dual_tolerance;
    int count = 0;
    for (int p = 0; p < row->count; p++) {
        int j = row->index[p];
        double signed_rate = sign * row->value[p], rate = fabs(signed_rate), room = copysign(1, signed_rate) * z[j];
        if (!((room <= limit * rate) & (d->freedom[j] >> (signed_rate < 0)) & (rate > DUAL_PIVOT_TOLERANCE)))
            continue;
        double loss = rate * (d->s->upper[j] - d->s->lower[j]);
        room = room > -0.9 * slack ? room : -0.9 * slack;
        d->breakpoint[count++] = (Breakpoint){room, rate, loss, j};
        if (loss >= slope && room + slack < limit * rate)
            limit = (room + slack) / rate;
    }
    task_spend(d->s->task, 2 * (int64_t)row->count + 4 * (int64_t)count);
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
static inline double harris_step(const Breakpoint *point, int first, int count, double slack) {
    double step = INFINITY;
    for (int p = first; p < count; p++)
        if (point[p].room + slack < step * point[p].rate)
            step = (point[p].room + slack) / point[p].rate;
    return step;
}

/* Bisect, until few are left between those that the step surely passes and those that it cannot reach. */
static void narrow(Dual *d, int *first, int *count, double *slope) {
    for (int stalls = 0; *count - *first > FEW_BREAKPOINTS && stalls < 3;) {
        const Breakpoint *trial = d->breakpoint + *first + (*count - *first) * (stalls + 1) / 4;
        double left = *slope;
        double step = (trial->room + d->dual_tolerance) / trial->rate;
        int end = bring_forward(d->breakpoint, *first, *count, step, &left);
        task_spend(d->s->task, 2 * (int64_t)(*count - *first));
        if (end == *count)
            stalls++;
        else if (left > 0)
            *first = end, *slope = left;
        else
            *count = end;
    }
}

/* Of the first `count`, the last with a pivot of this size. Those before it are to be flipped. */
static Breakpoint step_back(Dual *d, int count, double least) {
    Breakpoint *point = d->breakpoint, best = {-INFINITY, 1, 0, -1};
    for (int p = 0; p < count; p++)
        if (point[p].rate >= least && point[p].room * best.rate > best.room * point[p].rate)
            best = point[p];
    for (int p = 0; p < count; p++)
        if (point[p].room * best.rate < best.room * point[p].rate)
            point[d->flips++] = point[p];
    return best;
}

/* The entry of the row, of which a breakpoint keeps only the size. */
static double pivot_of(const Dual *d, Breakpoint point, double sign) {
    if (d->freedom[point.j] != (MAY_RISE | MAY_FALL))
        return (d->freedom[point.j] == MAY_FALL ? -sign : sign) * point.rate;
    int p = 0;
    while (d->s->row.index[p] != point.j)
        p++;
    return d->s->row.value[p];
}

int choose_entering(Dual *d, double excess, double *pivot) {
    double slope = fabs(excess), sign = excess > 0 ? 1 : -1, largest = 0;
    Breakpoint *point = d->breakpoint, best = {.j = -1};
    int count = gather(d, sign, slope), passed = 0;
    narrow(d, &passed, &count, &slope);
    for (int p = 0; p < passed; p++)
        largest = point[p].rate > largest ? point[p].rate : largest;
    d->flips = 0;
    for (int first = passed, end; slope > 0 && first < count; first = end) {
        end = bring_forward(point, first, count, harris_step(point, first, count, d->dual_tolerance), &slope);
        task_spend(d->s->task, 2 * (int64_t)(count - first));
        int top = first;
        for (int p = first + 1; p < end; p++)
            top = point[p].rate > point[top].rate ? p : top;
        largest = fmax(largest, point[top].rate);
        if (point[top].rate >= ACCEPTABLE_PIVOT * fmin(largest, 1))
            best = point[top], d->flips = first;
    }
    if (best.j < 0)
        best = step_back(d, passed, ACCEPTABLE_PIVOT * fmin(largest, 1));
    if (best.j >= 0)
        *pivot = pivot_of(d, best, sign);
    return best.j;
}
