/* A row of the tableau is a sum of rows of A. Each of those has its priced columns first, within its `length`,
 * and the others in the rest of its `room`. */
#include "tableau.h"

#define AHEAD 8 /* rows, that are fetched before they are needed */

void gather_rows(Simplex *s, const int *columns, int count, int priced) {
    Lines *rows = &s->rows;
    int entries = 0;
    for (int q = 0; q < count; q++)
        entries += length_of(s, columns[q]);
    task_free(s->priced);
    s->priced = NULL;
    lines_destroy(rows);
    lines_create(s->task, rows, s->m, entries, 1);
    for (int q = 0; q < count; q++)
        FOR_COLUMN(p, s->A, columns[q])
            rows->line[s->A.index[p]].length++;
    for (int i = 0; i < s->m; i++)
        lines_open(s->task, rows, i, rows->line[i].length);
    for (int q = 0; q < count; q++)
        FOR_COLUMN(p, s->A, columns[q])
            lines_put(rows, s->A.index[p], columns[q], s->A.value[p]);
    for (int q = priced; q < count; q++)
        FOR_COLUMN(p, s->A, columns[q])
            rows->line[s->A.index[p]].length--;
    task_spend(s->task, s->total + 4 * ((int64_t)entries + count));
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

void set_priced(Simplex *s, int j, int priced) {
    int *index = s->rows.index;
    double *value = s->rows.value;
    int64_t work = 0;
    if (s->priced && s->priced[j] == priced) /* the factor has changed the basis by itself */
        return;
    if (s->priced)
        s->priced[j] = priced;
    FOR_COLUMN(p, s->A, j) {
        Line *line = s->rows.line + s->A.index[p];
        int border = line->start + line->length;
        int from = priced ? border : line->start, end = priced ? line->start + line->room : border;
        int at = find(index, from, end, j);
        line->length += priced ? 1 : -1;
        border -= !priced;
        index[at] = index[border], value[at] = value[border];
        index[border] = j, value[border] = s->A.value[p];
        work += 8 + (at - from) / 8;
    }
    task_spend(s->task, work);
}

static inline int is_movable(const Simplex *s, int j) {
    return !(is_basic(s, j) | is_fixed(s, j));
}

static void gather_all(Simplex *s) {
    int priced = 0;
    for (int j = 0; j < s->total; j++)
        if (is_movable(s, j))
            s->list[priced++] = j;
    for (int j = 0, count = priced; j < s->total; j++)
        if (!is_movable(s, j))
            s->list[count++] = j;
    gather_rows(s, s->list, s->total, priced);
    s->priced = TASK_ZEROS(s->task, char, s->total);
    for (int q = 0; q < priced; q++)
        s->priced[s->list[q]] = 1;
}

void price_movable(Simplex *s) {
    int changes = 0;
    for (int j = 0; s->priced && j < s->total; j++) {
        s->list[changes] = j;
        changes += s->priced[j] != is_movable(s, j);
    }
    spend_passes(s, 1);
    int64_t search = 8 + s->A.start[s->total] / (8 * (int64_t)s->m + 1); /* for an entry, in an average row */
    if (!s->priced || changes * search > 4 * (int64_t)s->total)
        gather_all(s);
    else
        for (int q = 0; q < changes; q++)
            set_priced(s, s->list[q], !s->priced[s->list[q]]);
}

/* Add up the rows of A that the row of B⁻¹ weights. If `marking`, set a bit for each column met. */
static inline void add_rows(const Simplex *s, int marking) {
    const Line *line = s->rows.line;
    const Sparse *rho = &s->inverse_row;
    double *sums = s->sums;
    Marks touched = s->touched;
    for (int q = 0; q < rho->count; q++) {
        if (q + AHEAD < rho->count) {
            int ahead = line[rho->index[q + AHEAD]].start;
            __builtin_prefetch(s->rows.index + ahead);
            __builtin_prefetch(s->rows.value + ahead);
            __builtin_prefetch(s->rows.value + ahead + 8);
        }
        Line own = line[rho->index[q]];
        const int *index = s->rows.index + own.start, length = own.length;
        const double *value = s->rows.value + own.start, weight = rho->value[q];
        for (int p = 0; p < length; p++) {
            sums[index[p]] += weight * value[p];
            if (marking)
                mark(touched, index[p]);
        }
    }
}

static inline void collect(double *sums, int k, Sparse *row) {
    row->index[row->count] = k;
    row->value[row->count] = sums[k];
    row->count += fabs(sums[k]) > DROP_TOLERANCE;
    sums[k] = 0;
}

/* The row comes out in order, so that what follows reads z straight through. */
void price_row(Simplex *s, int j) {
    int64_t entries = 0;
    for (int q = 0; q < s->inverse_row.count; q++)
        entries += s->rows.line[s->inverse_row.index[q]].length;
    Sparse row = {0, s->row.index, s->row.value};
    double *sums = s->sums;
    int total = s->total, words = total / 64 + 1;
    if (entries < total) {
        add_rows(s, 1);
        sums[j] = 0;
        for (int w = 0; (w = next_marked(s->touched, w, words, 1)) < words; w++) {
            for (uint64_t bits = s->touched.word[w]; bits; bits &= bits - 1)
                collect(sums, 64 * w + __builtin_ctzll(bits), &row);
            s->touched.word[w] = 0;
        }
    } else {
        add_rows(s, 0);
        sums[j] = 0;
        for (int k = 0; k < total; k++)
            collect(sums, k, &row);
    }
    s->row.count = row.count;
    task_spend(s->task, 4 * (int64_t)s->inverse_row.count + entries + 2 * (int64_t)row.count + search_work(row.count, words));
}

void find_row(Simplex *s, int j) {
    lu_inverse_row(&s->lu, j, &s->inverse_row);
    price_row(s, j);
}

void solve_dense(Simplex *s, double *by_row) {
    s->column.count = 0;
    for (int i = 0; i < s->m; i++) {
        if (by_row[i] != 0)
            sparse_put(&s->column, i, by_row[i]);
        by_row[i] = 0;
    }
    lu_solve(&s->lu, &s->column);
}
