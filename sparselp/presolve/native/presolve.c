/* The order in which the rules run, and when they stop. */
#include <stdlib.h>

#include "problem.h"

#define WORK_PER_ENTRY 400 /* the limit that keeps the time linear, whatever the structure */
#define DEAR_STEP 1000     /* entries visited */
#define FRUITFUL 0.01      /* a rule that removed this share of the rows or columns runs again */
#define SHRUNK 0.2         /* so does any rule, once the others have removed this share */

typedef struct {
    int rows, columns;
} Size;

/* Applies the cheap rules to every line that has changed, until none has. */
static void settle(Problem *p) {
    while ((p->row_queue.count || p->column_queue.count) && !must_halt(p)) {
        bool is_row = p->row_queue.count;
        int line = dequeue(p, is_row ? &p->row_queue : &p->column_queue);
        if (p->lines[line].gone)
            continue;
        int64_t before = p->work;
        if (is_row)
            reduce_row(p, line);
        else
            reduce_column(p, line);
        /* Rows in sorted order could each tighten the same long column; in random order few do. */
        if (is_row && p->work - before > DEAR_STEP)
            shuffle_head(&p->row_queue, p->work);
    }
}

/* Tries to substitute each column that has changed or lies in a row that has; short columns go first. */
static void sweep(Problem *p) {
    for (int row = p->n; row < p->n + p->m; row++) {
        Line *line = &p->lines[row];
        for (int k = 0; line->unswept && k < line->size; k++)
            p->lines[line->entries[k].line].unswept = true;
        line->unswept = false;
    }
    static const int longest[] = {2, 3, INT32_MAX};
    for (int stage = 0; stage < 3; stage++) {
        for (int column = 0; column < p->n; column++) {
            Line *line = &p->lines[column];
            if (line->gone || !line->unswept || line->size > longest[stage])
                continue;
            if (must_halt(p))
                return;
            line->unswept = false;
            if (line->changes)
                enqueue(p, column);
            if (!substitute_free_column(p, column))
                tighten_blocking_row(p, column);
            settle(p);
        }
    }
}

static Size size_now(const Problem *p) {
    return (Size){p->rows_left, p->columns_left};
}

static bool has_shrunk(const Problem *p, Size before, double share) {
    return p->rows_left < (1 - share) * before.rows || p->columns_left < (1 - share) * before.columns;
}

/* The rules that pass over the whole LP take turns for as long as they are likely to repay that. */
static void reduce(Problem *p) {
    static void (*const rules[])(Problem *) = {
        merge_parallel_rows, merge_parallel_columns, fix_dominated_columns, sweep, drop_implied_rows,
    };
    enum { RULES = sizeof rules / sizeof *rules };
    Size last_seen[RULES];
    bool fruitful[RULES];
    settle(p);
    for (int turn = 0, idle = 0; idle < RULES && !p->halted; turn++) {
        int k = turn % RULES;
        double change = rules[k] == sweep ? FRUITFUL : SHRUNK; /* a sweep costs only what has changed */
        if (turn >= RULES && !fruitful[k] && !has_shrunk(p, last_seen[k], change)) {
            idle++;
            continue;
        }
        last_seen[k] = size_now(p);
        rules[k](p);
        settle(p);
        fruitful[k] = has_shrunk(p, last_seen[k], FRUITFUL);
        idle = 0;
    }
}

/* Costs are penalties if they are large both in themselves and beside the smallest; infinite if none is. */
static double least_penalty(const Model *model) {
    double smallest = INFINITY, largest = 0;
    for (const double *c = model->c; c < model->c + model->n; c++) {
        smallest = *c != 0 && fabs(*c) < smallest ? fabs(*c) : smallest;
        largest = larger(largest, fabs(*c));
    }
    double penalty = SWAMPING * larger(10, smallest);
    return largest > penalty ? penalty : INFINITY;
}

Verdict presolve_run(const Model *model, int (*stopped)(void *), void *context, Problem **problem) {
    Problem *const p = *problem = calloc(1, sizeof(Problem));
    if (!p)
        return OUT_OF_MEMORY;
    p->stopped = stopped;
    p->context = context;
    p->penalty = least_penalty(model);
    p->work_limit = WORK_PER_ENTRY * ((int64_t)model->start[model->n] + model->m + model->n);
    if (setjmp(p->exit))
        return (*problem)->verdict;
    load(p, model);
    reduce(p);
    return REDUCED;
}
