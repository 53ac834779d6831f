/* The pushes. A primal one moves x along the null space of the equations and a dual one moves y; each goes on
 * until its superbasic is gone, or until another variable blocks it and takes its place. */
#include <float.h>
#include <string.h>

#include "crossover.h"

#define SMALLEST_PIVOT 1e-7 /* a smaller entry of the tableau blocks nothing */
#define GOOD_PIVOT 1e-3     /* for a smaller one, the opposite direction is tried too */
#define NOISE 1e-13

typedef struct {
    int blocker; /* −1 if the push goes all the way */
    double pivot, step;
} Move;

/* How far basic xₖ may go when it falls at the given rate. */
static inline double primal_room(const Crossover *s, int k, double rate) {
    return rate > 0 ? s->x[k] - s->lower[k] : s->upper[k] - s->x[k];
}

/* How far nonbasic zₖ may go when it falls at the given rate. */
static inline double dual_room(const Crossover *s, int k, double rate) {
    double x = s->x[k], lower = s->lower[k], upper = s->upper[k], room = rate > 0 ? s->z[k] : -s->z[k];
    if ((rate > 0 ? x >= upper : x <= lower) || lower == upper) /* its bound admits that sign */
        return INFINITY;
    if (room < -FEASIBLE && lower < x && x < upper && isfinite(rate > 0 ? upper : lower)) /* it is in doubt */
        return INFINITY;
    return room;
}

/* Harris's test for values that change by −step × rates, where the step is at most `full`: of the variables
 * that block before any is more than SLACK past its limit, the one with the largest pivot. */
