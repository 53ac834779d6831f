/* The pushes. A primal one moves x along the null space of the equations and a dual one moves y; each goes on
 * until its superbasic is gone, or until another variable blocks it and takes its place. */
#include "push.h"

#define DETOUR 10 /* the longest step away from zero that a sparser basis is worth; costs are near 1 */

/* The objective's rate of change as xⱼ rises, or 0 if that is noise. On the optimal face it is 0. */
static double slope(const Crossover *s, int j) {
    if (s->job->has_duals)
        return 0;
    double rate = s->cost[j], size = fabs(rate);
    for (int p = 0; p < s->column.count; p++) {
        double term = s->cost[s->column.index[p]] * s->column.value[p];
        rate -= term;
        size += fabs(term);
    }
    return fabs(rate) > 1e-12 * size ? rate : 0;
}

/* Downhill if the objective cares; otherwise to the nearer bound, unless the other way does less harm. */
Move choose_primal_move(Crossover *s, int j, double *target) {
    double downhill = -slope(s, j);
    if (downhill != 0 && clearance(s, j) >= 0) {
        *target = downhill > 0 ? s->upper[j] : s->lower[j];
        Move move = primal_ratio_test(s, *target - s->x[j]);
        if (isfinite(move.step))
            return move;
    }
    if (is_free(s, j)) { /* at a vertex it is basic, unless the feasible set holds a whole line */
        Move up = primal_ratio_test(s, INFINITY), down = primal_ratio_test(s, -INFINITY);
        Move move = harm(up) <= harm(down) ? up : down;
        if (harm(move) <= 1)
            return move;
    }
    *target = resting_place(s, j);
    Move move = primal_ratio_test(s, *target - s->x[j]);
    if (harm(move) <= 1 || clearance(s, j) < 0)
        return move;
    double far_end = *target < s->x[j] ? s->upper[j] : s->lower[j];
    Move other = primal_ratio_test(s, far_end - s->x[j]);
    if (harm(other) >= harm(move))
        return move;
    *target = far_end;
    return other;
}

void move_primal(Crossover *s, int j, Move move, double target) {
    int k = move.blocker;
    subtract(s->x, move.step, &s->column);
    s->x[j] = k < 0 ? target : s->x[j] + move.step;
    if (k >= 0)
        s->x[k] = resting_place(s, k);
    task_spend(s->task, 2 * s->column.count);
}

/* Returns 0 if the factor had to be refreshed first. */
static int push_primal(Crossover *s, int j) {
    double target = 0;
    lu_column(&s->lu, j, &s->column);
    Move move = choose_primal_move(s, j, &target);
    if (move.blocker >= 0 && !lu_replace(&s->lu, move.blocker, j, move.pivot))
        return 0;
    move_primal(s, j, move, target);
    return 1;
}

/* zⱼ goes to zero, unless the other way does less harm, or brings a shorter column into the basis. */
Move choose_dual_move(Crossover *s, int j) {
    double z = s->z[j];
    Move move = dual_ratio_test(s, z);
    int length = move.blocker < 0 ? 0 : length_of(s, move.blocker), is_harmless = harm(move) <= 1;
    if ((is_harmless && length <= 1) || !(fabs(s->x[j] - (z > 0 ? s->lower[j] : s->upper[j])) <= FEASIBLE))
        return move;
    Move other = dual_ratio_test(s, -z * INFINITY);
    if (!is_harmless)
        return harm(other) < harm(move) ? other : move;
    return fabs(other.step) <= DETOUR && harm(other) <= 1 && length_of(s, other.blocker) < length ? other : move;
}

void move_dual(Crossover *s, int j, Move move) {
    int k = move.blocker;
    subtract(s->z, move.step, &s->row);
    s->z[j] = k < 0 ? 0 : s->z[j] - move.step;
    if (k >= 0) {
        s->z[s->entered = k] = 0;
        s->x[j] = resting_place(s, j);
    }
}

static int push_dual(Crossover *s, int j) {
    find_row(s, j);
    Move move = choose_dual_move(s, j);
    if (move.blocker >= 0 && !lu_replace(&s->lu, j, move.blocker, move.pivot))
        return 0;
    move_dual(s, j, move);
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

/* The tableau's row of a dependent equation is zero, so nothing can block its push. One solve with a random
 * blend of the columns finds all such rows. */
void release_dependent_rows(Crossover *s) {
    double *sums = TASK_ZEROS(s->task, double, s->m);
    uint32_t state = 1;
    for (int j = 0; j < s->total; j++) {
        if (is_basic(s, j) || s->lower[j] == s->upper[j])
            continue;
        state = state * 1664525 + 1013904223;
        FOR_COLUMN(p, s->A, j)
            sums[s->A.index[p]] += (1 + state * 0x1p-32) * s->A.value[p];
    }
    solve_dense(s, sums);
    const Sparse *blend = &s->column;
    for (int p = 0; p < blend->count; p++)
        if (blend->index[p] >= s->n)
            sums[blend->index[p] - s->n] = blend->value[p];
    for (int i = 0, j = s->n; i < s->m; i++, j++)
        if (is_basic(s, j) && fabs(sums[i]) < FEASIBLE)
            s->z[j] = 0;
    s->job->pushes++;
    task_free(sums);
}
