/* The pivots of the dual simplex method. */
#include <string.h>

#include "dual.h"

#define LEAST_WEIGHT 1e-4
#define REFRESH 200      /* work between fresh solves for x and z, over the size of the LP */
#define MOST_REFUSALS 50 /* of pivots, by the factor */
#define CORRECTIONS 5    /* runs of crossover's last pivots, each of which has a small budget */

/* The basic variables follow the nonbasic ones that the step has flipped. */
static void flip(Dual *d) {
    Crossover *s = &d->s;
    Sparse *change = &d->other;
    int count = 0;
    for (int f = 0; f < d->flips; f++) {
        int j = d->breakpoint[f].j;
        double before = d->variable[j].x;
        rest_at(d, j, d->freedom[j] == MAY_RISE);
        FOR_COLUMN(p, s->A, j) {
            int i = s->A.index[p];
            double sum = s->sums[i] + (d->variable[j].x - before) * s->A.value[p];
            change->index[count] = i;
            count += s->sums[i] == 0;
            s->sums[i] = sum == 0 ? 1e-300 : sum; /* stays marked */
        }
    }
    for (int p = 0; p < count; p++)
        change->value[p] = s->sums[change->index[p]], s->sums[change->index[p]] = 0;
    change->count = count;
    lu_solve(&s->lu, change);
    for (int p = 0; p < change->count; p++) {
        int k = change->index[p];
        d->variable[k].x -= change->value[p];
        consider(&d->shortlist, d->variable + k, k);
    }
    task_spend(s->task, 2 * (int64_t)(count + change->count));
}

/* x falls by step × the column. With ρ the pivot's row of B⁻¹, τ = B⁻¹ρ and r = column / pivot, each weight gains
 * r² ‖ρ‖² − 2rτ (Forrest and Goldfarb). */
static void move_basics(Dual *d, double step, double pivot, double weight) {
    const Sparse *column = &d->s.column, *tau = &d->other;
    double *sums = d->s.sums, squared = weight / (pivot * pivot), twice = 2 / pivot;
    Shortlist list = d->shortlist;
    for (int p = 0; p < tau->count; p++)
        sums[tau->index[p]] = tau->value[p];
    for (int p = 0; p < column->count; p++) {
        int k = column->index[p];
        Variable *v = d->variable + k;
        double rate = column->value[p], updated = v->weight + rate * (rate * squared - twice * sums[k]);
        v->x -= step * rate;
        v->weight = updated > LEAST_WEIGHT ? updated : LEAST_WEIGHT;
        consider(&list, v, k);
    }
    for (int p = 0; p < tau->count; p++)
        sums[tau->index[p]] = 0;
    d->shortlist = list;
    task_spend(&d->task, tau->count + 3 * (int64_t)column->count);
}

static void move_nonbasics(Dual *d, int leaving, int entering, double pivot, double excess) {
    const Sparse *row = &d->s.row;
    double *z = d->s.z, step = z[entering] / pivot;
    if (step * excess <= 0) /* the sign was already wrong, within the slack */
        d->cost[entering] -= z[entering], step = 0;
    for (int p = 0; step != 0 && p < row->count; p++)
        z[row->index[p]] -= step * row->value[p];
    z[entering] = 0, z[leaving] = -step;
}

static void after_factoring(Dual *d) {
    if (d->s.lu.completed) /* logicals have replaced dependent columns */
        d->refusals++, enter_phase(d, d->phase);
    else if (d->task.work - d->refreshed > REFRESH * (int64_t)d->s.A.start[d->s.total])
        refresh(d);
}