static inline Move ratio_test(Crossover *s, const Sparse *rates, double full, int dual) {
    double (*room_of)(const Crossover *, int, double) = dual ? dual_room : primal_room;
    double sign = full > 0 ? 1 : -1, limit = fabs(full);
    int count = 0;
    for (int p = 0; p < rates->count; p++) {
        int k = rates->index[p];
        double rate = sign * rates->value[p], size = fabs(rate);
        /* Most are too far from any limit, whichever way they move. */
        if ((dual ? fabs(s->z[k]) : clearance(s, k)) >= limit * size || size < SMALLEST_PIVOT)
            continue;
        double room = room_of(s, k, rate);
        room = room < -SLACK ? 0 : room;
        if (room >= limit * size)
            continue;
        s->blockers[count++] = p;
        double relaxed = room + SLACK > 0.1 * SLACK ? room + SLACK : 0.1 * SLACK;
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

/* The objective's rate of change as xⱼ rises, or 0 if that is noise. */
static double slope(const Crossover *s, int j) {
    if (s->job->has_duals)
        return fabs(s->z[j]) > SLACK ? s->z[j] : 0;
    double rate = s->cost[j], size = fabs(rate);
    for (int p = 0; p < s->column.count; p++) {
        double term = s->cost[s->column.index[p]] * s->column.value[p];
        rate -= term;
        size += fabs(term);
    }
    return fabs(rate) > 1e-12 * size ? rate : 0;
}

static inline int is_sound(Move move) {
    return move.blocker < 0 ? isfinite(move.step) : fabs(move.pivot) >= GOOD_PIVOT;
}

/* Downhill if the objective cares; otherwise to the nearer bound, unless the other way has a better pivot. */
static Move choose_primal_move(Crossover *s, int j, double *target) {
    double downhill = -slope(s, j);
    if (downhill != 0 && clearance(s, j) >= 0) {
        *target = downhill > 0 ? s->upper[j] : s->lower[j];
        Move move = ratio_test(s, &s->column, *target - s->x[j], 0);
        if (isfinite(move.step))
            return move;
    }
    *target = resting_place(s, j);
    Move move = ratio_test(s, &s->column, *target - s->x[j], 0);
    if (is_sound(move) || clearance(s, j) < 0)
        return move;
    double far_end = *target < s->x[j] ? s->upper[j] : s->lower[j];
    Move other = ratio_test(s, &s->column, far_end - s->x[j], 0);
    if (!is_sound(other) && fabs(other.pivot) <= fabs(move.pivot))
        return move;
    *target = far_end;
    return other;
}

/* Returns 0 if the factor had to be refreshed first. */
static int push_primal(Crossover *s, int j) {
    double target;
    lu_column(&s->lu, j, &s->column);
    Move move = choose_primal_move(s, j, &target);
    int k = move.blocker;
    if (k >= 0 && !lu_replace(&s->lu, k, j, move.pivot))
        return 0;
    if (move.step != 0)
        for (int p = 0; p < s->column.count; p++)
            s->x[s->column.index[p]] -= move.step * s->column.value[p];
    s->x[j] = k < 0 ? target : s->x[j] + move.step;
    if (k >= 0 && clearance(s, k) > -FEASIBLE)
        s->x[k] = resting_place(s, k);
    if (k >= 0 && fabs(s->z[j]) <= SLACK)
        s->z[j] = 0;
    task_spend(s->task, 2 * s->column.count);
    return 1;
}

static void gather_rows(Crossover *s) {
    lines_create(s->task, &s->rows, s->m, s->A.start[s->total], 1);
    for (int p = 0; p < s->A.start[s->total]; p++)
        s->rows.line[s->A.index[p]].length++;
    for (int i = 0; i < s->m; i++)
        lines_open(s->task, &s->rows, i, s->rows.line[i].length);
    for (int j = 0; j < s->total; j++)
        FOR_COLUMN(p, s->A, j)
            lines_put(&s->rows, s->A.index[p], j, s->A.value[p]);
    s->sums = TASK_ZEROS(s->task, double, s->total);
    sparse_create(s->task, &s->row, s->total + 1);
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

/* The nonbasic part of the tableau's row for basic variable j. */
static void find_row(Crossover *s, int j) {
    int entries = 0, length = 0;
    lu_inverse_row(&s->lu, j, &s->inverse_row);
    for (int q = 0; q < s->inverse_row.count; q++)
        entries += s->rows.line[s->inverse_row.index[q]].length;
    int sparse = entries < s->total / 2, count = s->total;
    if (sparse)
        count = add_rows(s, 1);
    else
        add_rows(s, 0);
    int *index = s->row.index;
    double *value = s->row.value, *sums = s->sums;
    for (int q = 0; q < count; q++) {
        int k = sparse ? index[q] : q;
        index[length] = k;
        value[length] = sums[k];
        length += (fabs(sums[k]) > NOISE) & !is_basic(s, k);
        sums[k] = 0;
    }
    s->row.count = length;
    task_spend(s->task, (int64_t)entries + count + 2 * (int64_t)length);
}

/* As zⱼ changes by −step, each nonbasic zₖ changes by −step × the row's entry. zⱼ goes to zero, unless xⱼ has
 * passed its bound and should leave the basis, or is at that bound and the other way has a better pivot. */
static Move choose_dual_move(Crossover *s, int j) {
    double z = s->z[j], outside = s->x[j] < s->lower[j] ? 1 : -1;
    if (clearance(s, j) < -FEASIBLE && outside * z > 0) {
        Move move = ratio_test(s, &s->row, -outside * INFINITY, 1);
        if (is_sound(move))
            return move;
    }
    Move move = ratio_test(s, &s->row, z, 1);
    if (is_sound(move) || !(fabs(s->x[j] - (z > 0 ? s->lower[j] : s->upper[j])) <= FEASIBLE))
        return move;
    Move other = ratio_test(s, &s->row, -z * INFINITY, 1);
    return fabs(other.pivot) > fabs(move.pivot) ? other : move;
}

static int push_dual(Crossover *s, int j) {
    if (!s->sums)
        gather_rows(s);
    find_row(s, j);
    Move move = choose_dual_move(s, j);
    int k = move.blocker;
    if (k >= 0 && !lu_replace(&s->lu, j, k, move.pivot))
        return 0;
    if (move.step != 0)
        for (int p = 0; p < s->row.count; p++)
            s->z[s->row.index[p]] -= move.step * s->row.value[p];
    s->z[j] = k < 0 ? 0 : s->z[j] - move.step;
    if (k >= 0 && fabs(s->z[k]) < FEASIBLE)
        s->z[k] = 0;
    if (k >= 0 && fabs(clearance(s, j)) < SLACK)
        s->x[j] = resting_place(s, j);
    return 1;
}

int push(Crossover *s, int j) {
    for (int attempt = 0; attempt < 2; attempt++)
        if (is_basic(s, j) ? push_dual(s, j) : push_primal(s, j)) {
            s->job->pushes++;
            return 1;
        }
    return 0;
}
