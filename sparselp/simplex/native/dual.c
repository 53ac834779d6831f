/* One iteration of the dual simplex method. */
#include "dual.h"

#include <float.h>
#include <string.h>

/* The basic variables follow the nonbasic ones that the step has flipped. */
static void flip_bounds(Dual *d) {
    Simplex *s = d->s;
    Sparse *change = &d->other;
    int count = 0;
    for (int f = 0; f < d->flips; f++) {
        int j = d->breakpoint[f].j;
        double before = s->x[j];
        set_nonbasic(d, j, d->freedom[j] == MAY_RISE);
        d->objective += s->z[j] * (s->x[j] - before);
        FOR_COLUMN(p, s->A, j) {
            int i = s->A.index[p];
            double sum = s->sums[i] + (s->x[j] - before) * s->A.value[p];
            change->index[count] = i;
            count += s->sums[i] == 0;
            s->sums[i] = sum == 0 ? DBL_MIN : sum; /* stays marked */
        }
    }
    for (int p = 0; p < count; p++)
        change->value[p] = s->sums[change->index[p]], s->sums[change->index[p]] = 0;
    change->count = count;
    lu_solve(&s->lu, change);
    for (int p = 0; p < change->count; p++) {
        s->x[change->index[p]] -= change->value[p];
        consider(d, change->index[p]);
    }
    task_spend(s->task, 8 * (int64_t)d->flips + 2 * (int64_t)(count + change->count));
}

/* x falls by step × the column. With ρ the pivot's row of B⁻¹, τ = B⁻¹ρ and r = column / pivot, each weight gains
 * r² ‖ρ‖² − 2rτ (Forrest and Goldfarb). */
static void update_primal(Dual *d, double step, double pivot, double weight) {
    Simplex *s = d->s;
    const Sparse *column = &s->column, *tau = &d->other;
    double *sums = s->sums, squared = weight / (pivot * pivot), twice = 2 / pivot;
    for (int p = 0; p < tau->count; p++)
        sums[tau->index[p]] = tau->value[p];
    for (int p = 0; p < column->count; p++) {
        int k = column->index[p];
        double rate = column->value[p], updated = d->weight[k] + rate * (rate * squared - twice * sums[k]);
        s->x[k] -= step * rate;
        d->weight[k] = updated > LEAST_WEIGHT ? updated : LEAST_WEIGHT;
        consider(d, k);
    }
    for (int p = 0; p < tau->count; p++)
        sums[tau->index[p]] = 0;
    task_spend(s->task, tau->count + 3 * (int64_t)column->count);
}

static void update_dual(Dual *d, int leaving, int entering, double pivot, double excess) {
    double *z = d->s->z, step = z[entering] / pivot;
    if (step * excess <= 0) /* the sign was already wrong, within the tolerance */
        d->cost[entering] -= z[entering], step = 0;
    d->s->stalls = fabs(z[entering]) <= FEASIBILITY_TOLERANCE ? d->s->stalls + 1 : 0;
    subtract(z, step, &d->s->row);
    z[entering] = 0, z[leaving] = -step;
}

static void after_factoring(Dual *d) {
    Simplex *s = d->s;
    if (s->lu.completed) /* logicals have replaced dependent columns */
        d->refusals++, dual_rebuild(d);
    else if (is_stale(s, d->refreshed))
        dual_refresh(d);
}

Step dual_iterate(Dual *d) {
    Simplex *s = d->s;
    int leaving = d->leaving = choose_leaving(d);
    if (leaving < 0)
        return STEP_OPTIMAL;

    Sparse *rho = &s->inverse_row, *tau = &d->other;
    lu_inverse_row(&s->lu, leaving, rho);
    double estimate = d->weight[leaving], weight = d->weight[leaving] = squared_norm(rho), pivot;
    if (weight > STEEPEST_EDGE_ERROR * estimate)
        return STEP_REPRICE;

    int upper = s->x[leaving] > s->upper[leaving];
    double bound = upper ? s->upper[leaving] : s->lower[leaving], excess = s->x[leaving] - bound;
    price_row(s, leaving);
    int entering = choose_entering(d, excess, &pivot);
    if (entering < 0)
        return STEP_RAY;
    if (d->flips)
        flip_bounds(d);

    memcpy(tau->index, rho->index, rho->count * sizeof(int));
    memcpy(tau->value, rho->value, rho->count * sizeof(double));
    tau->count = rho->count;
    lu_solve(&s->lu, tau);
    find_column(s, entering);
    if (!lu_replace(&s->lu, leaving, entering, pivot)) {
        d->refusals++, d->weight[leaving] *= 100; /* so that another is tried first */
        dual_rebuild(d);
        return STEP_REFUSED;
    }

    double step = (s->x[leaving] - bound) / pivot;
    d->objective += s->z[entering] * step;
    update_dual(d, leaving, entering, pivot, excess);
    update_primal(d, step, pivot, weight);
    s->x[entering] += step;
    d->weight[entering] = fmax(weight / (pivot * pivot), LEAST_WEIGHT);
    d->freedom[entering] = 0;
    consider(d, entering);
    set_priced(s, entering, 0);
    set_nonbasic(d, leaving, upper);
    if (d->freedom[leaving])
        set_priced(s, leaving, 1);
    s->pivots++;
    task_spend(s->task, 200);
    if (s->lu.slots == s->m)
        after_factoring(d);
    return STEP_MADE;
}
