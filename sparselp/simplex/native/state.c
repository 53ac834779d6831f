/* A basis, and the point that belongs to it. */
#include <string.h>

#include "simplex.h"
#include "sparselp/platform/native/wide.h"

void simplex_create(Simplex *s, Task *task, Problem problem) {
    int m = problem.A.rows, n = problem.A.columns, total = n + m;
    *s = (Simplex){task, problem, m, n, total, .cost = problem.cost, .lower = problem.lower, .upper = problem.upper,
                   .x = problem.x, .z = problem.z, .primal_tolerance = FEASIBILITY_TOLERANCE,
                   .harris_tolerance = HARRIS_TOLERANCE};
    s->A = with_logicals(task, problem.A);
    lu_create(task, &s->lu, s->A);
    sparse_create(task, &s->column, s->lu.most_slots);
    sparse_create(task, &s->inverse_row, s->lu.most_slots);
    sparse_create(task, &s->row, total + 1);
    s->residual = TASK_NEW(task, Precise, m);
    s->sums = TASK_ZEROS(task, double, total);
    s->touched = marks_create(task, total);
    s->list = TASK_NEW(task, int, total);
    task_spend(task, 2 * (int64_t)s->A.start[total] + 10 * (int64_t)total + 30 * (int64_t)m); /* fresh pages */
}

int load_basis(Simplex *s) {
    int count = 0, known = 0;
    for (int j = 0; j < s->total; j++) {
        s->list[count] = j;
        count += s->problem.status[j] == BASIC;
        known += (s->problem.status[j] == BASIC) & is_basic(s, j);
    }
    if (count == s->m && known == count)
        return 1;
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

/* Put −[A −I]x into `column`. */
WIDE_FUSED static void find_primal_residual(Simplex *s) {
    Precise *sums = memset(s->residual, 0, s->m * sizeof(Precise));
    int64_t work = s->total + 4 * (int64_t)s->m;
    for (int j = 0; j < s->total; j++) {
        if (s->x[j] == 0)
            continue;
        FOR_COLUMN(p, s->A, j)
            precise_add_product(sums + s->A.index[p], s->A.value[p], -s->x[j]);
        work += 4 + 2 * length_of(s, j);
    }
    s->column.count = 0;
    for (int i = 0; i < s->m; i++)
        if (precise_value(sums[i]) != 0)
            sparse_put(&s->column, i, precise_value(sums[i]));
    task_spend(s->task, work);
}

void fit_primal(Simplex *s) {
    Sparse *change = &s->column;
    find_primal_residual(s);
    double size = magnify(change);
    lu_solve(&s->lu, change);
    for (int p = 0; p < change->count; p++)
        s->x[change->index[p]] += size * change->value[p];
}

/* Put c − Aᵀy − z of the basic columns into `column`. */
WIDE_FUSED static void find_dual_residual(Simplex *s, const double *y) {
    int64_t work = 4 * (int64_t)s->m;
    s->column.count = 0;
    for (int k = 0; k < s->lu.slots; k++) {
        int j = s->lu.column[k];
        if (j < 0 || j >= s->n)
            continue;
        Precise sum = {s->cost[j], 0};
        precise_add(&sum, -s->z[j]);
        FOR_COLUMN(p, s->A, j)
            precise_add_product(&sum, s->A.value[p], -y[s->A.index[p]]);
        if (precise_value(sum) != 0)
            sparse_put(&s->column, j, precise_value(sum));
        work += length_of(s, j);
    }
    task_spend(s->task, work);
}

/* Move y so many times to fit the basic z, and then compute the nonbasic z from it. */
static void fit_dual_repeatedly(Simplex *s, int passes) {
    double *y = s->z + s->n;
    Sparse *change = &s->column;
    for (int i = 0; i < s->m; i++) /* a logical has a cost only where a method has given it one */
        y[i] -= s->cost[s->n + i];
    while (passes--) {
        find_dual_residual(s, y);
        double size = magnify(change);
        lu_solve_transposed(&s->lu, change);
        for (int p = 0; p < change->count; p++)
            if (!is_basic(s, s->n + change->index[p]))
                y[change->index[p]] += size * change->value[p];
    }
    for (int j = 0; j < s->n; j++)
        if (!is_basic(s, j))
            s->z[j] = reduced_cost(s, j);
    for (int i = 0; i < s->m; i++)
        y[i] += s->cost[s->n + i];
    task_spend(s->task, s->A.start[s->n] + 2 * (int64_t)s->total);
}

void fit_dual(Simplex *s) {
    fit_dual_repeatedly(s, 1);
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
    fit_dual_repeatedly(s, passes);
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
    return primal_infeasibility(s) <= s->primal_tolerance && dual_infeasibility(s) <= FEASIBILITY_TOLERANCE;
}
