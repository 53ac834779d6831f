/* The guess at the optimal face, the basis that spans it, and the projection of the point onto it. */
#include <string.h>

#include "crossover.h"

static void price(Crossover *s) {
    const double *y = s->z + s->n;
    for (int j = 0; j < s->n; j++) {
        double z = s->cost[j];
        FOR_COLUMN(p, s->A, j)
            z -= s->A.value[p] * y[s->A.index[p]];
        s->z[j] = z;
    }
    task_spend(s->task, s->A.start[s->n]);
}

/* Make the point complementary: of a variable's distance from a bound and that bound's multiplier, the smaller
 * becomes zero. The equations are left for fit_primal and fit_dual to restore. */
void purify(Crossover *s) {
    double *x = s->x, *z = s->z;
    memset(x + s->n, 0, s->m * sizeof(double));
    for (int j = 0; j < s->n; j++)
        FOR_COLUMN(p, s->A, j)
            x[s->n + s->A.index[p]] += s->A.value[p] * x[j];
    if (s->job->has_duals)
        price(s);
    for (int j = 0; j < s->total; j++) {
        if (s->lower[j] == s->upper[j] || z[j] > 100 * fmax(x[j] - s->lower[j], 0)) {
            x[j] = s->lower[j];
        } else if (-z[j] > 100 * fmax(s->upper[j] - x[j], 0)) {
            x[j] = s->upper[j];
        } else {
            if (fabs(z[j]) * 100 < (z[j] > 0 ? x[j] - s->lower[j] : s->upper[j] - x[j]))
                z[j] = 0;
            if (clearance(s, j) < 1e-11)
                x[j] = resting_place(s, j);
        }
    }
}

/* A basis with as many as possible of the variables between their bounds, those far from a bound first. */
void choose_basis(Crossover *s) {
    int *candidates = TASK_NEW(s->task, int, s->total), count = 0;
    double *weights = TASK_NEW(s->task, double, s->total);
    for (int j = 0; j < s->total; j++) {
        double room = clearance(s, j);
        if (room > 0) {
            candidates[count] = j;
            weights[count++] = isinf(room) ? 10 * pow(1, 1) : pow(fmin(room, 1), 1);
        }
    }
    lu_select(&s->lu, candidates, weights, count);
    task_free(candidates);
    task_free(weights);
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
    for (int j = 0; j < s->n; j++) {
        if (is_basic(s, j))
            continue;
        double z = s->cost[j];
        FOR_COLUMN(p, s->A, j)
            z -= s->A.value[p] * y[s->A.index[p]];
        s->z[j] = z;
    }
    task_spend(s->task, s->A.start[s->n]);
}
