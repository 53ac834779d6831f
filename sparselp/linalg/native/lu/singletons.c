/* The first stage of elimination: pivots alone in their column or row, which change no other entry. */
#include "active.h"

#define FOR_CANDIDATE(p, active, j) \
    for (int p = (active)->lu->matrix.start[(active)->candidates[j]], \
             p##_end = (active)->lu->matrix.start[(active)->candidates[j] + 1]; \
         p < p##_end; p++)

static void gather_rows(Active *active, int *column_count, int *row_count) {
    const Matrix *A = &active->lu->matrix;
    Task *task = active->lu->task;
    int entries = 0;
    for (int j = 0; j < active->count; j++) {
        FOR_CANDIDATE(p, active, j) {
            row_count[A->index[p]]++;
            column_count[j]++;
        }
        entries += column_count[j];
    }
    lines_create(task, &active->rows, A->rows, entries, 1);
    for (int i = 0; i < A->rows; i++)
        lines_open(task, &active->rows, i, row_count[i]);
    for (int j = 0; j < active->count; j++)
        FOR_CANDIDATE(p, active, j)
            lines_put(&active->rows, A->index[p], j, A->value[p]);
    task_spend(task, 6 * ((int64_t)entries + A->rows));
}

/* Where there is a choice of columns, first in, first out: on a network that gives a shallow tree, and so short
 * solves. Otherwise the leaves, and then depth first, which puts the slots of a path next to each other. */
static void take_column_singletons(Active *active, int *column_count, int *queue) {
    LU *lu = active->lu;
    const Lines *rows = &active->rows;
    double *largest = NULL;
    if (active->weights) {
        largest = TASK_NEW(lu->task, double, lu->matrix.rows);
        for (int i = 0; i < lu->matrix.rows; i++)
            largest[i] = largest_in_row(active, i);
    }
    int queued = 0;
    for (int j = active->count - 1; j >= 0; j--)
        if (column_count[j] == 1)
            queue[queued++] = j;
    for (int next = 0, in_turn = active->weights ? active->count : queued; next < queued;) {
        int j = next < in_turn ? queue[next++] : queue[--queued];
        if (column_count[j] != 1)
            continue;
        int at = lu->matrix.start[active->candidates[j]];
        while (lu->row_slot[lu->matrix.index[at]] >= 0)
            at++;
        int i = lu->matrix.index[at];
        double pivot = lu->matrix.value[at];
        if (fabs(pivot) < active->floors[0])
            continue;
        if (largest && weighted_size(active, j, pivot) < lone_threshold(active) * largest[i])
            continue;
        int k = record_pivot(active, i, j, pivot, rows->line[i].length - 1, 0);
        FOR_LINE(p, rows, i) {
            int other = rows->index[p];
            if (other == j)
                continue;
            lines_put(&lu->u_rows, k, other, rows->value[p]);
            if (--column_count[other] == 1)
                queue[queued++] = other;
        }
    }
    task_free(largest);
}

static void take_row_singletons(Active *active, const int *column_count, int *row_count, int *queue) {
    LU *lu = active->lu;
    const Lines *rows = &active->rows;
    int queued = 0;
    for (int i = 0; i < lu->matrix.rows; i++)
        if (row_count[i] == 1 && lu->row_slot[i] < 0)
            queue[queued++] = i;
    for (int next = 0; next < queued; next++) {
        int i = queue[next], at = rows->line[i].start;
        if (row_count[i] != 1)
            continue;
        while (active->slot[rows->index[at]] >= 0)
            at++;
        int j = rows->index[at];
        double pivot = rows->value[at];
        if (fabs(pivot) < active->floors[0])
            continue;
        int k = record_pivot(active, i, j, pivot, 0, column_count[j] - 1);
        FOR_CANDIDATE(p, active, j) {
            int other = lu->matrix.index[p];
            if (lu->row_slot[other] >= 0)
                continue;
            lines_put(&lu->l_columns, k, other, lu->matrix.value[p] / pivot);
            if (--row_count[other] == 1)
                queue[queued++] = other;
        }
    }
}

static void keep_nucleus(Active *active) {
    Lines *rows = &active->rows;
    for (int i = 0; i < active->lu->matrix.rows; i++) {
        int start = rows->line[i].start, end = start + rows->line[i].length;
        rows->line[i].length = 0;
        if (active->lu->row_slot[i] < 0)
            for (int p = start; p < end; p++)
                if (active->slot[rows->index[p]] < 0)
                    lines_put(rows, i, rows->index[p], rows->value[p]);
    }
}

void eliminate_singletons(Active *active) {
    Task *task = active->lu->task;
    int m = active->lu->matrix.rows;
    int *column_count = TASK_ZEROS(task, int, active->count);
    int *row_count = TASK_ZEROS(task, int, m);
    int *queue = TASK_NEW(task, int, m > active->count ? m : active->count);
    gather_rows(active, column_count, row_count);
    take_column_singletons(active, column_count, queue);
    take_row_singletons(active, column_count, row_count, queue);
    keep_nucleus(active);
    task_free(column_count);
    task_free(row_count);
    task_free(queue);
}
