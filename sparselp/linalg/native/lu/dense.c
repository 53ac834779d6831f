/* The last stage of elimination: a dense block, by panels of rows, each row pivoting on its largest entry. */
#include <stdlib.h>

#include "active.h"
#include "sparselp/platform/native/wide.h"

#define PANEL 32
#define STRIP 512 /* columns updated at a time, so that the panel's part stays in cache */

typedef struct {
    int index, length;
    int panel; /* the last one that held this row */
    double *entry;
} Row;

typedef struct {
    Active *active;
    int height, width; /* the height counts the rows without a pivot */
    int done;          /* columns before this one have their pivots */
    int panels;
    Row *rows;
    int *columns;
} Block;

typedef struct {
    int size;
    int slot[PANEL];
    int swapped[PANEL]; /* pivot t exchanged the columns done + t and swapped[t] */
    double *entry[PANEL];
} Panel;

WIDE_FUSED static void subtract_one(double *restrict row, const double *pivot_row, double factor,
                                      int from, int to) {
    for (int j = from; j < to; j++)
        row[j] -= factor * pivot_row[j];
}

WIDE_FUSED static void subtract_many(double *restrict row, const Panel *panel, const double *factors,
                                       int from, int to) {
    const double *source[PANEL];
    double factor[PANEL];
    int count = 0, t = 0;
    for (int s = 0; s < panel->size; s++)
        if (factors[s] != 0) {
            source[count] = panel->entry[s];
            factor[count++] = factors[s];
        }
    for (; t + 4 <= count; t += 4) {
        const double *a = source[t], *b = source[t + 1], *c = source[t + 2], *d = source[t + 3];
        const double *f = factor + t;
        for (int j = from; j < to; j++)
            row[j] = row[j] - f[0] * a[j] - f[1] * b[j] - f[2] * c[j] - f[3] * d[j];
    }
    for (; t < count; t++)
        subtract_one(row, source[t], factor[t], from, to);
}

static inline void swap_entries(double *entry, int a, int b) {
    double kept = entry[a];
    entry[a] = entry[b];
    entry[b] = kept;
}

/* Turn a row's entry under pivot t into its multiplier, and subtract as far as column `to`. */
static inline void apply_pivot(const Block *block, const Panel *panel, int t, double *entry, int to) {
    int j = block->done + t;
    entry[j] = fabs(entry[j]) > NEGLIGIBLE ? entry[j] / panel->entry[t][j] : 0;
    if (entry[j] != 0)
        subtract_one(entry, panel->entry[t], entry[j], j + 1, to);
}

static int largest_column(const Block *block, const double *entry, int from) {
    int best = -1;
    double largest = 0;
    for (int j = from; j < block->width; j++) {
        double size = weighted_size(block->active, block->columns[j], entry[j]);
        if (size > largest) {
            largest = size;
            best = j;
        }
    }
    return best;
}

/* Eliminate within the rows from `first` up to `end`. A row with no pivot above `floor` is passed over. */
static void factor_panel(Block *block, Panel *panel, int first, int end, double floor) {
    panel->size = 0;
    block->panels++;
    for (int r = first; r < end; r++) {
        Row *row = &block->rows[r];
        int t = panel->size, j = block->done + t, best = largest_column(block, row->entry, j);
        row->panel = block->panels;
        if (best < 0 || fabs(row->entry[best]) < floor)
            continue;
        int column = block->columns[best];
        block->columns[best] = block->columns[j];
        block->columns[j] = column;
        for (int s = first; s < end; s++)
            swap_entries(block->rows[s].entry, j, best);
        panel->slot[t] = record_pivot(block->active, row->index, column, row->entry[j], block->width - j - 1,
                                      block->height - t - 1);
        panel->swapped[t] = best;
        panel->entry[panel->size++] = row->entry;
        for (int s = first; s < end; s++)
            if (block->active->lu->row_slot[block->rows[s].index] < 0)
                apply_pivot(block, panel, t, block->rows[s].entry, block->width);
    }
}

