/* The joint push: all primal superbasics move to their bounds at once.
 *
 * The point is x + t·d as t falls from 1 to 0. Here x is the basis's own solution, with the superbasics at
 * rest, and d holds their distances and what those add to the basic variables. Only a basic variable that x
 * leaves outside its bounds can block. It then leaves the basis for good, and a superbasic that can carry its
 * load comes in. The many superbasics that are never called on cost nothing. */
#include <limits.h>

#include "heap.h"
#include "tableau.h"

#define OVERSHOOT (0.5 * FEASIBLE) /* how far a basic variable passes its bound before it blocks */
#define OPTIMISM 0.7               /* the share of one term that a pivot is expected to keep */
#define FAIR_PIVOT 0.01            /* beside the largest entry in the row of B⁻¹ */

/* Single pushes take over if they look cheaper. That is judged after each TRIAL share of the superbasics. */
#define TRIAL 0.01
#define GROWTH 2.5 /* of the tableau's columns, as single pushes go on */

typedef struct {
    Crossover *s;
    double *d;
    int *priced;        /* the last search that priced each superbasic; INT_MAX once it is basic */
    int searches;
    double *heaviest;   /* the largest |aᵢⱼdⱼ| of a superbasic in each row */
    double *due;        /* no less than the t at which each basic variable blocks; ∞ once it is given up */
    Heap events;        /* keyed by `due`; an entry that differs from it is stale */
    double *multiplier; /* a row of B⁻¹ in full; zero between uses */
    int64_t column_work; /* spent on the entrants' columns */
} Path;

typedef struct {
    int j;
    double pivot, load;
} Entrant;

/* The t at which basic variable k blocks, or 0 if it never does. */
static inline double blocking_time(const Path *path, int k) {
    double outside = -clearance(path->s, k) - OVERSHOOT;
    if (!(outside > 0))
        return 0;
    double t = outside / fabs(path->d[k]);
    return t < 1 ? t : 1;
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
    if (path->events.size < 2 * path->s->m)
        heap_add(&path->events, (Keyed){t, k});
    else
        drop_stale_events(path);
}

/* The next basic variable to block, and when; its key is 0 if there is none. */
static Keyed next_event(Path *path) {
    while (path->events.size) {
        Keyed event = heap_take(&path->events);
        if (event.key != path->due[event.j])
            continue;
        path->due[event.j] = 0;
        if (blocking_time(path, event.j) >= event.key)
            return event;
        watch(path, event.j);
    }
    return (Keyed){0, -1};
}

/* The best entrant is the one whose move does the most to drive the blocker out on its `side`. */
static inline void consider(const Path *path, int j, double pivot, double side, double least, Entrant *best) {
    double load = side * pivot * path->d[j];
    if (load > best->load && fabs(pivot) >= least && !is_basic(path->s, j))
        *best = (Entrant){j, pivot, load};
}

/* Look for an entrant without forming the whole row of the tableau. Each row of A lists its superbasics from
 * the farthest on, and is read only while one term of a pivot could beat the best load so far. */
static Entrant search_rows(Path *path, double side) {
    Crossover *s = path->s;
    const Sparse *rho = &s->inverse_row;
    double largest = 0;
    for (int p = 0; p < rho->count; p++) {
        path->multiplier[rho->index[p]] = rho->value[p];
        largest = fabs(rho->value[p]) > largest ? fabs(rho->value[p]) : largest;
    }
    Entrant best = {-1, 0, 0};
    int64_t work = 2 * rho->count;
    int search = ++path->searches;
    for (int q = 0; q < rho->count; q++) {
        int i = rho->index[q];
        double weight = side * rho->value[q], reach = fabs(weight) * OPTIMISM;
        if (reach * path->heaviest[i] <= best.load)
            continue;
        FOR_LINE(p, &s->rows, i) {
            int j = s->rows.index[p];
            double term = s->rows.value[p] * path->d[j], pivot = 0;
            work += 2;
            if (path->priced[j] >= search)
                continue;
            if (reach * fabs(term) <= best.load)
                break;
            if (weight * term <= 0)
                continue;
            path->priced[j] = search;
            FOR_COLUMN(e, s->A, j)
                pivot += path->multiplier[s->A.index[e]] * s->A.value[e];
            consider(path, j, pivot, side, FAIR_PIVOT * largest, &best);
            work += 4 + s->A.start[j + 1] - s->A.start[j];
        }
    }
    for (int p = 0; p < rho->count; p++)
        path->multiplier[rho->index[p]] = 0;
    task_spend(s->task, work);
    return fabs(best.pivot) >= SMALLEST_PIVOT ? best : (Entrant){-1, 0, 0};
}

