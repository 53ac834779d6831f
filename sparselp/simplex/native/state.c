/* A basis, and the point that belongs to it. */
#include <string.h>

#include "simplex.h"

void simplex_create(Simplex *s, Task *task, Problem problem) {
    int m = problem.A.rows, n = problem.A.columns, total = n + m;
    *s = (Simplex){task, problem, m, n, total, .cost = problem.cost, .lower = problem.lower, .upper = problem.upper,
                   .x = problem.x, .z = problem.z, .harris_tolerance = HARRIS_TOLERANCE};
    s->A = with_logicals(task, problem.A);
    lu_create(task, &s->lu, s->A);
    sparse_create(task, &s->column, s->lu.most_slots);
    sparse_create(task, &s->inverse_row, s->lu.most_slots);
    sparse_create(task, &s->row, total + 1);
    s->sums = TASK_ZEROS(task, double, total);
    s->touched = TASK_ZEROS(task, uint64_t, total / 64 + 1);
    s->list = TASK_NEW(task, int, total);
    task_spend(task, 2 * (int64_t)s->A.start[total] + 10 * (int64_t)total + 30 * (int64_t)m); /* fresh pages */
}

int load_basis(Simplex *s) {
    int count = 0;
    for (int j = 0; j < s->total; j++)
        if (s->problem.status[j] == BASIC)
            s->list[count++] = j;
    lu_restore(&s->lu, s->list, count);
    return count == s->m && !s->lu.completed;
}

void store_basis(Simplex *s) {
    for (int j = 0; j < s->total; j++) {
        signed char *status = s->problem.status + j;
        if (is_basic(s, j))
            *status = BASIC;
        else if (is_fixed(s, j))
            *status = s->z[j] >= 0 ? AT_LOWER : AT_UPPER;
        else
            *status = s->x[j] == s->lower[j] ? AT_LOWER : s->x[j] == s->upper[j] ? AT_UPPER : AT_ZERO;
    }
    spend_passes(s, 1);
}

/* Scale a small residual up to unit size, so that the solve drops nothing of it. Returns the divisor. */
static double magnify(Sparse *residual) {
    double size = 0;
    for (int p = 0; p < residual->count; p++)
        size = fabs(residual->value[p]) > size ? fabs(residual->value[p]) : size;
    size = fmin(size, 1);
    for (int p = 0; p < residual->count; p++)
        residual->value[p] /= size;
    return size;
}

void fit_primal(Simplex *s) {
    long double *sums = TASK_ZEROS(s->task, long double, s->m);
    int64_t work = s->total + 4 * (int64_t)s->m;
    for (int j = 0; j < s->total; j++) {
        if (s->x[j] == 0)
            continue;
        FOR_COLUMN(p, s->A, j)
            sums[s->A.index[p]] -= (long double)s->A.value[p] * s->x[j];
        work += 4 + 2 * length_of(s, j);
    }
    Sparse *change = &s->column;
    change->count = 0;
    for (int i = 0; i < s->m; i++)
        if ((double)sums[i] != 0)
            sparse_put(change, i, (double)sums[i]);
    task_free(sums);
    double size = magnify(change);
    lu_solve(&s->lu, change);
    for (int p = 0; p < change->count; p++)
        s->x[change->index[p]] += size * change->value[p];
    task_spend(s->task, work);
}

void fit_dual(Simplex *s) {
    double *y = s->z + s->n;
    for (int i = 0; i < s->m; i++) /* a logical has a cost only where the dual method has shifted it */
        y[i] -= s->cost[s->n + i];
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
    double size = magnify(change);
    lu_solve_transposed(&s->lu, change);
    for (int p = 0; p < change->count; p++)
        if (!is_basic(s, s->n + change->index[p]))
            y[change->index[p]] += size * change->value[p];
    for (int j = 0; j < s->n; j++)
        if (!is_basic(s, j))
            s->z[j] = reduced_cost(s, j);
    for (int i = 0; i < s->m; i++)
        y[i] += s->cost[s->n + i];
    task_spend(s->task, s->A.start[s->n] + 2 * (int64_t)s->total + 4 * (int64_t)s->m);
}

void solve_for_x(Simplex *s, int passes) {
    for (int k = 0; k < s->lu.slots; k++)
        if (s->lu.column[k] >= 0)
            s->x[s->lu.column[k]] = 0;
    while (passes--)
        fit_primal(s);
}

void solve_for_z(Simplex *s, int passes) {
    memset(s->z, 0, s->total * sizeof(double));
    while (passes--)
        fit_dual(s);
}

void compute_basic_solution(Simplex *s) {
    for (int j = 0; j < s->total; j++)
        s->x[j] = nearer_bound(s, j);
    spend_passes(s, 1);
    solve_for_x(s, 2);
    solve_for_z(s, 2);
}

static inline double worse(double worst, double error) {
    return error <= worst ? worst : error == error ? error : INFINITY;
}

double primal_infeasibility(const Simplex *s) {
    double worst = 0;
    for (int j = 0; j < s->total; j++)
        worst = worse(worst, -clearance(s, j));
    spend_passes(s, 1);
    return worst;
}

double dual_infeasibility(const Simplex *s) {
    double worst = 0;
    for (int j = 0; j < s->total; j++)
        worst = worse(worst, wrong_sign(s, j));
    spend_passes(s, 1);
    return worst;
}

int is_optimal(const Simplex *s) {
    return primal_infeasibility(s) <= FEASIBILITY_TOLERANCE && dual_infeasibility(s) <= FEASIBILITY_TOLERANCE;
}
