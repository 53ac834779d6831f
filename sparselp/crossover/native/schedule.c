/* The order of the pushes, and the choice between single ones and the joint one. */
#include <string.h>

#include "crossover.h"

enum { PRIMAL_PUSH, DUAL_PUSH, DOWNHILL_PUSH };

/* How far a superbasic of the given kind has to go; 0 for any other variable. */
static inline double distance(const Simplex *s, int j, int kind) {
    if (kind == DUAL_PUSH)
        return is_basic(s, j) ? fabs(s->z[j]) : 0;
    return is_basic(s, j) ? 0 : fabs(s->x[j] - nearer_bound(s, j));
}

/* List the superbasics that have more than `least` to go. Only logicals are basic outside the face. */
static void fill(const Simplex *s, Queue *queue, int kind, double least) {
    queue->count = 0;
    for (int j = kind == DUAL_PUSH ? s->n : 0; j < s->total; j++)
        if (distance(s, j, kind) > least)
            queue->item[queue->count++] = j;
    spend_passes(s, 1);
}

static inline int line_length(const Simplex *s, int j, int kind) {
    return kind == DUAL_PUSH ? s->rows.line[j - s->n].length : length_of(s, j);
}

/* A long column in the basis, or a long row outside it, would lengthen every later solve. Ties keep the model's
 * order, in which neighbours touch the same part of the factor. This takes 7% off the set of modern LPs. */
static void sort_shortest_first(Simplex *s, Queue *queue, int kind) {
    int longest = 0;
    for (int q = 0; q < queue->count; q++)
        if (line_length(s, queue->item[q], kind) > longest)
            longest = line_length(s, queue->item[q], kind);
    int *next = TASK_ZEROS(s->task, int, (size_t)longest + 2);
    for (int q = 0; q < queue->count; q++)
        next[line_length(s, queue->item[q], kind) + 1]++;
    for (int length = 0; length < longest; length++)
        next[length + 1] += next[length];
    for (int q = 0; q < queue->count; q++)
        s->list[next[line_length(s, queue->item[q], kind)]++] = queue->item[q];
    memcpy(queue->item, s->list, queue->count * sizeof(int));
    task_free(next);
    task_spend(s->task, 3 * (int64_t)queue->count);
}

/* A refusal refreshes the factor, and so is worth a second try. */
static void push(Simplex *s, int j, int kind) {
    for (int attempt = 0; attempt < 2 && is_basic(s, j) == (kind == DUAL_PUSH); attempt++)
        if (kind == DUAL_PUSH ? push_dual(s, j) : push_primal(s, j, kind == DOWNHILL_PUSH))
            return;
}

/* Empty the queue. After each `interval` of work, stop if the joint push looks cheaper. */
static void push_singly(Simplex *s, Queue *queue, int kind, double interval) {
    sort_shortest_first(s, queue, kind);
    int64_t mark = s->task->work;
    for (int q = 0, marked = 0; q < queue->count; q++) {
        int64_t spent = s->task->work - mark;
        if (spent > interval && spent > 3 * s->lu.factor_work) { /* a new factor is no trend */
            queue->singly = SINGLE_GROWTH * spent / (q - marked) * (queue->count - q);
            if (queue->singly > queue->jointly)
                break;
            mark += spent, marked = q;
        }
        if (distance(s, queue->item[q], kind) > 0)
            push(s, queue->item[q], kind);
    }
    fill(s, queue, kind, 0);
}

/* A new factor may drop a dependent column, which is then superbasic again. So there are two rounds. */
static void push_the_rest(Simplex *s, Queue *queue, int kind) {
    for (int round = 0; round < 2 && queue->count; round++)
        push_singly(s, queue, kind, INFINITY);
}

void push_primal_superbasics(Simplex *s, int has_duals) {
    int kind = has_duals ? PRIMAL_PUSH : DOWNHILL_PUSH;
    Queue queue = {TASK_NEW(s->task, int, s->total)};
    for (int j = 0; j < s->n; j++)
        if (is_free(s, j))
            push(s, j, kind);
    fill(s, &queue, kind, LONG_STEP); /* in a joint push these would swamp the others' digits */
    push_singly(s, &queue, kind, INFINITY);
    for (int turn = 1; has_duals && turn <= JOINT_TURNS && queue.count > 1; turn++) {
        int64_t began = s->task->work;
        push_jointly(s, &queue);
        fill(s, &queue, kind, 0);
        if (turn < JOINT_TURNS && queue.count)
            push_singly(s, &queue, kind, s->task->work - began);
    }
    push_the_rest(s, &queue, kind);
    task_free(queue.item);
}

void push_dual_superbasics(Simplex *s, const int *off_face, int count) {
    Queue queue = {TASK_NEW(s->task, int, s->m)};
    fill(s, &queue, DUAL_PUSH, 0);
    if (queue.count)
        gather_rows(s, off_face, count, count);
    push_the_rest(s, &queue, DUAL_PUSH);
    task_free(queue.item);
}