static Entrant choose_entrant(Path *path, int k, double side) {
    Crossover *s = path->s;
    lu_inverse_row(&s->lu, k, &s->inverse_row);
    Entrant best = search_rows(path, side);
    if (best.j >= 0)
        return best;
    combine_rows(s, k);
    for (int p = 0; p < s->row.count; p++)
        consider(path, s->row.index[p], s->row.value[p], side, SMALLEST_PIVOT, &best);
    return best;
}

/* Basic variable k leaves at the bound that it has reached. The point x + t·d stays where it is. */
static int exchange(Path *path, int k) {
    Crossover *s = path->s;
    double bound = resting_place(s, k), excess = s->x[k] - bound;
    Entrant entrant = choose_entrant(path, k, excess > 0 ? 1 : -1);
    int j = entrant.j;
    if (j < 0)
        return 0;
    int64_t before = s->task->work;
    lu_column(&s->lu, j, &s->column);
    path->column_work += s->task->work - before;
    if (!lu_replace(&s->lu, k, j, entrant.pivot))
        return 0;
    double x_step = excess / entrant.pivot, d_step = path->d[k] / entrant.pivot;
    for (int p = 0; p < s->column.count; p++) {
        int i = s->column.index[p];
        s->x[i] -= x_step * s->column.value[p];
        path->d[i] -= d_step * s->column.value[p];
        if (i != k)
            watch(path, i);
    }
    s->x[k] = bound, path->d[k] = 0;
    s->x[j] += x_step, path->d[j] += d_step;
    path->priced[j] = INT_MAX;
    watch(path, j);
    task_spend(s->task, 4 * (int64_t)s->column.count);
    return 1;
}

/* Split the point into x and d. */
static void begin(Path *path, const Keyed *queue, int count) {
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
    for (int p = 0; p < s->column.count; p++) {
        int k = s->column.index[p];
        s->x[k] -= path->d[k] = s->column.value[p];
        watch(path, k);
    }
    gather_rows(s, queue, count);
}

/* Whether the rest of the way, at the pace so far, costs more than a solve for each superbasic that is left. */
static int is_too_slow(const Path *path, int64_t work, double t, int pivots, int count) {
    double singly = (double)(count - pivots) * GROWTH * path->column_work / pivots;
    return work * t > singly * (1 - t) || work > 2 * singly;
}

/* Returns the t at which it stopped. */
static double follow(Path *path, int count) {
    Crossover *s = path->s;
    int64_t began = s->task->work;
    int trial = 20 + (int)(TRIAL * count);
    for (int pivots = 0;; pivots++) {
        Keyed event = next_event(path);
        double t = event.key;
        if (t == 0 || (pivots && pivots % trial == 0 && is_too_slow(path, s->task->work - began, t, pivots, count)))
            return t;
        if (exchange(path, event.j) || (is_basic(s, event.j) && exchange(path, event.j))) /* on a fresh factor */
            s->job->pushes++;
        else if (is_basic(s, event.j))
            path->due[event.j] = INFINITY;
    }
}

void push_jointly(Crossover *s, const Keyed *queue, int count) {
    Task *task = s->task;
    Path path = {.s = s};
    path.d = TASK_ZEROS(task, double, 2 * (size_t)s->total + 2 * (size_t)s->m);
    path.due = path.d + s->total;
    path.heaviest = path.due + s->total;
    path.multiplier = path.heaviest + s->m;
    path.priced = TASK_ZEROS(task, int, s->total);
    path.events.item = TASK_NEW(task, Keyed, s->total + 2 * (size_t)s->m);
    begin(&path, queue, count);
    double t = follow(&path, count);
    s->job->pushes++;
    for (int j = 0; t > 0 && j < s->total; j++)
        s->x[j] += t * path.d[j];
    task_free(path.d);
    task_free(path.priced);
    task_free(path.events.item);
}
