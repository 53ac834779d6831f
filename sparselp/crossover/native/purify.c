/* The guess at the optimal face, the basis that spans it, and the projection of the point onto it. */
#include <string.h>

#include "crossover.h"

/* Derive the rows' activities from x, and the reduced costs from y. */
static void complete_point(Simplex *s, int has_duals) {
    memset(s->x + s->n, 0, s->m * sizeof(double));
    for (int j = 0; j < s->n; j++) {
        FOR_COLUMN(p, s->A, j)
            s->x[s->n + s->A.index[p]] += s->A.value[p] * s->x[j];
        s->z[j] = has_duals ? reduced_cost(s, j) : 0;
    }
    task_spend(s->task, 2 * (int64_t)s->A.start[s->n]);
}

/* Of a variable's distance from a bound and that bound's multiplier, the smaller becomes zero. */
static void guess_face(Simplex *s) {
    for (int j = 0; j < s->total; j++) {
        double z = s->z[j], bound = z > 0 ? s->lower[j] : s->upper[j];
        double distance = z > 0 ? s->x[j] - bound : bound - s->x[j];
        if (is_fixed(s, j) || (z != 0 && fabs(z) > distance)) {
            s->x[j] = bound;
            continue;
        }
        s->z[j] = 0;
        if (clearance(s, j) < AT_BOUND)
            s->x[j] = nearer_bound(s, j);
    }
}

/* A basis with as many as possible of the variables between their bounds, those far from a bound first. */
static void choose_basis(Simplex *s) {
    int *candidates = TASK_NEW(s->task, int, s->total), count = 0;
    double *weights = TASK_NEW(s->task, double, s->total);
    for (int j = 0; j < s->total; j++) {
        double room = clearance(s, j);
        if (room > 0) {
            candidates[count] = j;
            weights[count++] = room > LONG_STEP ? FREE_WEIGHT : fmin(room, 1);
        }
    }
    lu_select(&s->lu, candidates, weights, count);
    task_free(candidates);
    task_free(weights);
}

/* Restore the equations that the guess broke, which makes ties exact again. An ill-conditioned basis can throw
 * the point out of bounds instead. It then stays as it is, as if b had changed to suit it. */
static void project_primal(Simplex *s) {
    double *before = memcpy(TASK_NEW(s->task, double, s->total), s->x, s->total * sizeof(double));
    fit_primal(s);
    int harmless = 1;
    for (int p = 0; p < s->column.count; p++) {
        int k = s->column.index[p];
        harmless &= clearance(s, k) >= -FEASIBILITY_TOLERANCE;
        if (clearance(s, k) < 0 || s->z[k] != 0)
            s->x[k] = nearer_bound(s, k);
    }
    if (!harmless)
        memcpy(s->x, before, s->total * sizeof(double));
    task_free(before);
}

/* The same for z = c − Aᵀy. */
static void project_dual(Simplex *s) {
    double *before = memcpy(TASK_NEW(s->task, double, s->total), s->z, s->total * sizeof(double));
    fit_dual(s);
    int harmless = 1;
    for (int j = 0; j < s->total; j++) {
        harmless &= wrong_sign(s, j) <= FEASIBILITY_TOLERANCE;
        if (wrong_sign(s, j) > 0)
            s->z[j] = 0;
    }
    if (!harmless)
        memcpy(s->z, before, s->total * sizeof(double));
    task_free(before);
}

void purify(Simplex *s, int has_duals) {
    complete_point(s, has_duals);
    guess_face(s);
    choose_basis(s);
    spend_passes(s, 12);
    if (has_duals) {
        project_primal(s);
        project_dual(s);
    } else {
        fit_primal(s);
    }
}
