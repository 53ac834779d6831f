#include "joint.h"

#include <limits.h>

#define OVERSHOOT (0.5 * FEASIBLE) /* how far a variable passes its limit before it blocks */

/* Single pushes take over if they look cheaper. That is judged after each TRIAL share of the superbasics. */
#define TRIAL 0.01
#define FIRST_TRIAL 20 /* pivots */
#define HOPELESS 10    /* times the work of single pushes */
#define MOST_PIVOTS 0.5 /* for each primal superbasic; a pivot costs two solves and more */
static const double GROWTH[] = {2.5, 10}; /* expected of a solve's cost as single pushes go on: primal, dual */

/* The t at which variable k blocks, or 0 if it never does. */
static inline double blocking_time(const Path *path, int k) {
    double outside = (path->dual ? wrong_sign(path->s, k) : -clearance(path->s, k)) - OVERSHOOT;
    if (!(outside > 0))
        return 0;
    double t = outside / fabs(path->d[k]);
    return t < 1 ? t : 1;
}

static inline int can_block(const Path *path, int k) {
    return is_basic(path->s, k) != path->dual;
}

static void drop_stale_events(Path *path) {
    path->events.size = 0;
    for (int k = 0; k < path->s->total; k++)
        if (path->due[k] > 0 && path->due[k] <= 1)
            heap_add(&path->events, (Keyed){path->due[k], k});
}

static inline void watch(Path *path, int k) {
    double t = blocking_time(path, k);
    if (t <= path->due[k])
        return;
    path->due[k] = t;
    if (path->events.size < 2 * (int64_t)path->s->total)
        heap_add(&path->events, (Keyed){t, k});
    else
        drop_stale_events(path);
}

/* The next variable to block, and when; its key is 0 if there is none. */
static Keyed next_event(Path *path) {
    while (path->events.size) {
        Keyed event = heap_take(&path->events);
        if (event.key != path->due[event.j])
            continue;
        path->due[event.j] = 0;
        if (!can_block(path, event.j))
            continue;
        if (blocking_time(path, event.j) >= event.key)
            return event;
        watch(path, event.j);
    }
    return (Keyed){0, -1};
}

/* Blocker k changes places with a partner, and stays at the limit that it has reached. The point does not move. */
static int exchange(Path *path, int k) {
    Crossover *s = path->s;
    double *own = path->own, *d = path->d;
    double limit = path->dual ? 0 : resting_place(s, k), excess = own[k] - limit;
    Partner partner = choose_partner(path, k, excess > 0 ? 1 : -1);
    int j = partner.j, dual = path->dual;
    if (j < 0)
        return 0;
    int64_t before = s->task->work;
    if (dual)
        find_row(s, j);
    else
        lu_column(&s->lu, j, &s->column);
    path->single_work += s->task->work - before;
    if (!lu_replace(&s->lu, dual ? j : k, dual ? k : j, partner.pivot))
        return 0;

    const Sparse *rates = dual ? &s->row : &s->column;
    double own_step = excess / partner.pivot, d_step = d[k] / partner.pivot;
    for (int p = 0; p < rates->count; p++) {
        int i = rates->index[p];
        if (!can_block(path, i))
            continue;
        own[i] -= own_step * rates->value[p];
        d[i] -= d_step * rates->value[p];
        watch(path, i);
    }
    if (dual)
        s->x[j] = resting_place(s, j);
    own[k] = limit, d[k] = 0;
    own[j] += dual ? -own_step : own_step;
    d[j] += dual ? -d_step : d_step;
    path->priced[j] = INT_MAX;
    watch(path, j);
    task_spend(s->task, 4 * (int64_t)rates->count);
    return 1;
}

