/* Forms K into its fixed pattern, and reduces the Newton system to a solve with K. */
#include "saddle.h"

#include <math.h>
#include <string.h>

#include "arrays.h"
#include "sparselp/platform/native/wide.h"

void transpose_lines(Lines lines, int count, int *start, int *index, double *value) {
    memset(start, 0, (count + 1) * sizeof(int));
    for (int t = 0; t < lines.start[lines.count]; t++) start[lines.index[t]]++;
    for (int i = 0; i < count; i++) start[i + 1] += start[i];
    for (int j = lines.count - 1; j >= 0; j--)
        for (int t = lines.start[j]; t < lines.start[j + 1]; t++) {
            int at = --start[lines.index[t]];
            index[at] = j, value[at] = lines.value[t];
        }
}

int *saddle_graph(Lines columns, Lines rows, const int *node, int size, int64_t limit, Meter *meter, int *start) {
    int m = rows.count, *seen = malloc((size + 1) * sizeof(int));
    int64_t used = 0, room = 4 * (int64_t)size + 2 * (int64_t)rows.start[m] + 1;
    int *index = seen ? malloc(room * sizeof(int)) : NULL;
    if (index) memset(seen, -1, size * sizeof(int));
    for (int v = 0, j = 0; index && v < size; v++) {
        start[v] = (int)used;
        int gives_up = used > limit || meter_poll(meter, v ? start[v] - start[v - 1] : 0);
        if (used + size >= room || gives_up) {
            int *larger = gives_up ? NULL : realloc(index, (room *= 2) * sizeof(int));
            if (!larger) free(index);
            if (!(index = larger)) break;
        }
        if (v >= m) { /* a kept column meets its rows */
            while (node[j] != v) j++;
            for (int t = columns.start[j]; t < columns.start[j + 1]; t++) index[used++] = columns.index[t];
            continue;
        }
        seen[v] = v;
        for (int t = rows.start[v]; t < rows.start[v + 1]; t++) {
            int column = rows.index[t];
            if (node[column] >= 0) {
                index[used++] = node[column];
                continue;
            }
            for (int u = columns.start[column]; u < columns.start[column + 1]; u++) {
                int i = index[used] = columns.index[u];
                used += seen[i] != v, seen[i] = v;
            }
        }
    }
    start[size] = (int)used;
    free(seen);
    return index;
}

WIDE static void add_run(int count, double scale, const double *restrict values, double *restrict sum) {
    for (int t = 0; t < count; t++) sum[t] += scale * values[t];
}

/* The largest aᵢⱼ² θⱼ of the kept columns that follow the row at place k. A pivot far below it would bury their
 * diagonal entries in single precision. */
static double kept_weight(const Saddle *s, int k) {
    double most = 0;
    for (int t = s->start[k] + 1; t < s->start[k + 1]; t++) {
        int v = s->order[s->index[t]] - s->rows.count;
        double weight = v < 0 ? 0 : s->matrix[t] * s->matrix[t] * s->theta[s->kept[v]];
        most = weight > most ? weight : most;
    }
    return most;
}

/* Adds Σⱼ aᵢⱼ θⱼ aⱼ, for the row i at place k, to `sum` beyond k. Returns K's diagonal entry. */
static inline double add_terms(const Saddle *s, int k, double *sum) {
    double diagonal = s->delta;
    for (const Term *term = s->terms + s->term_start[k]; term < s->terms + s->term_start[k + 1]; term++) {
        double scale = s->entry_value[term->from] * s->theta[term->column];
        diagonal += scale * s->entry_value[term->from];
        int from = term->from + 1, count = term->to - from;
        if (count >= 8 && s->entry_place[term->to - 1] - s->entry_place[from] == count - 1)
            add_run(count, scale, s->entry_value + from, sum + s->entry_place[from]);
        else
            for (int t = from; t < term->to; t++) sum[s->entry_place[t]] += scale * s->entry_value[t];
    }
    return diagonal;
}

/* The same from A's own columns. What belongs before k is added at k, and thrown away. */
static inline double add_columns(const Saddle *s, int k, double *sum) {
    Lines rows = s->rows, columns = s->columns;
    double diagonal = s->delta;
    for (int t = rows.start[s->order[k]], end = rows.start[s->order[k] + 1]; t < end; t++) {
        int j = rows.index[t];
        if (s->is_kept[j]) continue;
        double scale = rows.value[t] * s->theta[j];
        diagonal += scale * rows.value[t];
        for (int u = columns.start[j]; columns.start[j + 1] - columns.start[j] > 1 && u < columns.start[j + 1]; u++) {
            int place = s->place[columns.index[u]];
            sum[place > k ? place : k] += scale * columns.value[u];
        }
    }
    sum[k] = 0;
    return diagonal;
}

