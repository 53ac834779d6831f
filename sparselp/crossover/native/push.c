/* The pushes. A primal one moves x along the null space of the equations and a dual one moves y; each goes on
 * until its superbasic is gone, or until another variable blocks it and takes its place. */
#include "crossover.h"

/* A small pivot spoils the basis, and a long step the digits of the point. Below 1, a move does neither. */
static inline double harm(Move move) {
    double by_step = fabs(move.step) / LONG_STEP, by_pivot = move.blocker < 0 ? 0 : GOOD_PIVOT / fabs(move.pivot);
    return by_step > by_pivot ? by_step : by_pivot;
}

/* The objective's rate of change as xⱼ rises, or 0 if that is noise. */
static double slope_of(const Simplex *s, int j) {
    double rate = s->cost[j], size = fabs(rate);
    for (int p = 0; p < s->column.count; p++) {
        double term = s->cost[s->column.index[p]] * s->column.value[p];
        rate -= term;
        size += fabs(term);
    }
    return fabs(rate) > 1e-12 * size ? rate : 0;
}

/* Downhill if the objective cares; otherwise to the nearer bound, unless the other way does less harm. */
static Move choose_primal_move(Simplex *s, int j, double slope, double *target) {
    if (slope != 0 && clearance(s, j) >= 0) {
        *target = slope < 0 ? s->upper[j] : s->lower[j];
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
    *target = nearer_bound(s, j);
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

int push_primal(Simplex *s, int j, int downhill) {
    double target = 0;
    find_column(s, j);
    Move move = choose_primal_move(s, j, downhill ? slope_of(s, j) : 0, &target);
    if (move.blocker >= 0 && !lu_replace(&s->lu, move.blocker, j, move.pivot))
        return 0;
    move_primal(s, j, move, target);
    s->pivots++;
    task_spend(s->task, 100);
    return 1;
}

/* zⱼ goes to zero, unless xⱼ's bound admits a step the other way and that does less harm. */
static Move choose_dual_move(Simplex *s, int j) {
    double z = s->z[j], bound = z > 0 ? s->lower[j] : s->upper[j];
    Move move = dual_ratio_test(s, z);
    if (harm(move) <= 1 || !(fabs(s->x[j] - bound) <= FEASIBILITY_TOLERANCE))
        return move;
    Move other = dual_ratio_test(s, -z * INFINITY);
    return harm(other) < harm(move) ? other : move;
}

int push_dual(Simplex *s, int j) {
    find_row(s, j);
    Move move = choose_dual_move(s, j);
    int k = move.blocker;
    if (k >= 0 && !lu_replace(&s->lu, j, k, move.pivot))
        return 0;
    subtract(s->z, move.step, &s->row);
    s->z[j] = k < 0 ? 0 : s->z[j] - move.step;
    if (k >= 0)
        s->z[k] = 0, s->x[j] = nearer_bound(s, j);
    s->pivots++;
    task_spend(s->task, 100);
    return 1;
}
