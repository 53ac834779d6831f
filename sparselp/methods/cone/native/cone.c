/* The state of the cone, computed from scratch. */
#include "cone.h"

#include <math.h>
#include <string.h>

/* Uniform on [0, 1). */
double cone_draw(Cone *c) {
    c->random = c->random * 6364136223846793005u + 1442695040888963407u;
    return (double)(c->random >> 11) * 0x1p-53;
}

/* How fast a probe leaves constraint k of the cone. Rates of very different sizes keep a probe near a few
 * edges. Constraints with two ends get none, so that a change of end costs the probes nothing. */
double cone_probe_rate(Cone *c, int k) {
    if (c->upper[k] - c->lower[k] < INFINITY || !c->side[k]) return 0;
    return -c->side[k] / (0.001 + cone_draw(c) * cone_draw(c));
}

void cone_set_side(Cone *c, int k, int side) {
    const Matrix *A = &c->rows;
    int change = c->lower[k] == c->upper[k] ? 0 : side - c->side[k];
    c->side[k] = (signed char)side;
    if (!change) return;
    c->axis_gain += change * c->gain[k];
    if (k < c->n) c->axis[k] += change;
    else
        for (int e = A->start[k - c->n]; e < A->start[k - c->n + 1]; e++)
            c->axis[A->index[e]] += change * A->value[e];
}

/* work = inverse(B) dense, which is left zero. */
static void solve_dense(Cone *c) {
    c->work.count = 0;
    for (int i = 0; i < c->m; i++) {
        if (c->dense[i] != 0) sparse_put(&c->work, i, c->dense[i]);
        c->dense[i] = 0;
    }
    lu_solve(&c->lu, &c->work);
}

void cone_shift_apex(Cone *c) {
    solve_dense(c);
    for (int p = 0; p < c->work.count; p++) c->x[c->work.index[p]] -= c->work.value[p];
}

/* Correct the outside entries of a vector with this stride, so that [A -I] v = 0. */
static void complete(Cone *c, double *v, int stride) {
    const Matrix *A = &c->columns;
    for (int k = 0; k < c->n + c->m; k++) {
        double value = v[(size_t)k * stride];
        if (value == 0) continue;
        for (int e = A->start[k]; e < A->start[k + 1]; e++) c->dense[A->index[e]] += value * A->value[e];
    }
    solve_dense(c);
    for (int p = 0; p < c->work.count; p++) v[(size_t)c->work.index[p] * stride] -= c->work.value[p];
}

static double reduced_cost(const Cone *c, const double *cost, int k) {
    const Matrix *A = &c->columns;
    double sum = cost[k];
    for (int e = A->start[k]; e < A->start[k + 1]; e++) sum -= c->duals[A->index[e]] * A->value[e];
    return sum;
}

/* The row duals that leave no reduced cost outside the cone; a second pass refines them. */
static void price(Cone *c, const double *cost, int passes) {
    memset(c->duals, 0, c->m * sizeof *c->duals);
    while (passes--) {
        c->work.count = 0;
        for (int p = 0; p < c->m; p++) {
            double left = reduced_cost(c, cost, c->outside[p]);
            if (left != 0) sparse_put(&c->work, c->outside[p], left);
        }
        lu_solve_transposed(&c->lu, &c->work);
        for (int p = 0; p < c->work.count; p++) c->duals[c->work.index[p]] += c->work.value[p];
    }
}

/* The end of constraint k that its multiplier calls for. If that end is infinite, the cost is shifted. */
static int choose_side(Cone *c, int k, int side) {
    double d = c->multiplier[k];
    int has_lower = c->lower[k] > -INFINITY, has_upper = c->upper[k] < INFINITY;
    if (has_lower && has_upper) return side && side * d <= c->slack ? side : d < 0 ? 1 : -1;
    side = has_upper - has_lower;
    double wrong = side ? side * d : fabs(d);
    if (wrong > c->slack) {
        c->wrong = fmax(c->wrong, wrong);
        c->cost[k] -= d;
        c->multiplier[k] = 0;
    }
    return side;
}

void cone_refresh(Cone *c) {
    int total = c->n + c->m;
    for (int k = 0, count = 0; k < total; k++) {
        if (in_cone(c, k)) continue;
        c->place[k] = count;
        c->outside[count++] = k;
    }
    price(c, c->cost, 1);
    memset(c->axis, 0, c->n * sizeof *c->axis);
    memset(c->probe, 0, total * sizeof *c->probe);
    memset(c->refuted, 0, total);
    memset(c->deferred, 0, total);
    c->wrong = c->axis_gain = 0;
    for (int k = 0; k < total; k++) {
        int side = c->side[k];
        c->side[k] = 0;
        c->multiplier[k] = c->x[k] = 0;
        if (!in_cone(c, k)) continue;
        c->multiplier[k] = reduced_cost(c, c->cost, k);
        cone_set_side(c, k, side = choose_side(c, k, side));
        if (side) c->x[k] = side > 0 ? c->upper[k] : c->lower[k];
        for (int v = 0; c->search && v < PROBES; v++) c->probe[k][v] = cone_probe_rate(c, k);
    }
    complete(c, c->x, 1);
    complete(c, c->x, 1);
    for (int v = 0; c->search && v < PROBES; v++) complete(c, &c->probe[0][v], PROBES);
    c->age = 0;
    c->factorizations++;
    task_spend(&c->task, (c->search ? 4 + PROBES : 4) * (int64_t)c->columns.start[total]);
}

ConeEvent cone_renew(Cone *c) {
    lu_refactor(&c->lu);
    cone_refresh(c);
    return REPEAT;
}

static void create(Cone *c) {
    Task *task = &c->task;
    int total = c->n + c->m;
    c->side = TASK_ZEROS(task, signed char, total);
    c->refuted = TASK_ZEROS(task, signed char, total);
    c->deferred = TASK_ZEROS(task, char, total);
    c->outside = TASK_NEW(task, int, c->m);
    c->place = TASK_NEW(task, int, total);
    c->multiplier = TASK_ZEROS(task, double, total);
    c->weight = TASK_NEW(task, double, total);
    c->axis = TASK_ZEROS(task, double, c->n);
    c->probe = task_zeros(task, total * sizeof *c->probe);
    c->dense = TASK_ZEROS(task, double, total);
    c->ranked = TASK_NEW(task, Ranked, total);
    lu_create(task, &c->lu, c->columns);
    sparse_create(task, &c->inverse, c->lu.most_slots);
    sparse_create(task, &c->column, c->lu.most_slots);
    sparse_create(task, &c->work, c->lu.most_slots);
    sparse_create(task, &c->row, total + 1);
    for (int k = 0; k < total; k++) c->weight[k] = 1;
    lu_refactor(&c->lu); /* of no column at all, which gives the basis of the m rows */
}

static ConeEvent serve(Cone *c, ConeRequest request) {
    if (!c->side) create(c);
    if (request == PRICE) {
        price(c, c->objective, 2);
        return REPEAT;
    }
    ConeEvent event = request == STEP ? cone_step(c) : cone_renew(c);
    cone_survey(c);
    return event;
}

ConeEvent cone_serve(Cone *c, ConeRequest request) {
    if (c->task.ending == TASK_DONE) {
        if (!setjmp(c->task.escape)) return serve(c, request);
    }
    return c->task.ending == TASK_STOPPED ? STOPPED : NO_MEMORY;
}
