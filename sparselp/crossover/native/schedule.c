/* The order of the pushes, and the choice between single ones and the joint one. */
#include "growth.h"
#include "push.h"
#include "sort.h"

/* A long queue starts with single pushes, for as long as the tableau's lines stay short. */
#define LONG_QUEUE 2000
#define SHORT_LINE 32 /* entries, on average */
#define BATCH 256     /* pushes */
#define GLIMPSE 0.03  /* of the work of Newton steps, after which even short pushes are weighed against them */

#define FEWEST_DENSE 100 /* pushes, for which dense updates are worth their memory */

#define JOINT_TRIALS 4
#define CAUTION 2.0 /* single pushes get dearer as they go on */

#define NEWTON_SETUP 2e7 /* work */
#define NEWTON_STEPS 20
#define OPERATIONS_PER_WORK 200

#define RELEASE_INTERVAL 100 /* work between searches for dependent rows, in passes over A */

typedef struct {
    Keyed *item;
    int count;
    int dual; /* the kind of superbasic that it holds */
    int was_lazy, was_dense;
    Forecast forecast;
    double patience; /* the work of Newton steps to a corner of the face */
} Queue;

/* List the superbasics that have more than `least` to go, keyed by that distance. */
static void fill(const Crossover *s, Queue *queue, double least) {
    queue->count = 0;
    for (int j = queue->dual ? s->n : 0; j < s->total; j++) { /* only logicals are basic outside the face */
        double key = distance(s, j, queue->dual);
        if (key > least)
            queue->item[queue->count++] = (Keyed){key, j};
    }
}

/* A long column in the basis, or a long row outside it, would lengthen every later solve. Ties keep the model's
 * order, in which neighbours touch the same part of the factor. */
static void sort_shortest_first(const Crossover *s, Queue *queue) {
    for (Keyed *item = queue->item; item < queue->item + queue->count; item++)
        item->key = 1 / (1.0 + (queue->dual ? s->rows.line[item->j - s->n].length : length_of(s, item->j)));
    sort_largest_first(s->task, queue->item, queue->count);
}

/* Empty the queue, or stop after a batch whose lines in the tableau have more than `longest` entries each.
 * After `least` work, also stop once the joint push looks cheaper. */
static void push_singly(Crossover *s, Queue *queue, double longest, double least) {
    sort_shortest_first(s, queue);
    int64_t began = s->task->work, interval = RELEASE_INTERVAL * (int64_t)s->A.start[s->total];
    int64_t due = began + interval, mark = began;
    double entries = 0;
    Growth growth = queue->dual ? growth_begin(s, queue->item, queue->count) : (Growth){0};
    for (int q = 0, marked = 0; q < queue->count && entries <= BATCH * longest; q++) {
        int64_t now = s->task->work;
        if (q % BATCH == 0)
            entries = 0;
        if (now - mark > least && now - mark > 3 * s->lu.factor_work) { /* a new factor is no trend */
            double pace = (double)(now - mark) / (q - marked);
            queue->forecast.singly = CAUTION * pace * (queue->count - q);
            if (queue->forecast.singly > fmin(queue->forecast.jointly, queue->patience))
                break;
            if (!queue->was_dense && queue->count - q > FEWEST_DENSE && is_dense(s, queue->dual, pace)) {
                queue->was_dense = 1;
                push_densely(s, queue->item, queue->count, queue->dual);
                break;
            }
            mark = now, marked = q;
            if (!queue->dual && !queue->was_lazy && queue->count - q > BATCH && is_tall(s)) {
                queue->was_lazy = 1;
                if ((q += push_lazily(s, queue->item + q, queue->count - q, queue->patience)) == queue->count)
                    break;
            }
        }
        if (queue->dual && now > due) {
            release_dependent_rows(s);
            due = s->task->work + interval;
        }
        int j = queue->dual ? growth_next(&growth, s) : queue->item[q].j;
        if (distance(s, j, queue->dual) > 0) {
            if (push(s, j) && queue->dual && !is_basic(s, j))
                growth_note(&growth, s, s->entered);
            entries += queue->dual ? s->row.count : s->column.count;
        }
    }
    growth_end(&growth);
    fill(s, queue, 0);
}

static void push_kind(Crossover *s, Queue *queue) {
    queue->forecast = (Forecast){0, INFINITY};
    if (queue->count > LONG_QUEUE)
        push_singly(s, queue, SHORT_LINE, GLIMPSE * queue->patience);
    /* Without duals, the objective decides the direction of each push. */
    for (int trial = 0; trial < JOINT_TRIALS && queue->count > 1 && s->job->has_duals; trial++) {
        int64_t began = s->task->work;
        if (!queue->dual)
            sort_largest_first(s->task, queue->item, queue->count);
        push_jointly(s, queue->item, queue->count, queue->dual, &queue->forecast);
        fill(s, queue, 0);
        if (trial == JOINT_TRIALS - 1)
            queue->forecast.jointly = INFINITY;
        if (queue->count)
            push_singly(s, queue, INFINITY, s->task->work - began);
        if (queue->count && fmin(queue->forecast.singly, queue->forecast.jointly) > queue->patience) {
            s->job->crowded = 1;
            task_abandon(s->task, TASK_DONE);
        }
    }
    for (int round = 0; round < 2 && queue->count; round++) /* a new factor may drop a dependent column */
        push_singly(s, queue, INFINITY, INFINITY);
}

/* What Newton steps on the face would cost. The operations are those of engines/newton/cost.py. */
static double newton_work(const Crossover *s) {
    double operations = s->job->flops;
    for (int j = 0; j < s->total; j++)
        operations += clearance(s, j) > 0 ? 2500 + 400.0 * length_of(s, j) : 0;
    return NEWTON_SETUP + NEWTON_STEPS * operations / OPERATIONS_PER_WORK;
}

int count_superbasics(const Crossover *s, int dual) {
    int count = 0;
    for (int j = dual ? s->n : 0; j < s->total; j++)
        count += distance(s, j, dual) > 0;
    return count;
}

void push_primals(Crossover *s) {
    Queue queue = {TASK_NEW(s->task, Keyed, s->total), .patience = newton_work(s)};
    for (int j = 0; j < s->n; j++)
        if (is_free(s, j) && !is_basic(s, j))
            push(s, j);
    fill(s, &queue, FAR); /* in a joint push these would swamp the others' digits */
    push_singly(s, &queue, INFINITY, INFINITY);
    push_kind(s, &queue);
    task_free(queue.item);
}

void push_duals(Crossover *s) {
    Queue queue = {TASK_NEW(s->task, Keyed, s->total), .dual = 1, .patience = INFINITY};
    fill(s, &queue, 0);
    if (queue.count) {
        gather_rows(s, s->blocking.item, s->blocking.count);
        push_kind(s, &queue);
    }
    task_free(queue.item);
}
