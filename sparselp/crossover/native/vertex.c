/* The point that belongs to a basis. */
#include "crossover.h"

void create_workspace(Crossover *s) {
    lu_create(s->task, &s->lu, s->A);
    sparse_create(s->task, &s->column, s->lu.most_slots);
    sparse_create(s->task, &s->inverse_row, s->lu.most_slots);
    s->blockers = TASK_NEW(s->task, int, s->total);
}

/* Scale a residual to unit size, so that the solve drops nothing of it. Returns its former size. */
static double normalise(Sparse *residual) {
    double size = 0;
    for (int p = 0; p < residual->count; p++)
        size = fabs(residual->value[p]) > size ? fabs(residual->value[p]) : size;
    for (int p = 0; p < residual->count; p++)
        residual->value[p] /= size;
    return size;
}

/* Restore [A −I]x = 0 by moving the basic variables. Called again, it is a step of iterative refinement. */
void fit_primal(Crossover *s) {
    long double *sums = TASK_ZEROS(s->task, long double, s->m);
    for (int j = 0; j < s->total; j++)
        if (s->x[j] != 0)
            FOR_COLUMN(p, s->A, j)
                sums[s->A.index[p]] -= (long double)s->A.value[p] * s->x[j];
    Sparse *change = &s->column;
    change->count = 0;
    for (int i = 0; i < s->m; i++)
        if ((double)sums[i] != 0)
            sparse_put(change, i, (double)sums[i]);
    task_free(sums);
    double size = normalise(change);
    lu_solve(&s->lu, change);
    for (int p = 0; p < change->count; p++)
        s->x[change->index[p]] += size * change->value[p];
}

/* Restore z = c − Aᵀy by moving y, with the basic variables' z as they are. Also a step of refinement. */
void fit_dual(Crossover *s) {
    double *y = s->z + s->n;
    Sparse *change = &s->column;
    change->count = 0;
    for (int k = 0; k < s->lu.slots; k++) {
        int j = s->lu.column[k];
        if (j < 0 || j >= s->n)
            continue;
        long double residual = (long double)s->cost[j] - s->z[j];
        FOR_COLUMN(p, s->A, j)
            residual -= (long double)s->A.value[p] * y[s->A.index[p]];
        if ((double)residual != 0)
            sparse_put(change, j, (double)residual);
    }
    double size = normalise(change);
    lu_solve_transposed(&s->lu, change);
    for (int p = 0; p < change->count; p++)
        if (!is_basic(s, s->n + change->index[p]))
            y[change->index[p]] += size * change->value[p];
    for (int j = 0; j < s->n; j++)
        if (!is_basic(s, j))
            s->z[j] = reduced_cost(s, j);
    task_spend(s->task, s->A.start[s->n]);
}

void settle_on_vertex(Crossover *s) {
    for (int j = 0; j < s->total; j++) {
        s->x[j] = is_basic(s, j) ? 0 : resting_place(s, j);
        s->z[j] = 0;
    }
    for (int pass = 0; pass < 2; pass++) { /* the second is a step of iterative refinement */
        fit_primal(s);
        fit_dual(s);
    }
}

void report_vertex(Crossover *s) {
    Job *job = s->job;
    job->optimal = is_optimal(s);
    for (int j = 0; j < s->total; j++) {
        double x = s->x[j];
        if (is_basic(s, j))
            job->status[j] = BASIC;
        else if (s->lower[j] == s->upper[j])
            job->status[j] = s->z[j] >= 0 ? AT_LOWER : AT_UPPER;
        else
            job->status[j] = x == s->lower[j] ? AT_LOWER : x == s->upper[j] ? AT_UPPER : AT_ZERO;
    }
}
