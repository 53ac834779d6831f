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

static inline double uniform(uint32_t j) {
    j = (j ^ j >> 16) * 0x45d9f3bu, j = (j ^ j >> 16) * 0x45d9f3bu;
    return (j ^ j >> 16) / 4294967296.0;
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
    d->perturbed = 1;
    spend_passes(s, 2);
}

/* A boxed variable goes to the bound that its sign asks for. Any other has its cost shifted. */
static void mend_signs(Dual *d) {
    Simplex *s = d->s;
    double *z = s->z, tolerance = d->dual_tolerance;
    for (int j = 0; j < s->total; j++) {
        int freedom = d->freedom[j];
        if (!((freedom & MAY_RISE && z[j] < -tolerance) || (freedom & MAY_FALL && z[j] > tolerance)))
            continue;
        if (d->perturbed && isfinite(s->upper[j] - s->lower[j])) {
            set_nonbasic(d, j, z[j] < 0);
            continue;
        }
        double mended = (freedom == MAY_RISE ? 1 : freedom == MAY_FALL ? -1 : 0) * tolerance * (1 + uniform(j));
        d->cost[j] += mended - z[j];
        z[j] = mended;
    }
    spend_passes(s, 1);
}

/* Put each nonbasic variable at its nearer bound, and price those that may move. */
static void place_nonbasics(Dual *d) {
    Simplex *s = d->s;
    int priced = 0;
    for (int j = 0; j < s->total; j++) {
        d->freedom[j] = 0;
        if (!is_basic(s, j))
            set_nonbasic(d, j, nearer_bound(s, j) != s->lower[j]);
        if (d->freedom[j])
            s->list[priced++] = j;
    }
    int count = priced;
    for (int j = 0; j < s->total; j++)
        if (is_basic(s, j) && !is_fixed(s, j))
            s->list[count++] = j;
    spend_passes(s, 3);
    gather_rows(s, s->list, count, priced);
}

/* Iterative refinement is of no use while the costs are perturbed. */
static int passes(const Dual *d) {
    return d->perturbed ? 1 : 2;
}

/* Bring all else into line with a fresh z. */
static void follow_z(Dual *d) {
    mend_signs(d);
    solve_for_x(d->s, passes(d));
    relist(d);
    d->refreshed = d->s->task->work;
}

void dual_refresh(Dual *d) {
    solve_for_z(d->s, passes(d));
    follow_z(d);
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
    if (allow_phase_one && needs_phase_one(d))
        set_phase_one_bounds(d);
    place_nonbasics(d);
    follow_z(d);
}

int dual_start_phase_two(Dual *d) {
    Simplex *s = d->s;
    if (needs_phase_one(d))
        return 0;
    s->lower = s->problem.lower, s->upper = s->problem.upper, d->phase = 2;
    dual_rebuild(d);
    return 1;
}

void dual_start_shifted(Dual *d) {
    place_nonbasics(d);
    mend_signs(d);
    relist(d);
    d->refreshed = d->s->task->work;
}
