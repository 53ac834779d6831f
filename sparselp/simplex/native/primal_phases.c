/* The bounds and costs that the primal method sees.
 *
 * Phase 1 minimises the sum of the violations. A basic variable below its lower bound l has the bounds (−∞, l] and
 * the cost −1, and one above its upper bound u has [u, ∞) and +1. It gets its own back when it leaves the basis. */
#include <string.h>

#include "primal.h"

static void copy_bounds(Primal *primal) {
    Simplex *s = primal->s;
    if (primal->lower)
        return;
    double *both = TASK_NEW(s->task, double, 2 * (size_t)s->total);
    s->lower = primal->lower = memcpy(both, s->lower, s->total * sizeof(double));
    s->upper = primal->upper = memcpy(both + s->total, s->upper, s->total * sizeof(double));
}

static void relax(Primal *primal, int j) {
    Simplex *s = primal->s;
    copy_bounds(primal);
    if (!primal->cost)
        primal->cost = TASK_ZEROS(s->task, double, s->total);
    int below = s->x[j] < s->lower[j];
    primal->cost[j] = below ? -1 : 1;
    primal->lower[j] = below ? -INFINITY : s->problem.upper[j];
    primal->upper[j] = below ? s->problem.lower[j] : INFINITY;
    primal->violated++;
}

void primal_reinstate(Primal *primal, int j) {
    Simplex *s = primal->s;
    primal->lower[j] = s->problem.lower[j], primal->upper[j] = s->problem.upper[j];
    s->z[j] -= primal->cost[j];
    primal->cost[j] = 0;
    primal->violated--;
}

void primal_refresh(Primal *primal, double tolerance) {
    Simplex *s = primal->s;
    for (int j = 0; j < s->total; j++) {
        if (primal->violated && primal->cost[j] != 0)
            primal_reinstate(primal, j);
        s->x[j] = nearer_bound(s, j);
    }
    solve_for_x(s, 2);
    for (int j = 0; j < s->total; j++)
        if (-clearance(s, j) > tolerance)
            relax(primal, j);
    spend_passes(s, 2);
    s->cost = primal->violated ? primal->cost : s->problem.cost;
    solve_for_z(s, 2);
    primal_relist(primal);
    primal->refreshed = s->task->work;
}

/* A fixed variable is left alone, since it leaves the basis for good. */
void primal_break_ties(Primal *primal) {
    Simplex *s = primal->s;
    copy_bounds(primal);
    for (int j = 0; j < s->total; j++) {
        if (!is_basic(s, j) || is_fixed(s, j) || (primal->violated && primal->cost[j] != 0))
            continue;
        double change = STALL_PERTURBATION * (1 + uniform(j)) * (1 + fabs(s->x[j]));
        if (s->x[j] - s->lower[j] < change / 2)
            primal->lower[j] -= change;
        if (s->upper[j] - s->x[j] < change / 2)
            primal->upper[j] += change;
    }
    spend_passes(s, 2);
}

Step primal_iterate_in_phases(Primal *primal) {
    Simplex *s = primal->s;
    int in_phase_one = primal->violated > 0;
    Step step = primal_iterate(primal);
    int factored = step == STEP_MADE && s->lu.slots == s->m;
    if (step == STEP_REFUSED || (step == STEP_RAY && in_phase_one)) { /* the sum of violations has no ray */
        primal->weight[primal->entering] *= 1e4;                      /* so that another is tried first */
        primal->refusals++, step = STEP_REFUSED;
    }
    if (step == STEP_REFUSED || (in_phase_one && !primal->violated) ||
        (factored && (s->lu.completed || is_stale(s, primal->refreshed))))
        primal_refresh(primal, fmax(SLIGHT_ERROR, s->primal_tolerance));
    return step;
}
