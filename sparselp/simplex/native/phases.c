/* The bounds and costs that the pivots see, and the point that a basis has under them.
 *
 * Phase 1 gives each variable a box: [0, 1] if it has only a lower bound, [−1, 0] if only an upper one, [0, 0] if
 * both, and a wide one if none. The optimum of that LP has the least sum of wrong signs. */
#include <string.h>

#include "dual.h"

#define FREE_BOX 1000
#define PERTURBATION 1e-5 /* of a cost plus the usual cost; less leaves long stalls on networks */

static inline double uniform(uint32_t j) {
    j = (j ^ j >> 16) * 0x45d9f3bu, j = (j ^ j >> 16) * 0x45d9f3bu;
    return (j ^ j >> 16) / 4294967296.0;
}

/* Each column's cost moves the way that favours the variable's bound, so that no sign goes wrong. */
void perturb_costs(Dual *d) {
    const Crossover *s = &d->s;
    double sum = 0, count = 0;
    for (int j = 0; j < s->n; j++)
        sum += fabs(s->cost[j]), count += s->cost[j] != 0;
    double usual = count ? sum / count : 1;
    for (int j = 0; j < s->total; j++) {
        int lower = s->lower[j] > -INFINITY, upper = s->upper[j] < INFINITY;
        double sign = lower && upper ? (s->cost[j] >= 0 ? 1 : -1) : lower - upper;
        double size = PERTURBATION * (1 + uniform(j)) * (fabs(s->cost[j]) + usual);
        d->cost[j] = s->cost[j] + (j < s->n && s->lower[j] < s->upper[j] ? sign * size : 0);
    }
}

static void solve_for_z(Dual *d) {
    Crossover *s = &d->s;
    Sparse *y = &d->other;
    y->count = 0;
    for (int k = 0; k < s->lu.slots; k++)
        if (s->lu.column[k] >= 0 && d->cost[s->lu.column[k]] != 0)
            sparse_put(y, s->lu.column[k], d->cost[s->lu.column[k]]);
    lu_solve_transposed(&s->lu, y);
    for (int q = 0; q < y->count; q++)
        s->sums[y->index[q]] = y->value[q];
    for (int j = 0; j < s->total; j++) {
        double z = d->cost[j];
        FOR_COLUMN(p, s->A, j)
            z -= s->A.value[p] * s->sums[s->A.index[p]];
        s->z[j] = is_basic(s, j) ? 0 : z;
    }
    memset(s->sums, 0, s->m * sizeof(double));
    task_spend(s->task, s->A.start[s->total] + 4 * (int64_t)s->total);
}

static void solve_for_x(Dual *d) {
    Crossover *s = &d->s;
    Sparse *x = &d->other;
    for (int j = 0; j < s->total; j++)
        if (is_basic(s, j))
            d->variable[j].x = 0;
        else if (d->variable[j].x != 0)
            FOR_COLUMN(p, s->A, j)
                s->sums[s->A.index[p]] -= s->A.value[p] * d->variable[j].x;
    x->count = 0;
    for (int i = 0; i < s->m; i++) {
        if (s->sums[i] != 0)
            sparse_put(x, i, s->sums[i]);
        s->sums[i] = 0;
    }
    lu_solve(&s->lu, x);
    for (int q = 0; q < x->count; q++)
        d->variable[x->index[q]].x = x->value[q];
    task_spend(s->task, 2 * (int64_t)s->total);
}

/* A boxed variable goes to the bound that its sign asks for. Any other has its cost shifted. */
static void mend_signs(Dual *d) {
    double *z = d->s.z;
    for (int j = 0; j < d->s.total; j++) {
        int freedom = d->freedom[j];
        if (!((freedom & MAY_RISE && z[j] < -SIGN_SLACK) || (freedom & MAY_FALL && z[j] > SIGN_SLACK)))
            continue;
        if (isfinite(d->variable[j].upper - d->variable[j].lower)) {
            rest_at(d, j, z[j] < 0);
            continue;
        }
        double mended = (freedom == MAY_RISE ? 1 : freedom == MAY_FALL ? -1 : 0) * SIGN_SLACK * (1 + uniform(j));
        d->cost[j] += mended - z[j];
        z[j] = mended;
    }
}

/* Bring all else into line with a fresh z. */
static void follow_z(Dual *d) {
    mend_signs(d);
    solve_for_x(d);
    relist(d);
    d->refreshed = d->task.work;
}

void refresh(Dual *d) {
    solve_for_z(d);
    follow_z(d);
}

/* The nonbasic variables whose sign no bound of the LP's own admits. */
int wrong_signs(const Dual *d) {
    const Crossover *s = &d->s;
    int count = 0;
    for (int j = 0; j < s->total; j++)
        count += fabs(s->z[j]) > 10 * SIGN_SLACK && isinf(s->z[j] > 0 ? s->lower[j] : s->upper[j]);
    return count;
}

/* Phase 0 stands for whichever the basis needs. */
void enter_phase(Dual *d, int phase) {
    Crossover *s = &d->s;
    solve_for_z(d);
    d->phase = phase ? phase : wrong_signs(d) ? 1 : 2;
    for (int j = 0; j < s->total; j++) {
        Variable *v = d->variable + j;
        int at_upper = v->x == s->upper[j];
        v->lower = s->lower[j], v->upper = s->upper[j];
        if (d->phase == 1) {
            double reach = is_free(s, j) ? FREE_BOX : 1;
            v->lower = isinf(v->lower) ? -reach : 0, v->upper = isinf(v->upper) ? reach : 0;
        }
        d->freedom[j] = 0;
        if (is_basic(s, j))
            continue;
        at_upper = fabs(s->z[j]) > SIGN_SLACK ? s->z[j] < 0 : at_upper;
        rest_at(d, j, isinf(v->lower) || (at_upper && isfinite(v->upper)));
    }
    create_rows(d);
    follow_z(d);
}