/* Columns of K: Σⱼ aᵢⱼ θⱼ aⱼ + δ eᵢ for row i, and −1/θⱼ for a kept column. Other entries never change. */
static void form_chunk(void *context, int chunk, int thread) {
    const Saddle *s = context;
    double *sum = s->accumulator + (size_t)thread * s->size;
    for (int turn = s->place_chunks[chunk]; turn < s->place_chunks[chunk + 1]; turn++) {
        int m = s->rows.count, k = s->lean ? s->place[turn] : turn; /* in the order in which the terms are stored */
        if (s->order[k] >= m) {
            s->matrix[s->start[k]] = -1 / fmax(s->theta[s->kept[s->order[k] - m]], 1e-100);
            continue;
        }
        double diagonal = s->lean ? add_columns(s, k, sum) : add_terms(s, k, sum);
        if (s->size > m && s->mode == SINGLE) diagonal = fmax(diagonal, 1e-4 * kept_weight(s, k));
        s->matrix[s->start[k]] = diagonal;
        for (int t = s->start[k] + 1; t < s->start[k + 1]; t++)
            if (s->size == m || s->order[s->index[t]] < m)
                s->matrix[t] = sum[s->index[t]], sum[s->index[t]] = 0;
    }
}

static int factor(Saddle *s, const double *theta, double delta) {
    s->theta = theta, s->delta = delta;
    Prices work = s->prices;
    meter_spend(s->meter, s->mode == ITERATIVE ? work.product : s->mode == SINGLE ? work.single_factor : work.factor);
    if (s->mode == ITERATIVE) return saddle_diagonal(s);
    pool_run(s->pool, s->place_chunk_count, form_chunk, s);
    return s->cholesky.factor(s->cholesky.self, s->matrix, s->mode == SINGLE);
}

WIDE static void weigh_chunk(void *context, int chunk, int thread) {
    const Saddle *s = context;
    for (int j = chunk * CHUNK, end = chunk_end(chunk, s->columns.count); j < end; j++)
        s->weighted[j] = s->theta[j] * s->f[j];
    EACH_KEPT(v, j, s, chunk) s->weighted[j] = 0, s->rhs[s->place[v]] = s->f[j];
}

static void reduce_chunk(void *context, int chunk, int thread) { /* g + A Θ f */
    const Saddle *s = context;
    sliced_product(s->eliminated.chunks ? &s->eliminated : &s->by_row, chunk, s->weighted, s->dy);
    EACH_ROW(i, s, chunk) s->rhs[s->place[i]] = s->g[i] + s->dy[i];
}

WIDE static void expand_chunk(void *context, int chunk, int thread) { /* dx = Θ (Aᵀ dy − f) */
    const Saddle *s = context;
    int from = chunk * CHUNK, end = chunk_end(chunk, s->columns.count);
    if (s->kept_start[chunk + 1] - s->kept_start[chunk] < end - from) {
        sliced_product(&s->by_column, chunk, s->dy, s->dx);
        for (int j = from; j < end; j++) s->dx[j] = s->theta[j] * (s->dx[j] - s->f[j]);
    }
    EACH_KEPT(v, j, s, chunk) s->dx[j] = s->rhs[s->place[v]];
}

static void extract_chunk(void *context, int chunk, int thread) {
    const Saddle *s = context;
    EACH_ROW(i, s, chunk) s->dy[i] = s->rhs[s->place[i]];
}

static void solve(Saddle *s, const double *f, const double *g, double *dx, double *dy) {
    int m = s->rows.count;
    s->f = f, s->g = g, s->dx = dx, s->dy = dy, s->solves++;
    if (s->mode == ITERATIVE) { /* refinement does it all, from dy = 0 */
        memset(dy, 0, m * sizeof(double));
        for (int j = 0; j < s->columns.count; j++) dx[j] = -s->theta[j] * f[j];
        return;
    }
    meter_spend(s->meter, s->prices.solve);
    over_columns(s, weigh_chunk, s);
    over_rows(s, reduce_chunk, s);
    s->cholesky.solve(s->cholesky.self, s->rhs);
    over_rows(s, extract_chunk, s);
    over_columns(s, expand_chunk, s);
}

/* Cuts lines into runs of about equal length in total. */
static int *cut_evenly(int count, const int *start, int *chunks) {
    int *cuts = malloc((count + 2) * sizeof(int));
    if (!cuts) return NULL;
    cuts[0] = *chunks = 0;
    for (int k = 1; k <= count; k++)
        if (k == count || start[k] - start[cuts[*chunks]] + 2 * (k - cuts[*chunks]) >= 4 * CHUNK)
            cuts[++*chunks] = k;
    return cuts;
}

/* Makes `eliminated`, if it would be far smaller than A. */
static int slice_eliminated(Saddle *s, const int *row_cuts) {
    int m = s->rows.count, entries = s->term_start[s->size], used = 0;
    if (s->lean || entries >= s->rows.start[m] / 2) return 0;
    int *start = s->eliminated_index = malloc(((size_t)m + entries + 1) * sizeof(int));
    double *value = s->eliminated_value = malloc(((size_t)entries + 1) * sizeof(double));
    if (!start || !value) return -1;
    int *index = start + m + 1;
    for (int i = 0; i < m; i++) {
        start[i] = used;
        for (int t = s->term_start[s->place[i]]; t < s->term_start[s->place[i] + 1]; t++, used++)
            index[used] = s->terms[t].column, value[used] = s->entry_value[s->terms[t].from];
    }
    start[m] = used;
    return sliced_make(&s->eliminated, (Lines){m, start, index, value}, row_cuts, s->by_row.chunk_count, 0);
}