static void update_other_rows(Block *block, const Panel *panel) {
    int rest = block->done + panel->size;
    for (Row *row = block->rows; row < block->rows + block->height; row++) {
        if (row->panel == block->panels)
            continue;
        for (int t = 0; t < panel->size; t++)
            swap_entries(row->entry, block->done + t, panel->swapped[t]);
        for (int t = 0; t < panel->size; t++)
            apply_pivot(block, panel, t, row->entry, rest);
    }
    for (int from = rest; from < block->width; from += STRIP) {
        int to = from + STRIP < block->width ? from + STRIP : block->width;
        for (Row *row = block->rows; row < block->rows + block->height; row++)
            if (row->panel != block->panels)
                subtract_many(row->entry, panel, row->entry + block->done, from, to);
        task_spend(block->active->lu->task, (int64_t)block->height * (to - from) * (panel->size + 8) / 16);
    }
}

/* Copy the panel's part of L and U into the factor, and drop its pivot rows from the block. */
static void store_panel(Block *block, const Panel *panel) {
    LU *lu = block->active->lu;
    for (int t = 0; t < panel->size; t++)
        for (int j = block->done + t + 1; j < block->width; j++)
            if (fabs(panel->entry[t][j]) > NEGLIGIBLE)
                lines_put(&lu->u_rows, panel->slot[t], block->columns[j], panel->entry[t][j]);
    int kept = 0;
    for (int r = 0; r < block->height; r++) {
        Row row = block->rows[r];
        int slot = lu->row_slot[row.index], above = slot < 0 ? panel->size : slot - panel->slot[0];
        for (int t = 0; t < above; t++)
            if (row.entry[block->done + t] != 0)
                lines_put(&lu->l_columns, panel->slot[t], row.index, row.entry[block->done + t]);
        if (slot < 0)
            block->rows[kept++] = row;
    }
    block->height = kept;
    block->done += panel->size;
}

static int shorter_first(const void *left, const void *right) {
    const Row *a = left, *b = right;
    return a->length != b->length ? a->length - b->length : a->index - b->index;
}

/* Returns the storage of the entries. */
static double *gather_block(Block *block) {
    const Active *active = block->active;
    const Lines *rows = &active->rows;
    Task *task = active->lu->task;
    int *place = TASK_ZEROS(task, int, active->count); /* in the block, from 1 */
    block->rows = TASK_NEW(task, Row, active->lu->matrix.rows);
    block->columns = TASK_NEW(task, int, active->count);
    for (int i = 0; i < active->lu->matrix.rows; i++) {
        if (rows->line[i].length)
            block->rows[block->height++] = (Row){i, rows->line[i].length, 0, NULL};
        FOR_LINE(p, rows, i)
            if (!place[rows->index[p]]) {
                block->columns[block->width++] = rows->index[p];
                place[rows->index[p]] = block->width;
            }
    }
    qsort(block->rows, block->height, sizeof(Row), shorter_first);
    double *storage = TASK_ZEROS(task, double, (size_t)block->height * block->width);
    for (int r = 0; r < block->height; r++) {
        double *entry = block->rows[r].entry = storage + (size_t)r * block->width;
        FOR_LINE(p, rows, block->rows[r].index)
            entry[place[rows->index[p]] - 1] = rows->value[p];
    }
    task_free(place);
    return storage;
}

void eliminate_dense(Active *active) {
    Block block = {.active = active};
    double *storage = gather_block(&block);
    for (int pass = 0; pass < active->passes; pass++)
        for (int first = 0; first < block.height && block.done < block.width;) {
            int end = first + PANEL < block.height ? first + PANEL : block.height;
            Panel panel;
            factor_panel(&block, &panel, first, end, active->floors[pass]);
            if (panel.size) {
                update_other_rows(&block, &panel);
                store_panel(&block, &panel);
            }
            first = end - panel.size;
        }
    task_free(storage);
    task_free(block.rows);
    task_free(block.columns);
}
