/* Each entry α of the tableau, in the row of basic k and the column of nonbasic j, bounds two ranges:
 *
 *     raising cₖ by δ lowers dⱼ by αδ,        raising xⱼ by δ lowers xₖ by αδ.
 *
 * The entries can be had a row or a column at a time, and the costs of the two differ by orders of magnitude
 * either way. So a sample of each is measured, and the cheaper way does the rest. */
#include "tableau.h"

#include <math.h>

#define NOISE 1e-11 /* an entry below this share of the largest in its solve is rounding */
#define SAMPLE 16
#define ROW_FETCH 6 /* the cost of reaching a row of N, in entries */

typedef struct {
    RatioTests *job;
    Task *task;
    LU lu;
    Matrix tests; /* the transpose of the tested columns */
    Sparse solved;
    double *row; /* a row of the tableau, zero between uses */
    int *support;
} Tableau;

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
    int first_logical = job->matrix.columns - job->matrix.rows;
    if (k < first_logical)
        narrow(&job->range[k], job->room[j], alpha);
    if (j >= first_logical)
        narrow(&job->range[j], job->room[k], alpha);
}

static double noise_of(const Sparse *vector) {
    double largest = 1;
    for (int p = 0; p < vector->count; p++)
        largest = fabs(vector->value[p]) > largest ? fabs(vector->value[p]) : largest;
    return NOISE * largest;
}

static void visit_column(Tableau *t, int place) {
    int j = t->job->tested[place];
    lu_column(&t->lu, j, &t->solved);
    double noise = noise_of(&t->solved);
    for (int p = 0; p < t->solved.count; p++)
        if (fabs(t->solved.value[p]) > noise)
            meet(t->job, t->solved.index[p], j, t->solved.value[p]);
    task_spend(t->task, 2 * (int64_t)t->solved.count + 1);
}

static void visit_row(Tableau *t, int place) {
    const Matrix *N = &t->tests;
    int k = t->job->basic[place], count = 0;
    int64_t work = 1;
    lu_inverse_row(&t->lu, k, &t->solved);
    for (int p = 0; p < t->solved.count; p++) {
        int i = t->solved.index[p];
        double weight = t->solved.value[p];
        for (int q = N->start[i], end = N->start[i + 1]; q < end; q++) {
            int j = N->index[q];
            double before = t->row[j], after = before + weight * N->value[q];
            t->support[count] = j;
            count += before == 0;
            t->row[j] = after == 0 ? 1e-300 : after; /* it stays listed, and only once */
        }
        work += ROW_FETCH + N->start[i + 1] - N->start[i];
    }
    double noise = noise_of(&t->solved);
    for (int p = 0; p < count; p++) {
        int j = t->support[p];
        if (fabs(t->row[j]) > noise)
            meet(t->job, k, j, t->row[j]);
        t->row[j] = 0;
    }
    task_spend(t->task, work + 2 * (int64_t)count);
}

/* The work of all `count` visits, estimated from a few. A visit may be repeated, so these do no harm. */
static double forecast(Tableau *t, void (*visit)(Tableau *, int), int count) {
    int64_t began = t->task->work;
    int sample = count < SAMPLE ? count : SAMPLE;
    for (int s = 0; s < sample; s++)
        visit(t, (int)((2 * s + 1) * (int64_t)count / (2 * sample)));
    return sample ? (double)(t->task->work - began) * count / sample : 0;
}

static int factor_basis(Tableau *t) {
    int m = t->job->matrix.rows;
    lu_create(t->task, &t->lu, t->job->matrix);
    for (int k = 0; k < m; k++)
        t->lu.column[k] = t->job->basic[k];
    t->lu.slots = m;
    lu_refactor(&t->lu);
    for (int k = 0; k < m; k++)
        if (t->lu.column_slot[t->job->basic[k]] < 0)
            return 0;
    return 1;
}

static Matrix transposed_tests(Task *task, const RatioTests *job) {
    Matrix A = job->matrix;
    int *start = TASK_ZEROS(task, int, A.rows + 2);
    for (int k = 0; k < job->tested_count; k++)
        for (int p = A.start[job->tested[k]]; p < A.start[job->tested[k] + 1]; p++)
            start[A.index[p] + 2]++;
    for (int i = 0; i < A.rows; i++)
        start[i + 2] += start[i + 1];
    int *index = TASK_NEW(task, int, start[A.rows + 1]);
    double *value = TASK_NEW(task, double, start[A.rows + 1]);
    for (int k = 0; k < job->tested_count; k++)
        for (int j = job->tested[k], p = A.start[j]; p < A.start[j + 1]; p++) {
            int q = start[A.index[p] + 1]++;
            index[q] = j;
            value[q] = A.value[p];
        }
    return (Matrix){A.columns, A.rows, start, index, value};
}

int run_ratio_tests(Task *task, RatioTests *job) {
    Tableau t = {.job = job, .task = task};
    if (!factor_basis(&t))
        return 0;
    t.tests = transposed_tests(task, job);
    sparse_create(task, &t.solved, t.lu.most_slots);
    t.row = TASK_ZEROS(task, double, job->matrix.columns);
    t.support = TASK_NEW(task, int, job->matrix.columns + 1);

    int rows = job->matrix.rows, columns = job->tested_count;
    if (forecast(&t, visit_row, rows) < forecast(&t, visit_column, columns))
        for (int place = 0; place < rows; place++)
            visit_row(&t, place);
    else
        for (int place = 0; place < columns; place++)
            visit_column(&t, place);
    return 1;
}
