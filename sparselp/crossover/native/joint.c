/* The breakpoints of the joint push, and its exchanges. */
#include "joint.h"

/* The t at which basic variable k blocks, or 0 if it never does. */
static inline double blocking_time(const Path *path, int k) {
    double outside = -clearance(path->s, k) - OVERSHOOT;
    if (!(outside > 0))
        return 0;
    double t = outside / fabs(path->d[k]);
    return t < 1 ? t : 1;
}

static void drop_stale_breakpoints(Path *path) {
    path->breakpoints.size = 0;
    for (int k = 0; k < path->s->total; k++)
        if (path->due[k] > 0 && path->due[k] <= 1)
            heap_add(&path->breakpoints, (Keyed){path->due[k], k});
}

/* To be called for a basic variable whose x or d has changed. */
static inline void watch(Path *path, int k) {
    double t = blocking_time(path, k);
    if (t <= path->due[k])
        return;
    path->due[k] = t;
    if (path->breakpoints.size < 2 * (int64_t)path->s->total)
        heap_add(&path->breakpoints, (Keyed){t, k});
    else
        drop_stale_breakpoints(path);
}

/* The next variable to block, and when; its key is 0 if there is none. */
static Keyed next_breakpoint(Path *path) {
    while (path->breakpoints.size) {
        Keyed next = heap_take(&path->breakpoints);
        task_spend(path->s->task, 30);
        if (next.key != path->due[next.j])
            continue;
        path->due[next.j] = 0;
        if (!is_basic(path->s, next.j))
            continue;
        if (blocking_time(path, next.j) >= next.key)
            return next;
        watch(path, next.j);
    }
    return (Keyed){0, -1};
}

/* Variable k leaves the basis at the bound that it has reached. The point does not move. */
static int exchange(Path *path, int k) {
    Simplex *s = path->s;
    double *x = s->x, *d = path->d, bound = nearer_bound(s, k), excess = x[k] - bound;
    Entering entering = choose_superbasic(path, k, excess > 0 ? 1 : -1);
    int j = entering.j;
    if (j < 0)
        return 0;
    int64_t before = s->task->work;
    find_column(s, j);
    path->column_work += s->task->work - before;
    if (!lu_replace(&s->lu, k, j, entering.pivot))
        return 0;

    double x_step = excess / entering.pivot, d_step = d[k] / entering.pivot;
    for (int p = 0; p < s->column.count; p++) {
        int i = s->column.index[p];
        if (!is_basic(s, i))
            continue;
        x[i] -= x_step * s->column.value[p];
        d[i] -= d_step * s->column.value[p];
        watch(path, i);
    }
    x[k] = bound, d[k] = 0;
    x[j] += x_step, d[j] += d_step;
    path->priced[j] = ENTERED;
    watch(path, j);
    s->pivots++;
    task_spend(s->task, 200 + 4 * (int64_t)s->column.count);
    return 1;
}

static inline int digit_of(double distance, int shift) {
    union { float value; uint32_t bits; } key = {(float)fabs(distance)};
    return ~key.bits >> shift & 255;
}

/* A radix sort on the leading 16 bits of each distance as a float, which is in the order of its bits. */
static void sort_farthest_first(Path *path) {
    int count = path->queue->count, *from = path->queue->item, *to = path->s->list;
    for (int shift = 16; shift < 32; shift += 8) { /* two passes, so the result ends up in the queue */
        int next[257] = {0}, *sorted = to;
        for (int q = 0; q < count; q++)
            next[digit_of(path->d[from[q]], shift) + 1]++;
        for (int digit = 0; digit < 256; digit++)
            next[digit + 1] += next[digit];
        for (int q = 0; q < count; q++)
            to[next[digit_of(path->d[from[q]], shift)]++] = from[q];
        to = from, from = sorted;
    }
    task_spend(path->s->task, 6 * (int64_t)count);
}

/* Split the point into x and d. */
static void begin(Path *path) {
    Simplex *s = path->s;
    Queue *queue = path->queue;
    for (int q = 0; q < queue->count; q++) {
        int j = queue->item[q];
        double bound = nearer_bound(s, j);
        path->d[j] = s->x[j] - bound, s->x[j] = bound;
        FOR_COLUMN(p, s->A, j) {
            int i = s->A.index[p];
            double term = s->A.value[p] * path->d[j];
            s->sums[i] -= term;
            path->largest[i] = fabs(term) > path->largest[i] ? fabs(term) : path->largest[i];
        }
    }
    solve_dense(s, s->sums);
    for (int p = 0; p < s->column.count; p++) {
        int k = s->column.index[p];
        s->x[k] -= path->d[k] = s->column.value[p];
        watch(path, k);
    }
    sort_farthest_first(path);
    gather_rows(s, queue->item, queue->count, queue->count);
}

/* Whether the rest of the way, at the pace so far, costs more than single pushes would. The first pivots make
 * the least progress, so between reviews only a hopeless pace counts. */
static int is_too_slow(const Path *path, int64_t work, double t, int pivots) {
    Queue *queue = path->queue;
    double singly = queue->singly; /* 0 until some have been measured */
    if (singly == 0)
        singly = (double)(queue->count - pivots) * SINGLE_GROWTH * path->column_work / pivots;
    queue->jointly = work * t / (1 - t);
    if (pivots % (FIRST_REVIEW + (int)(REVIEW * queue->count)))
        return work > REVIEW * singly && queue->jointly > HOPELESS * singly;
    if (pivots > MOST_PIVOTS * queue->count * (1 - t))
        queue->jointly = fmax(queue->jointly, 4 * singly);
    return queue->jointly > singly || work > 2 * singly;
}

/* Returns the t at which it stopped. */
static double follow(Path *path) {
    Simplex *s = path->s;
    int64_t began = s->task->work;
    for (int pivots = 0;; pivots++) {
        Keyed next = next_breakpoint(path);
        double t = next.key;
        if (t == 0 || (pivots >= FIRST_REVIEW && is_too_slow(path, s->task->work - began, t, pivots)))
            return t;
        int k = next.j; /* a refusal refreshes the factor, and so is worth a second try */
        if (!exchange(path, k) && is_basic(s, k) && !exchange(path, k))
            path->due[k] = INFINITY;
    }
}

void push_jointly(Simplex *s, Queue *queue) {
    Task *task = s->task;
    Path path = {s, queue, TASK_ZEROS(task, double, s->total), TASK_ZEROS(task, double, s->total)};
    path.breakpoints.item = TASK_NEW(task, Keyed, 2 * (size_t)s->total);
    path.largest = TASK_ZEROS(task, double, s->m);
    path.priced = TASK_ZEROS(task, int, s->total);
    spend_passes(s, 4);
    begin(&path);
    double t = follow(&path);
    for (int j = 0; t > 0 && j < s->total; j++)
        s->x[j] += t * path.d[j];
    s->pivots++;
    task_free(path.d);
    task_free(path.due);
    task_free(path.breakpoints.item);
    task_free(path.largest);
    task_free(path.priced);
}
