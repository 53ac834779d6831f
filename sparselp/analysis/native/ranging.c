/* The work is done on the scaled minimisation, with a logical column for each row: [A −I] (x, r) = 0. */
#include "ranging.h"

#include <math.h>

#define ROUNDING 1e-12 /* a room below this share of the terms that it was computed from is none */

static const Room UNLIMITED = {INFINITY, INFINITY};

static Matrix scaled_matrix(Task *task, const Ranging *job) {
    Matrix A = job->A;
    double *value = TASK_NEW(task, double, A.start[A.columns]);
    for (int j = 0; j < A.columns; j++)
        FOR_COLUMN(p, A, j)
            value[p] = A.value[p] * job->unit[j] / job->unit[A.columns + A.index[p]];
    A.value = value;
    return A;
}

/* A number, and the sum of the magnitudes of its terms. */
typedef struct {
    double value, size;
} Sum;

static inline void add(Sum *sum, double term) {
    sum->value += term;
    sum->size += fabs(term);
}

static Room without_rounding(double fall, double rise, double size) {
    double least = ROUNDING * (1 + size);
    return (Room){fall > least ? fall : 0, rise > least ? rise : 0};
}

/* How far basic value k may move within its bounds, or else its reduced cost keep its sign. */
static Room room_of(const Ranging *job, int k, Sum value, Sum reduced) {
    double unit = job->unit[k], lower = job->lower[k], upper = job->upper[k];
    if (job->status[k] == BASIC)
        return without_rounding((value.value - lower) / unit, (upper - value.value) / unit, value.size / unit);
    if (lower == upper)
        return UNLIMITED;
    double factor = unit / job->objective_unit, d = reduced.value * factor, size = reduced.size * fabs(factor);
    if (job->status[k] == AT_LOWER)
        return without_rounding(d, INFINITY, size);
    return job->status[k] == AT_UPPER ? without_rounding(INFINITY, -d, size) : (Room){0, 0};
}

static Room *find_rooms(Task *task, const Ranging *job) {
    Matrix A = job->A;
    Room *room = TASK_NEW(task, Room, A.columns + A.rows);
    Sum *activity = TASK_ZEROS(task, Sum, A.rows);
    for (int j = 0; j < A.columns; j++) {
        Sum reduced = {job->cost[j], fabs(job->cost[j])};
        for (int p = A.start[j]; p < A.start[j + 1]; p++) {
            add(&reduced, -A.value[p] * job->y[A.index[p]]);
            add(&activity[A.index[p]], A.value[p] * job->x[j]);
        }
        room[j] = room_of(job, j, (Sum){job->x[j], fabs(job->x[j])}, reduced);
    }
    for (int i = 0; i < A.rows; i++)
        room[A.columns + i] = room_of(job, A.columns + i, activity[i], (Sum){job->y[i], fabs(job->y[i])});
    return room;
}

static void set_cost_interval(Ranging *job, int j, Room move) {
    double factor = job->objective_unit / job->unit[j];
    double one = job->cost[j] - factor * move.fall, other = job->cost[j] + factor * move.rise;
    job->least[j] = factor > 0 ? one : other;
    job->most[j] = factor > 0 ? other : one;
}

/* `move` is how far a binding row's limit may go, and how far any other row is from its limits. */
static void set_limit_interval(Ranging *job, int k, Room move) {
    double lower = job->lower[k], upper = job->upper[k];
    int basic = job->status[k] == BASIC, equation = lower == upper;
    int on_lower = basic ? move.fall <= move.rise : job->status[k] == AT_LOWER;
    double limit = on_lower ? lower : upper;
    if (isinf(limit)) {
        limit = 0;
        move = UNLIMITED;
    } else if (basic && !equation) { /* it may recede for ever, or close in as far as the activity */
        move = on_lower ? (Room){INFINITY, move.fall} : (Room){move.rise, INFINITY};
    }
    job->least[k] = limit - move.fall * job->unit[k];
    job->most[k] = limit + move.rise * job->unit[k];
    if (!equation && on_lower) /* one end of a range may not pass the other */
        job->most[k] = fmin(job->most[k], upper);
    else if (!equation)
        job->least[k] = fmax(job->least[k], lower);
    job->degenerate[k - job->A.columns] = move.fall == 0 || move.rise == 0;
}

static void run(Task *task, Ranging *job) {
    int m = job->A.rows, n = job->A.columns, basic_count = 0, tested_count = 0;
    int *basic = TASK_NEW(task, int, n + m), *tested = TASK_NEW(task, int, n + m);
    Room *room = find_rooms(task, job), *range = TASK_NEW(task, Room, n + m);
    for (int k = 0; k < n + m; k++) {
        range[k] = UNLIMITED;
        if (job->status[k] == BASIC)
            basic[basic_count++] = k;
        else if (k >= n || job->lower[k] < job->upper[k])
            tested[tested_count++] = k;
    }
    Simplex s;
    Matrix scaled = scaled_matrix(task, job);
    simplex_create(&s, task, (Problem){scaled, .status = (signed char *)job->status});
    task_free((double *)scaled.value); /* the state has a copy */
    if ((job->singular = !load_basis(&s)))
        return;
    run_ratio_tests(&(RatioTests){&s, basic, tested, tested_count, room, range});
    /* A nonbasic column's cost moves its own reduced cost alone, and a basic row's limit moves nothing. */
    for (int j = 0; j < n; j++)
        set_cost_interval(job, j, job->status[j] == BASIC ? range[j] : room[j]);
    for (int k = n; k < n + m; k++)
        set_limit_interval(job, k, job->status[k] == BASIC ? room[k] : range[k]);
}

static void run_guarded(Task *task, Ranging *job) {
    if (!setjmp(task->escape))
        run(task, job);
}

int find_ranges(Ranging *job, Meter *meter) {
    Task task;
    task_begin(&task, meter);
    run_guarded(&task, job);
    task_end(&task);
    return task.ending;
}
