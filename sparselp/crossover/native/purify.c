/* The guess at the optimal face, the basis that spans it, and the projection of the point onto it. */
#include <string.h>

#include "crossover.h"

#define CLEAR_RATIO 100   /* between a distance and its multiplier, at which the smaller counts as zero */
#define AT_BOUND 1e-11    /* a distance that is zero whatever the multiplier */
#define WRONG_GUESS 1e-3  /* a projection that passes a bound by this much was onto the wrong face */
#define FREE_WEIGHT 10    /* of a variable with no bound, which must be basic if it can */

static inline double reduced_cost(const Crossover *s, int j) {
    const double *y = s->z + s->n;
    double z = s->cost[j];
    FOR_COLUMN(p, s->A, j)
        z -= s->A.value[p] * y[s->A.index[p]];
    return z;
}

/* Derive the rows' activities from x, and the reduced costs from y. */
static void complete_point(Crossover *s) {
    memset(s->x + s->n, 0, s->m * sizeof(double));
    for (int j = 0; j < s->n; j++) {
        FOR_COLUMN(p, s->A, j)
            s->x[s->n + s->A.index[p]] += s->A.value[p] * s->x[j];
        s->z[j] = s->job->has_duals ? reduced_cost(s, j) : 0;
    }
    task_spend(s->task, 2 * (int64_t)s->A.start[s->n]);
}

/* Of a variable's distance from a bound and that bound's multiplier, one that is `ratio` times smaller than
 * the other becomes zero. A variable in doubt keeps both, for the pushes to decide. */
static void guess_face(Crossover *s, double ratio) {
    for (int j = 0; j < s->total; j++) {
        double z = s->z[j], bound = z > 0 ? s->lower[j] : s->upper[j];
        double distance = z > 0 ? s->x[j] - bound : bound - s->x[j];
        if (s->lower[j] == s->upper[j] || (z != 0 && fabs(z) > ratio * distance)) {
            s->x[j] = bound;
            continue;
        }
        if (ratio * fabs(z) < distance)
            s->z[j] = 0;
        if (clearance(s, j) < AT_BOUND)
            s->x[j] = resting_place(s, j);
    }
}

/* A basis with as many as possible of the variables between their bounds, those far from a bound first. */
static void choose_basis(Crossover *s) {
    int *candidates = TASK_NEW(s->task, int, s->total), count = 0;
    double *weights = TASK_NEW(s->task, double, s->total);
    for (int j = 0; j < s->total; j++) {
        double room = clearance(s, j);
        if (room > 0) {
            candidates[count] = j;
            weights[count++] = isinf(room) ? FREE_WEIGHT : fmin(room, 1);
        }
    }
    lu_select(&s->lu, candidates, weights, count);
    task_free(candidates);
    task_free(weights);
}

/* Returns how far the projected x lies outside its bounds. */
static double project_on_guess(Crossover *s, double ratio) {
    guess_face(s, ratio);
    choose_basis(s);
    fit_primal(s);
    double worst = 0;
    for (int k = 0; k < s->m; k++) {
        double outside = -clearance(s, s->lu.column[k]);
        worst = outside > worst ? outside : worst;
    }
    return worst;
}

void purify(Crossover *s) {
    complete_point(s);
    if (!s->job->has_duals) {
        project_on_guess(s, CLEAR_RATIO);
        return;
    }
    if (s->job->rough) { /* b and c change to suit the guess */
        guess_face(s, 1);
        choose_basis(s);
        return;
    }
    size_t bytes = s->total * sizeof(double);
    double *x = memcpy(task_resize(s->task, NULL, bytes), s->x, bytes);
    double *z = memcpy(task_resize(s->task, NULL, bytes), s->z, bytes);
    if (project_on_guess(s, CLEAR_RATIO) > WRONG_GUESS) {
        memcpy(s->x, x, bytes);
        memcpy(s->z, z, bytes);
        project_on_guess(s, CLEAR_RATIO * CLEAR_RATIO);
    }
    fit_dual(s);
    task_free(x);
    task_free(z);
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
