/* The bounds and costs that the dual method sees, and the point that a basis has under them.
 *
 * Phase 1 gives each variable a box: [0, 1] if it has only a lower bound, [−1, 0] if only an upper one, [0, 0] if
 * both, and a wide one if none. The optimum of that LP has the least sum of wrong signs. */
#include <string.h>

#include "dual.h"

void dual_create(Dual *d, Simplex *s, double primal_tolerance, double dual_tolerance) {
    Task *task = s->task;
    int total = s->total;
    *d = (Dual){s, primal_tolerance, dual_tolerance, .phase = 2};
    s->cost = d->cost = memcpy(TASK_NEW(task, double, total), s->cost, total * sizeof(double));
    d->weight = TASK_NEW(task, double, total);
    for (int j = 0; j < total; j++)
        d->weight[j] = 1;
    d->freedom = TASK_NEW(task, unsigned char, total);
    d->breakpoint = TASK_NEW(task, Breakpoint, total);
    d->shortlist = (Shortlist){.item = TASK_NEW(task, int, total + 1), .size = 10 + sqrt(s->m)};
    d->shortlist.listed = TASK_ZEROS(task, char, total);
    d->shortlist.merits = TASK_NEW(task, double, total);
    sparse_create(task, &d->other, s->lu.most_slots);
    spend_passes(s, 4);
}

void dual_destroy(Dual *d) {
    Simplex *s = d->s;
    s->cost = s->problem.cost, s->lower = s->problem.lower, s->upper = s->problem.upper;
    void *blocks[] = {d->cost, d->box, d->weight, d->freedom, d->breakpoint, d->shortlist.item,
                      d->shortlist.listed, d->shortlist.merits, d->other.index, d->other.value};
    for (size_t b = 0; b < sizeof blocks / sizeof *blocks; b++)
        task_free(blocks[b]);
}

/* Each column's cost moves the way that favours the variable's bound, so that no sign goes wrong. */
static void perturb_costs(Dual *d) {
    const Simplex *s = d->s;
    double sum = 0, count = 0, *cost = d->cost;
    for (int j = 0; j < s->n; j++)
        sum += fabs(cost[j]), count += cost[j] != 0;
    double mean = count ? sum / count : 1;
    for (int j = 0; j < s->n; j++) {
        int lower = s->lower[j] > -INFINITY, upper = s->upper[j] < INFINITY;
        double sign = is_fixed(s, j) ? 0 : lower && upper ? (cost[j] >= 0 ? 1 : -1) : lower - upper;
        cost[j] += sign * (PERTURBATION * (1 + uniform(j)) * (fabs(cost[j]) + mean));
    }
    spend_passes(s, 2);
}

/* A boxed variable goes to the bound that its sign asks for. Any other has its cost shifted. Returns the flips. */
static int mend_signs(Dual *d) {
    Simplex *s = d->s;
    int flips = 0;
    double *z = s->z, tolerance = d->dual_tolerance;
    for (int j = 0; j < s->total; j++) {
        int freedom = d->freedom[j];
        if (!((freedom & MAY_RISE && z[j] < -tolerance) || (freedom & MAY_FALL && z[j] > tolerance)))
            continue;
        if (d->far && isfinite(s->upper[j] - s->lower[j])) {
            set_nonbasic(d, j, z[j] < 0);
            flips++;
            continue;
        }
        double mended = (freedom == MAY_RISE ? 1 : freedom == MAY_FALL ? -1 : 0) * tolerance * (1 + uniform(j));
        d->cost[j] += mended - z[j];
        z[j] = mended;
    }
    spend_passes(s, 1);
    return flips;
}

/* Put each nonbasic variable at its nearer bound, and price those that may move. */
static void place_nonbasics(Dual *d) {
    Simplex *s = d->s;
    for (int j = 0; j < s->total; j++) {
        d->freedom[j] = 0;
        if (!is_basic(s, j))
            set_nonbasic(d, j, nearer_bound(s, j) != s->lower[j]);
    }
    spend_passes(s, 1);
    price_movable(s);
}

/* Bring the objective and the short list into line with a fresh x. */
static void follow_x(Dual *d) {
    Simplex *s = d->s;
    double objective = 0;
    for (int j = 0; j < s->total; j++)
        objective += d->cost[j] * s->x[j];
    d->objective = objective;
    relist(d);
    d->refreshed = s->task->work;
}

void dual_refresh(Dual *d) {
    int passes = d->far ? 1 : 2; /* iterative refinement is of use only near the optimum */
    solve_for_z(d->s, passes);
    mend_signs(d);
    solve_for_x(d->s, passes);
    follow_x(d);
}

void dual_rebuild(Dual *d) {
    place_nonbasics(d);
    dual_refresh(d);
}

/* Whether a reduced cost has a sign that no bound of the LP's own admits. */
static int needs_phase_one(const Dual *d) {
    const Simplex *s = d->s;
    const double *z = s->z, *lower = s->problem.lower, *upper = s->problem.upper;
    for (int j = 0; j < s->total; j++)
        if (fabs(z[j]) > 10 * d->dual_tolerance && isinf(z[j] > 0 ? lower[j] : upper[j]))
            return 1;
    return 0;
}

static void set_phase_one_bounds(Dual *d) {
    Simplex *s = d->s;
    double *lower = d->box = TASK_NEW(s->task, double, 2 * (size_t)s->total), *upper = lower + s->total;
    for (int j = 0; j < s->total; j++) {
        double width = is_free(s, j) ? FREE_BOX : 1;
        lower[j] = isinf(s->lower[j]) ? -width : 0, upper[j] = isinf(s->upper[j]) ? width : 0;
    }
    s->lower = lower, s->upper = upper, d->phase = 1;
}

void dual_start_perturbed(Dual *d, int allow_phase_one) {
    perturb_costs(d);
    solve_for_z(d->s, 1);
    dual_start(d, allow_phase_one);
}

void dual_start(Dual *d, int allow_phase_one) {
    d->far = 1;
    if (allow_phase_one && needs_phase_one(d))
        set_phase_one_bounds(d);
    place_nonbasics(d);
    if (mend_signs(d) || d->phase == 1)
        solve_for_x(d->s, 1);
    follow_x(d);
}

void dual_start_phase_two(Dual *d) {
    Simplex *s = d->s;
    s->lower = s->problem.lower, s->upper = s->problem.upper, d->phase = 2;
    dual_rebuild(d);
}

void dual_start_shifted(Dual *d) {
    place_nonbasics(d);
    mend_signs(d);
    follow_x(d);
}

void dual_break_ties(Dual *d) {
    Simplex *s = d->s;
    for (int j = 0; j < s->total; j++) {
        double sign = (d->freedom[j] == MAY_RISE) - (d->freedom[j] == MAY_FALL);
        double change = sign * STALL_PERTURBATION * (1 + uniform(j)) * (1 + fabs(d->cost[j]));
        d->cost[j] += change, s->z[j] += change, d->objective += change * s->x[j];
    }
    spend_passes(s, 2);
}
