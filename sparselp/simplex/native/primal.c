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

static void reset_framework(Primal *primal) {
    for (int j = 0; j < primal->s->total; j++)
        primal->weight[j] = 1, primal->in_reference[j] = !is_basic(primal->s, j);
    spend_passes(primal->s, 1);
}

void primal_create(Primal *primal, Simplex *s, double tolerance) {
    *primal = (Primal){s, tolerance, TASK_NEW(s->task, double, s->total)};
    primal->candidates = TASK_NEW(s->task, int, s->total);
    primal->listed = TASK_ZEROS(s->task, char, s->total);
    primal->in_reference = TASK_NEW(s->task, char, s->total);
    sparse_create(s->task, &primal->projected, s->lu.most_slots);
    reset_framework(primal);
    primal->refreshed = s->task->work;
    primal_relist(primal);
}

void primal_destroy(Primal *primal) {
    Simplex *s = primal->s;
    s->cost = s->problem.cost, s->lower = s->problem.lower, s->upper = s->problem.upper;
    void *blocks[] = {primal->cost,   primal->lower,        primal->weight,          primal->candidates,
                      primal->listed, primal->in_reference, primal->projected.index, primal->projected.value};
    for (size_t b = 0; b < sizeof blocks / sizeof *blocks; b++)
        task_free(blocks[b]);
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

/* Put into `projected` the part of `column` that is in the reference framework. Returns the edge's true weight. */
static double project_edge(Primal *primal, int j) {
    const Sparse *column = &primal->s->column;
    primal->projected.count = 0;
    for (int p = 0; p < column->count; p++)
        if (primal->in_reference[column->index[p]])
            sparse_put(&primal->projected, column->index[p], column->value[p]);
    task_spend(primal->s->task, column->count);
    return fmax(primal->in_reference[j] + squared_norm(&primal->projected), LEAST_WEIGHT);
}

/* Each edge loses r times the entering one, where r = row / pivot. Devex takes the longer of the two (Harris). */
static void update_devex_weights(Primal *primal, int entering, double pivot) {
    const Sparse *row = &primal->s->row;
    double *weight = primal->weight, own = weight[entering] / (pivot * pivot);
    for (int p = 0; p < row->count; p++) {
        double gained = row->value[p] * row->value[p] * own;
        weight[row->index[p]] = gained > weight[row->index[p]] ? gained : weight[row->index[p]];
    }
    task_spend(primal->s->task, row->count);
}

/* The exact change. With v = B⁻ᵀ times the projected column, its
 * weight gains r² (the entering weight) − 2r aⱼᵀv (Forrest and Goldfarb). */
static void update_exact_weights(Primal *primal, int entering, double pivot) {
    Simplex *s = primal->s;
    const Sparse *v = &primal->projected;
    double *weight = primal->weight, *sums = s->sums, own = weight[entering];
    int64_t work = 2 * (int64_t)v->count;
    for (int p = 0; p < v->count; p++)
        sums[v->index[p]] = v->value[p];
    for (int p = 0; p < s->row.count; p++) {
        int j = s->row.index[p];
        double r = s->row.value[p] / pivot, product = 0;
        FOR_COLUMN(q, s->A, j)
            product += s->A.value[q] * sums[s->A.index[q]];
        double updated = weight[j] + r * (r * own - 2 * product);
        double least = LEAST_WEIGHT + primal->in_reference[j] + primal->in_reference[entering] * r * r;
        weight[j] = updated > least ? updated : least;
        work += 2 + length_of(s, j);
    }
    for (int p = 0; p < v->count; p++)
        sums[v->index[p]] = 0;
    task_spend(s->task, work);
}

/* z falls by a multiple of the pivot's row. */
static void update_dual(Primal *primal, int entering, int leaving, double pivot) {
    Simplex *s = primal->s;
    double step = s->z[entering] / pivot;
    for (int p = 0; p < s->row.count; p++) {
        s->z[s->row.index[p]] -= step * s->row.value[p];
        consider(primal, s->row.index[p]);
    }
    s->z[entering] = 0, s->z[leaving] = -step;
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

    int exact = primal->pivots >= DEVEX_PIVOTS;
    find_column(s, j);
    double estimate = primal->weight[j];
    primal->weight[j] = project_edge(primal, j);
    if (primal->weight[j] > (exact ? STEEPEST_EDGE_ERROR : DEVEX_ERROR) * estimate)
        return STEP_REPRICE;

    double target = s->z[j] < 0 ? s->upper[j] : s->lower[j];
    Move move = primal_ratio_test(s, target - s->x[j]);
    if (!isfinite(move.step))
        return STEP_RAY;
    int leaving = move.blocker;
    if (leaving >= 0) {
        if (exact)
            lu_solve_transposed(&s->lu, &primal->projected);
        find_row(s, leaving);
        if (!lu_replace(&s->lu, leaving, j, move.pivot))
            return STEP_REFUSED;
    }
    move_primal(s, j, move, target);
    if (leaving >= 0) {
        primal->weight[leaving] = fmax(primal->weight[j] / (move.pivot * move.pivot), LEAST_WEIGHT);
        (exact ? update_exact_weights : update_devex_weights)(primal, j, move.pivot);
        update_dual(primal, j, leaving, move.pivot);
    }
    s->stalls = fabs(move.step) <= FEASIBILITY_TOLERANCE ? s->stalls + 1 : 0;
    s->pivots++;
    if (++primal->pivots == DEVEX_PIVOTS)
        reset_framework(primal);
    return STEP_MADE;
}
