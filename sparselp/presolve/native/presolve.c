/* The order in which the rules run, and when they stop.
 *
 * How much larger the reduced LP is without each rule, as a geometric mean on the set where it matters most:
 *
 *   substitution of implied free columns   49% more rows      Kennington
 *   forcing rows                           15% more nonzeros  Kennington
 *   slack columns                          11% more columns   Netlib
 *   singleton rows                         11% more rows      modern
 *   dual fixing                             8% more columns   modern
 *   parallel columns                        7% more columns   Kennington; 6% is by dominance among them
 *   implied rows                            7% more nonzeros  Kennington
 *   repeating the whole-LP rules            7% more columns   Kennington, all of it through SHRUNK
 *   doubleton equations                     5% more rows      Kennington
 *   one blocking row                        4% more nonzeros  Netlib
 *   parallel rows                           3% more nonzeros  modern (2.7%; 24% on netdiversion)
 */
#include <stdlib.h>

#include "problem.h"

#define VISITS_PER_ENTRY 400 /* the limit that keeps the time linear, whatever the structure */
#define LOAD_WORK 16         /* for each entry and line, to build the working form and to export it */
#define COSTLY_STEP 1000     /* entries visited */
#define PRODUCTIVE 0.01      /* a rule that removed this share of the rows or columns runs again */
#define SHRUNK 0.2           /* so does any rule, once the others have removed this share */

typedef struct {
    int rows, columns;
} Size;

/* Applies the local rules to every line that has changed, until none has. */
static void apply_local_rules(Problem *p) {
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
        /* Rows in sorted order could each tighten the same long column; in random order few do.
         * Without this, 20,000 sorted singleton rows reach the work limit with 92% of them left. */
        if (is_row && p->work - before > COSTLY_STEP)
            shuffle_head(&p->row_queue, p->work);
    }
}

/* Tries to substitute each column that has changed or lies in a row that has. */
static void substitute_columns(Problem *p) {
    for (int row = p->n; row < p->n + p->m; row++) {
        Line *line = &p->lines[row];
        for (int k = 0; line->changed && k < line->size; k++)
            p->lines[line->entries[k].line].changed = true;
        line->changed = false;
    }
    for (int column = 0; column < p->n; column++) {
        Line *line = &p->lines[column];
        if (line->gone || !line->changed)
            continue;
        if (must_halt(p))
            return;
        line->changed = false;
        if (line->changes)
            enqueue(p, column);
        if (!substitute_free_column(p, column))
            tighten_blocking_row(p, column);
        apply_local_rules(p);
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
        merge_parallel_rows, merge_parallel_columns, substitute_columns, drop_implied_rows,
    };
    enum { RULES = sizeof rules / sizeof *rules };
    Size last_seen[RULES];
    bool productive[RULES];
    apply_local_rules(p);
    for (int turn = 0, idle = 0; idle < RULES && !p->halted; turn++) {
        int k = turn % RULES;
        double change = rules[k] == substitute_columns ? PRODUCTIVE : SHRUNK; /* it visits only what changed */
        if (turn >= RULES && !productive[k] && !has_shrunk(p, last_seen[k], change)) {
            idle++;
            continue;
        }
        last_seen[k] = size_now(p);
        rules[k](p);
        apply_local_rules(p);
        productive[k] = has_shrunk(p, last_seen[k], PRODUCTIVE);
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
    double penalty = PENALTY_RATIO * larger(10, smallest);
    return largest > penalty ? penalty : INFINITY;
}

Verdict presolve_run(const Model *model, Meter *meter, Problem **problem) {
    Problem *const p = *problem = calloc(1, sizeof(Problem));
    if (!p)
        return OUT_OF_MEMORY;
    p->meter = meter;
    p->penalty = least_penalty(model);
    int64_t size = (int64_t)model->start[model->n] + model->m + model->n;
    p->work_limit = VISITS_PER_ENTRY * size;
    meter_spend(meter, LOAD_WORK * size);
    if (setjmp(p->exit))
        return (*problem)->verdict;
    load(p, model);
    reduce(p);
    return REDUCED;
}
