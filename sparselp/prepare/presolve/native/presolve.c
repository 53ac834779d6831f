/* The order in which the rules run, and when they stop. */
#include <stdlib.h>

#include "problem.h"

#define POLL_WORK 1000000 /* entries visited between two looks at the stop signal */
#define WORK_PER_ENTRY 400 /* the limit that keeps the time linear, whatever the structure */
#define WORTHWHILE (10 * 1e-3)    /* another pass follows one that removed this share of the rows or columns */

bool must_halt(Problem *p) {
    if (++p->work >= p->next_poll && !p->halted) {
        p->next_poll = p->work + POLL_WORK;
        p->halted = p->work > p->work_limit || p->stopped(p->context);
    }
    return p->halted;
}

/* Applies the cheap rules to every line that has changed, until none has. */
static void settle(Problem *p) {
    while ((p->row_queue.count || p->column_queue.count) && !must_halt(p)) {
        bool is_row = p->row_queue.count;
        int line = dequeue(p, is_row ? &p->row_queue : &p->column_queue);
        if (p->lines[line].gone)
            continue;
        if (is_row)
            reduce_row(p, line);
        else
            reduce_column(p, line);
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

static void reduce(Problem *p) {
    static void (*const rules[])(Problem *) = {
        merge_parallel_rows, merge_parallel_columns, fix_dominated_columns, sweep, drop_implied_rows,
    };
    settle(p);
    int rows, columns;
    do {
        rows = p->rows_left;
        columns = p->columns_left;
        for (size_t k = 0; k < sizeof rules / sizeof *rules && !p->halted; k++) {
            rules[k](p);
            settle(p);
        }
    } while (p->rows_left < (1 - WORTHWHILE) * rows || p->columns_left < (1 - WORTHWHILE) * columns);
}

Verdict presolve_run(const Model *model, int (*stopped)(void *), void *context, Problem **problem) {
    Problem *const p = *problem = calloc(1, sizeof(Problem));
    if (!p)
        return OUT_OF_MEMORY;
    p->stopped = stopped;
    p->context = context;
    p->work_limit = WORK_PER_ENTRY * ((int64_t)model->start[model->n] + model->m + model->n);
    if (setjmp(p->exit))
        return (*problem)->verdict;
    load(p, model);
    reduce(p);
    return REDUCED;
}
