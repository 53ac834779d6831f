/* Each entry α of the tableau, in the row of basic k and the column of nonbasic j, bounds two ranges:
 *
 *     raising cₖ by δ lowers dⱼ by αδ,        raising xⱼ by δ lowers xₖ by αδ.
 *
 * The entries can be had a row or a column at a time, and the costs of the two differ by orders of magnitude
 * either way. So a sample of each is measured, and the cheaper way does the rest. */
#include "ratio_tests.h"

#include "sparselp/simplex/native/tableau.h"

#define NOISE 1e-11 /* an entry below this share of the largest in its solve is rounding */
#define SAMPLE 16

/* Keep −αδ within `room` for every δ in `range`. */
static inline void narrow(Room *range, Room room, double alpha) {
    double size = fabs(alpha);
    double fall = alpha > 0 ? room.rise : room.fall, rise = alpha > 0 ? room.fall : room.rise;
    if (fall < range->fall * size)
        range->fall = fall / size;
    if (rise < range->rise * size)
        range->rise = rise / size;
}

static inline void meet(RatioTests *job, int k, int j, double alpha) {
    if (k < job->s->n)
        narrow(&job->range[k], job->room[j], alpha);
    if (j >= job->s->n)
        narrow(&job->range[j], job->room[k], alpha);
}

static double noise_of(const Sparse *vector) {
    double largest = 1;
    for (int p = 0; p < vector->count; p++)
        largest = fabs(vector->value[p]) > largest ? fabs(vector->value[p]) : largest;
    return NOISE * largest;
}

static void visit_column(RatioTests *job, int place) {
    Simplex *s = job->s;
    int j = job->tested[place];
    find_column(s, j);
    double noise = noise_of(&s->column);
    for (int p = 0; p < s->column.count; p++)
        if (fabs(s->column.value[p]) > noise)
            meet(job, s->column.index[p], j, s->column.value[p]);
    task_spend(s->task, 2 * (int64_t)s->column.count + 1);
}

static void visit_row(RatioTests *job, int place) {
    Simplex *s = job->s;
    int k = job->basic[place];
    find_row(s, k);
    double noise = noise_of(&s->inverse_row);
    for (int p = 0; p < s->row.count; p++)
        if (fabs(s->row.value[p]) > noise)
            meet(job, k, s->row.index[p], s->row.value[p]);
    task_spend(s->task, (int64_t)s->row.count + 1);
}

/* The work of all `count` visits, estimated from a few. A visit may be repeated, so these do no harm. */
static double forecast(RatioTests *job, void (*visit)(RatioTests *, int), int count) {
    const Task *task = job->s->task;
    int64_t began = task->work;
    int sample = count < SAMPLE ? count : SAMPLE;
    for (int q = 0; q < sample; q++)
        visit(job, (int)((2 * q + 1) * (int64_t)count / (2 * sample)));
    return sample ? (double)(task->work - began) * count / sample : 0;
}

void run_ratio_tests(RatioTests *job) {
    int rows = job->s->m, columns = job->tested_count;
    gather_rows(job->s, job->tested, columns, columns);
    double by_rows = forecast(job, visit_row, rows), by_columns = forecast(job, visit_column, columns);
    if (by_rows < by_columns)
        for (int place = 0; place < rows; place++)
            visit_row(job, place);
    else
        for (int place = 0; place < columns; place++)
            visit_column(job, place);
}
