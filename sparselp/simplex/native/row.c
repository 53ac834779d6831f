/* The pivot's row of the tableau, from a copy of A by rows in which the variables that may move come first. */
#include "dual.h"
#include "sparselp/linalg/native/lu/sweep.h"

#define NOISE 1e-13
#define AHEAD 8 /* rows, that are fetched before they are needed */

void create_rows(Dual *d) {
    Crossover *s = &d->s;
    Lines *rows = &s->rows;
    lines_destroy(rows);
    lines_create(s->task, rows, s->m, s->A.start[s->total], 1);
    for (int p = 0; p < s->A.start[s->total]; p++)
        rows->line[s->A.index[p]].length++;
    for (int i = 0; i < s->m; i++)
        lines_open(s->task, rows, i, rows->line[i].length);
    for (int movable = 1; movable >= 0; movable--) {
        for (int j = 0; j < s->total; j++)
            if ((d->freedom[j] != 0) == movable)
                FOR_COLUMN(p, s->A, j)
                    lines_put(rows, s->A.index[p], j, s->A.value[p]);
        for (int i = 0; movable && i < s->m; i++)
            d->movable[i] = (Span){rows->line[i].start, rows->line[i].length};
    }
    task_spend(s->task, s->total + 3 * (int64_t)rows->used);
}

/* The place of j, which is at `from` or after it, and before `end`. */
static inline int find(const int *index, int from, int end, int j) {
    for (; from + 16 <= end; from += 16) {
        int found = 0;
        for (int q = 0; q < 16; q++)
            found |= index[from + q] == j;
        if (found)
            break;
    }
    while (index[from] != j)
        from++;
    return from;
}

void set_movable(Dual *d, int j, int movable) {
    Crossover *s = &d->s;
    int *index = s->rows.index;
    double *value = s->rows.value;
    int64_t work = 0;
    FOR_COLUMN(p, s->A, j) {
        int i = s->A.index[p], start = s->rows.line[i].start, border = start + d->movable[i].length;
        int from = movable ? border : start, end = movable ? start + s->rows.line[i].length : border;
        int at = find(index, from, end, j);
        d->movable[i].length += movable ? 1 : -1;
        border -= !movable;
        index[at] = index[border], value[at] = value[border];
        index[border] = j, value[border] = s->A.value[p];
        work += 8 + (at - from) / 8;
    }
    task_spend(s->task, work);
}

/* Add up the rows of A that the row of B⁻¹ weights. If `marking`, set a bit for each column met. */
static inline void add_rows(Dual *d, int marking) {
    const Crossover *s = &d->s;
    const Sparse *rho = &s->inverse_row;
    double *sums = s->sums;
    uint64_t *met = d->met;
    for (int q = 0; q < rho->count; q++) {
        if (q + AHEAD < rho->count) {
            __builtin_prefetch(s->rows.index + d->span[q + AHEAD].start);
            __builtin_prefetch(s->rows.value + d->span[q + AHEAD].start);
            __builtin_prefetch(s->rows.value + d->span[q + AHEAD].start + 8);
        }
        const int *index = s->rows.index + d->span[q].start, length = d->span[q].length;
        const double *value = s->rows.value + d->span[q].start, weight = rho->value[q];
        for (int p = 0; p < length; p++) {
            sums[index[p]] += weight * value[p];
            if (marking)
                touch(met, index[p]);
        }
    }
}

static inline void collect(double *sums, int k, Sparse *row) {
    row->index[row->count] = k;
    row->value[row->count] = sums[k];
    row->count += fabs(sums[k]) > NOISE;
    sums[k] = 0;
}

/* The row comes out in order, so that what follows reads z straight through. */
void price_row(Dual *d) {
    Crossover *s = &d->s;
    int64_t entries = 0;
    for (int q = 0; q < s->inverse_row.count; q++) {
        d->span[q] = d->movable[s->inverse_row.index[q]];
        entries += d->span[q].length;
    }
    Sparse row = {0, s->row.index, s->row.value};
    double *sums = s->sums;
    int total = s->total, words = total / 64 + 1;
    if (entries < total) {
        add_rows(d, 1);
        for (int w = 0; (w = next_word(d->met, w, words, 1)) < words; w++) {
            for (uint64_t bits = d->met[w]; bits; bits &= bits - 1)
                collect(sums, 64 * w + __builtin_ctzll(bits), &row);
            d->met[w] = 0;
        }
    } else {
        add_rows(d, 0);
        for (int k = 0; k < total; k++)
            collect(sums, k, &row);
    }
    s->row.count = row.count;
    task_spend(s->task, 4 * (int64_t)s->inverse_row.count + entries + words / 4 + 2 * (int64_t)row.count);
}
