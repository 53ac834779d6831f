#include "primal.h"

static inline double infeasibility(const Primal *primal, int j) {
    double error = wrong_sign(primal->s, j);
    return error > primal->tolerance && !is_basic(primal->s, j) ? error : 0;
}

/* To be called for a variable whose reduced cost has changed. */
static inline void consider(Primal *primal, int j) {
    if (!primal->listed[j] && infeasibility(primal, j) > 0) {
        primal->listed[j] = 1;
        primal->candidates[primal->count++] = j;
    }
}

void primal_relist(Primal *primal) {
    for (int j = 0; j < primal->s->total; j++)
        consider(primal, j);
    spend_passes(primal->s, 1);
    price_movable(primal->s);
}

void primal_create(Primal *primal, Simplex *s, double tolerance) {
    *primal = (Primal){s, tolerance, TASK_NEW(s->task, double, s->total)};
    primal->candidates = TASK_NEW(s->task, int, s->total);
    primal->listed = TASK_ZEROS(s->task, char, s->total);
    for (int j = 0; j < s->total; j++)
        primal->weight[j] = 1;
    primal->refreshed = s->task->work;
    primal_relist(primal);
}

void primal_destroy(Primal *primal) {
    Simplex *s = primal->s;
    s->cost = s->problem.cost, s->lower = s->problem.lower, s->upper = s->problem.upper;
    task_free(primal->cost);
    task_free(primal->lower);
    task_free(primal->weight);
    task_free(primal->candidates);
    task_free(primal->listed);
}

/* The greatest zⱼ² / weight, or −1. */
static int choose_entering(Primal *primal) {
    int best = -1, kept = 0;
    double steepest = 0;
    for (int p = 0; p < primal->count; p++) {
        int j = primal->candidates[p];
        double error = infeasibility(primal, j);
        primal->candidates[kept] = j;
        kept += primal->listed[j] = error > 0;
        if (error * error > steepest * primal->weight[j])
            steepest = error * error / primal->weight[j], best = j;
    }
    task_spend(primal->s->task, 2 * (int64_t)primal->count);
    primal->count = kept;
    return best;
}

/* z falls by a multiple of the pivot's row, and each edge gains a multiple of the entering one (Devex). */
static void update_dual(Primal *primal, int entering, int leaving, double pivot) {
    Simplex *s = primal->s;
    double *weight = primal->weight, own = weight[entering] / (pivot * pivot), step = s->z[entering] / pivot;
    for (int p = 0; p < s->row.count; p++) {
        int j = s->row.index[p];
        double rate = s->row.value[p], gained = rate * rate * own;
        s->z[j] -= step * rate;
        weight[j] = gained > weight[j] ? gained : weight[j];
        consider(primal, j);
    }
    s->z[entering] = 0, s->z[leaving] = -step, weight[leaving] = own;
    if (primal->violated && primal->cost[leaving] != 0)
        primal_reinstate(primal, leaving);
    consider(primal, leaving);
    set_priced(s, entering, 0);
    set_priced(s, leaving, !is_fixed(s, leaving));
    task_spend(s->task, 200 + 2 * (int64_t)s->row.count);
}

Step primal_iterate(Primal *primal) {
    Simplex *s = primal->s;
    int j = primal->entering = choose_entering(primal);
    if (j < 0)
        return STEP_OPTIMAL;

    find_column(s, j);
    double estimate = primal->weight[j];
    primal->weight[j] = 1 + squared_norm(&s->column);
    if (primal->weight[j] > DEVEX_ERROR * estimate)
        return STEP_REPRICE;

    double target = s->z[j] < 0 ? s->upper[j] : s->lower[j];
    Move move = primal_ratio_test(s, target - s->x[j]);
    if (!isfinite(move.step))
        return STEP_RAY;
    int leaving = move.blocker;
    if (leaving >= 0) {
        find_row(s, leaving);
        if (!lu_replace(&s->lu, leaving, j, move.pivot))
            return STEP_REFUSED;
    }
    move_primal(s, j, move, target);
    if (leaving >= 0)
        update_dual(primal, j, leaving, move.pivot);
    s->stalls = fabs(move.step) <= FEASIBILITY_TOLERANCE ? s->stalls + 1 : 0;
    s->pivots++;
    return STEP_MADE;
}