static int slice(Saddle *s) {
    int n = s->columns.count, row_chunks = 0, *row_cuts = cut_evenly(s->rows.count, s->rows.start, &row_chunks);
    int *cuts = malloc((chunk_count(n) + 1) * sizeof(int));
    for (int chunk = 0; cuts && chunk <= chunk_count(n); chunk++) cuts[chunk] = chunk_end(chunk - 1, n);
    int status = sliced_make(&s->by_column, s->columns, cuts, chunk_count(n), s->lean) |
                 sliced_make(&s->by_row, s->rows, row_cuts, row_chunks, s->lean);
    status = status ? status : slice_eliminated(s, row_cuts);
    free(cuts), free(row_cuts);
    if (!(s->kept_start = calloc(chunk_count(n) + 1, sizeof(int)))) return -1;
    for (int k = 0; k < s->size - s->rows.count; k++) s->kept_start[s->kept[k] / CHUNK + 1]++;
    for (int chunk = 0; chunk < chunk_count(n); chunk++) s->kept_start[chunk + 1] += s->kept_start[chunk];
    return status;
}

/* Lists the terms of each column of K, and stores the entries of the kept columns there once and for all. */
static void list_terms(Saddle *s, int *fill) {
    int m = s->rows.count, terms = 0;
    double *scatter = s->accumulator;
    memcpy(fill, s->columns.start, s->columns.count * sizeof(int));
    for (int v = m; v < s->size; v++) fill[s->kept[v - m]] = ~s->place[v];
    for (int k = 0; k < s->size; k++) {
        int v = s->order[k];
        Lines lines = v < m ? s->rows : s->columns;
        int line = v < m ? v : s->kept[v - m];
        for (int t = lines.start[line]; t < lines.start[line + 1]; t++) {
            int j = lines.index[t];
            if (v >= m) scatter[s->place[j]] = lines.value[t];
            else if (fill[j] < 0) scatter[~fill[j]] = lines.value[t];
            else if (s->lean) terms++;
            else {
                s->entry_place[fill[j]] = k, s->entry_value[fill[j]] = lines.value[t];
                s->terms[terms++] = (Term){j, fill[j]++, s->columns.start[j + 1]};
            }
        }
        s->term_start[k + 1] = terms;
        for (int t = s->start[k] + 1; s->size > m && t < s->start[k + 1]; t++)
            s->matrix[t] = scatter[s->index[t]], scatter[s->index[t]] = 0;
    }
    memset(scatter, 0, s->size * sizeof(double));
}

static int make_terms(Saddle *s) {
    size_t entries = s->rows.start[s->rows.count];
    if (s->lean) {
        if (!(s->is_kept = new_zeros(s->columns.count, 1))) return 0;
        for (int k = 0; k < s->size - s->rows.count; k++) s->is_kept[s->kept[k]] = 1;
        return 1;
    }
    s->entry_place = new_array(entries, sizeof(int)), s->entry_value = new_array(entries, sizeof(double));
    s->terms = new_array(entries, sizeof(Term));
    return s->entry_place && s->entry_value && s->terms;
}

int saddle_prepare(Saddle *s) {
    size_t size = s->size, n = s->columns.count;
    int *fill = new_array(n, sizeof(int));
    s->factor = factor, s->solve = solve, s->refine = saddle_refine, s->mode = DOUBLE;
    s->refinement = calloc(3 * n + 5 * size + 1, sizeof(double)); /* small pages, for much of it stays untouched */
    s->place = new_array(size, sizeof(int)), s->term_start = new_zeros(size, sizeof(int));
    s->accumulator = new_zeros(size * pool_threads(s->pool), sizeof(double));
    s->rhs = new_array(size, sizeof(double)), s->weighted = new_array(n, sizeof(double));
    if (fill && s->place && s->term_start && s->accumulator && s->rhs && s->weighted && s->refinement && make_terms(s)) {
        for (int k = 0; k < s->size; k++) s->place[s->order[k]] = k;
        list_terms(s, fill);
        s->place_chunks = cut_evenly(s->size, s->term_start, &s->place_chunk_count);
    }
    free(fill);
    return s->place_chunks ? slice(s) : -1;
}

void saddle_release(Saddle *s) {
    free(s->place), free(s->term_start), free(s->entry_place), free(s->entry_value), free(s->terms);
    free(s->accumulator), free(s->rhs), free(s->weighted), free(s->place_chunks);
    free(s->refinement), free(s->iteration), free(s->kept_start), free(s->is_kept);
    free(s->eliminated_index), free(s->eliminated_value);
    sliced_free(&s->by_column), sliced_free(&s->by_row), sliced_free(&s->eliminated);
}