/* These two bring the superbasics to rest, and return the part of d that belongs to the others. */
static const Sparse *begin_primal(Path *path, const Keyed *queue, int count) {
    Crossover *s = path->s;
    for (int q = 0; q < count; q++) {
        int j = queue[q].j;
        double bound = resting_place(s, j);
        path->d[j] = s->x[j] - bound, s->x[j] = bound;
        FOR_COLUMN(p, s->A, j) {
            int i = s->A.index[p];
            double term = s->A.value[p] * path->d[j];
            path->multiplier[i] -= term;
            path->heaviest[i] = fabs(term) > path->heaviest[i] ? fabs(term) : path->heaviest[i];
        }
    }
    solve_dense(s, path->multiplier);
    gather_rows(s, queue, count);
    return &s->column;
}

static const Sparse *begin_dual(Path *path, const Keyed *queue, int count) {
    Crossover *s = path->s;
    s->inverse_row.count = 0;
    for (int q = 0; q < count; q++) {
        int j = queue[q].j;
        sparse_put(&s->inverse_row, j, path->d[j] = s->z[j]);
        s->z[j] = 0;
    }
    lu_solve_transposed(&s->lu, &s->inverse_row);
    combine_rows(s, queue[0].j);
    return &s->row;
}

static void begin(Path *path, const Keyed *queue, int count) {
    const Sparse *added = (path->dual ? begin_dual : begin_primal)(path, queue, count);
    for (int p = 0; p < added->count; p++) {
        int k = added->index[p];
        if (can_block(path, k)) {
            path->own[k] -= path->d[k] = added->value[p];
            watch(path, k);
        }
    }
}

/* Whether the rest of the way, at the pace so far, costs more than single pushes would. The first pivots make
 * the least progress, so between trials only a pace that is dear and hopeless counts. */
static int is_too_slow(const Path *path, int64_t work, double t, int pivots, int count) {
    Forecast *forecast = path->forecast;
    double singly = forecast->singly; /* 0 until some have been measured */
    if (singly == 0)
        singly = (double)(count - pivots) * GROWTH[path->dual] * path->single_work / pivots;
    forecast->jointly = work * t / (1 - t);
    if (pivots % (FIRST_TRIAL + (int)(TRIAL * count)))
        return work > TRIAL * singly && forecast->jointly > HOPELESS * singly;
    if (!path->dual && pivots > MOST_PIVOTS * count * (1 - t))
        forecast->jointly = fmax(forecast->jointly, 4 * singly);
    return forecast->jointly > singly || work > 2 * singly;
}

/* Returns the t at which it stopped. */
static double follow(Path *path, int count) {
    Crossover *s = path->s;
    int64_t began = s->task->work;
    for (int pivots = 0;; pivots++) {
        Keyed event = next_event(path);
        double t = event.key;
        if (t == 0 || (pivots >= FIRST_TRIAL && is_too_slow(path, s->task->work - began, t, pivots, count)))
            return t;
        int k = event.j; /* a refusal refreshes the factor, and so is worth a second try */
        if (exchange(path, k) || (can_block(path, k) && exchange(path, k)))
            s->job->pushes++;
        else if (can_block(path, k))
            path->due[k] = INFINITY;
    }
}

void push_jointly(Crossover *s, const Keyed *queue, int count, int dual, Forecast *forecast) {
    Task *task = s->task;
    Path path = {s, dual, forecast, dual ? s->z : s->x};
    path.d = TASK_ZEROS(task, double, 2 * (size_t)s->total + 2 * (size_t)s->m);
    path.due = path.d + s->total;
    path.heaviest = path.due + s->total;
    path.multiplier = path.heaviest + s->m;
    path.priced = TASK_ZEROS(task, int, s->total);
    path.events.item = TASK_NEW(task, Keyed, 2 * (size_t)s->total);
    begin(&path, queue, count);
    double t = follow(&path, count);
    s->job->pushes++;
    for (int j = 0; t > 0 && j < s->total; j++)
        path.own[j] += t * path.d[j];
    task_free(path.d);
    task_free(path.priced);
    task_free(path.events.item);
}