/* Returns 0 if no variable can enter. */
static int pivot_out(Dual *d, int leaving) {
    Crossover *s = &d->s;
    Variable *out = d->variable + leaving;
    Sparse *rho = &s->inverse_row, *tau = &d->other;
    lu_inverse_row(&s->lu, leaving, rho);
    double weight = 0, estimate = out->weight, pivot;
    for (int p = 0; p < rho->count; p++)
        weight += rho->value[p] * rho->value[p];
    out->weight = weight;
    if (weight > 4 * estimate) /* it was chosen under false pretences */
        return 1;

    int upper = out->x > out->upper;
    double bound = upper ? out->upper : out->lower, excess = out->x - bound;
    price_row(d);
    int entering = choose_entering(d, excess, &pivot);
    if (entering < 0)
        return 0;
    if (d->flips)
        flip(d);
    memcpy(tau->index, rho->index, rho->count * sizeof(int));
    memcpy(tau->value, rho->value, rho->count * sizeof(double));
    tau->count = rho->count;
    lu_solve(&s->lu, tau);
    lu_column(&s->lu, entering, &s->column);
    if (!lu_replace(&s->lu, leaving, entering, pivot)) {
        d->refusals++, out->weight *= 100;
        enter_phase(d, d->phase);
        return 1;
    }

    Variable *in = d->variable + entering;
    double step = (out->x - bound) / pivot;
    move_nonbasics(d, leaving, entering, pivot, excess);
    move_basics(d, step, pivot, weight);
    in->x += step, in->weight = fmax(weight / (pivot * pivot), LEAST_WEIGHT);
    d->freedom[entering] = 0;
    consider(&d->shortlist, in, entering);
    set_movable(d, entering, 0);
    rest_at(d, leaving, upper);
    if (d->freedom[leaving])
        set_movable(d, leaving, 1);
    d->pivots++;
    task_spend(s->task, 200);
    if (s->lu.slots == s->m)
        after_factoring(d);
    return 1;
}

/* From the perturbed costs to the true ones. */
static void finish(Dual *d) {
    Crossover *s = &d->s;
    for (int j = 0; j < s->total; j++)
        s->x[j] = d->variable[j].x;
    settle_on_vertex(s);
    for (int round = 0; round < CORRECTIONS && !d->job.optimal; round++) {
        correct(s);
        report_vertex(s);
    }
    d->pivots += d->job.pushes;
    d->ending = d->job.optimal ? OPTIMAL : GIVEN_UP;
}

static void advance(Dual *d, int64_t until) {
    while (d->ending == UNDER_WAY && d->task.work < until) {
        int leaving = choose_leaving(d);
        if (d->refusals > MOST_REFUSALS)
            d->ending = GIVEN_UP;
        else if (leaving >= 0 && pivot_out(d, leaving))
            continue;
        else if (d->checked != d->pivots) /* neither end is believed of values that updates have worn */
            d->checked = d->pivots, refresh(d);
        else if (leaving >= 0 || (d->phase == 1 && wrong_signs(d)))
            d->ending = GIVEN_UP; /* there seems to be no optimum */
        else if (d->phase == 1)
            enter_phase(d, 2);
        else
            finish(d);
    }
}

static void begin(Dual *d) {
    Task *task = &d->task;
    Job *job = &d->job;
    Crossover *s = &d->s;
    int m = job->A.rows, n = job->A.columns, total = n + m, size = 10 + sqrt(m);
    *s = (Crossover){job, task, m, n, total, with_logicals(task, job->A), job->cost, job->lower, job->upper,
                     .x = job->x, .z = job->z, .slack = SLACK, .sums = TASK_ZEROS(task, double, total)};
    create_workspace(s);
    sparse_create(task, &s->row, total + 1);
    sparse_create(task, &d->other, s->lu.most_slots);
    d->variable = TASK_NEW(task, Variable, total);
    d->cost = TASK_NEW(task, double, total);
    d->freedom = TASK_NEW(task, unsigned char, total);
    d->movable = TASK_NEW(task, Span, m), d->span = TASK_NEW(task, Span, m);
    d->met = TASK_ZEROS(task, uint64_t, total / 64 + 1);
    d->breakpoint = TASK_NEW(task, Breakpoint, total);
    d->shortlist = (Shortlist){TASK_NEW(task, int, total + 1), 0, size, TASK_ZEROS(task, char, total), 0,
                               TASK_NEW(task, double, total)};
    int *basis = TASK_NEW(task, int, total), count = 0;
    for (int j = 0; j < total; j++) {
        d->variable[j] = (Variable){.x = job->status[j] == AT_UPPER ? s->upper[j] : s->lower[j], .weight = 1};
        if (job->status[j] == BASIC)
            basis[count++] = j;
    }
    lu_restore(&s->lu, basis, count);
    task_free(basis);
    perturb_costs(d);
    enter_phase(d, d->phase);
}

int dual_begin(Dual *d, Meter *meter) {
    task_begin(&d->task, meter);
    if (!setjmp(d->task.escape))
        begin(d);
    return d->task.ending;
}

int dual_advance(Dual *d, int64_t work) {
    if (!setjmp(d->task.escape))
        advance(d, d->task.work + work);
    return d->task.ending;
}

void dual_end(Dual *d) {
    task_end(&d->task);
}
