/* Which columns are simplicial, and where each of their products goes. */
#include <limits.h>
#include <string.h>

#include "arrays.h"
#include "simplicial.h"

enum { SHORT_COLUMN = 12 };    /* entries, with the diagonal */
enum { SHARED_LINKS = 20000 }; /* from which the work is cut into parts */

/* The stage repays a copy of the rest's matrix if it has this share of the columns, and the factor has no more than so
 * many operations for each of them. */
static const double LEAST_SHARE = 0.25, MOST_OPERATIONS = 2e5;

typedef struct {
    Simplicial *f;
    const int *parent, *count;
    int *place;  /* of each column in `nodes` */
    int *rows;   /* of L's entries, sorted in each column */
    int *where;  /* scratch, for each column */
    int entries; /* of L */
    int64_t products;
} Plan;

static void choose_simplicial(Plan *p) {
    Simplicial *f = p->f;
    int *outside = p->where, size = 0;
    int64_t entries = 0;
    double operations = 0;
    for (int j = 0; j < f->n; j++) outside[j] = p->count[j] > SHORT_COLUMN || j == f->n - 1;
    for (int j = 0; j < f->n; j++) {
        if (outside[j] && p->parent[j] >= 0) outside[p->parent[j]] = 1;
        operations += (double)p->count[j] * p->count[j];
        if (outside[j]) continue;
        size++, entries += p->count[j];
        p->products += (p->count[j] - 1) * (p->count[j] - 2) / 2;
    }
    if (size <= LEAST_SHARE * f->n || operations > MOST_OPERATIONS * size) return;
    if (entries + p->products + f->start[f->n] >= INT_MAX) return;
    f->size = size, p->entries = (int)entries;
    for (int j = 0, next[2] = {0, size}; j < f->n; j++) p->place[j] = next[outside[j]]++;
}

/* Adds rows to a sorted list, whose free places hold INT_MAX. */
static inline void merge_rows(int *list, const int *rows, const int *end) {
    for (; rows < end; rows++) {
        while (*list < *rows) list++;
        if (*list == *rows) continue;
        for (int row = *rows, *at = list, moved; row != INT_MAX; row = moved) moved = *at, *at++ = row;
    }
}

/* A column has the rows of the matrix, and those of its children. */
static void find_rows(Plan *p) {
    Simplicial *f = p->f;
    f->first[0] = 0;
    for (int j = 0; j < f->n; j++) f->nodes[p->place[j]] = j;
    for (int k = 0; k < f->size; k++) f->first[k + 1] = f->first[k] + p->count[f->nodes[k]];
    for (int t = 0; t < p->entries; t++) p->rows[t] = INT_MAX;
    for (int k = 0; k < f->size; k++) {
        int j = f->nodes[k], parent = p->parent[j], *rows = p->rows + f->first[k];
        merge_rows(rows, f->index + f->start[j], f->index + f->start[j + 1]);
        if (parent >= 0 && p->place[parent] < f->size)
            merge_rows(p->rows + f->first[p->place[parent]], rows + 1, rows + p->count[j]);
    }
}

static void list_sources(Plan *p) {
    Simplicial *f = p->f;
    int *start = f->source_start;
    for (int k = 0; k < f->size; k++)
        for (int t = f->first[k] + 1; t < f->first[k + 1]; t++) start[p->place[p->rows[t]] + 2]++;
    for (int k = 0; k < f->n; k++) start[k + 2] += start[k + 1];
    for (int k = 0; k < f->size; k++)
        for (int t = f->first[k] + 1; t < f->first[k + 1]; t++)
            f->sources[start[p->place[p->rows[t]] + 1]++] = (Source){t, t - f->first[k], f->first[k + 1] - t};
}

/* The place of a row in column k. One of the rest gets its rows as they are met. */
static inline int place_in(const Plan *p, int k, int row) {
    Simplicial *f = p->f;
    if (p->where[row] < f->first[k]) {
        f->rest_index[f->first[k + 1] - p->entries] = p->place[row] - f->size;
        p->where[row] = f->first[k + 1]++;
    }
    return p->where[row];
}

static void list_targets(Plan *p) {
    Simplicial *f = p->f;
    int found = 0;
    memset(p->where, -1, f->n * sizeof(int));
    for (int k = 0; k < f->n; k++) {
        int j = f->nodes[k];
        if (k >= f->size) f->first[k + 1] = f->first[k];
        for (int t = f->first[k]; t < f->first[k + 1]; t++) p->where[p->rows[t]] = t;
        for (int t = f->start[j]; t < f->start[j + 1]; t++) f->home[t] = place_in(p, k, f->index[t]);
        f->target_start[k] = found;
        for (const Source *s = f->sources + f->source_start[k]; s < f->sources + f->source_start[k + 1]; s++)
            for (int t = 1; t < s->below; t++) f->targets[found++] = place_in(p, k, p->rows[s->at + t]);
    }
}

/* Parts of about equal entries. */
static void cut_parts(Plan *p) {
    Simplicial *f = p->f;
    const int *sources = f->source_start;
    int parts = f->parts = f->source_start[f->n] > SHARED_LINKS ? MOST_PARTS : 1, k = 0;
    for (int c = 1; c <= parts; f->cuts[c++] = k) {
        while (f->first[k] < (int64_t)p->entries * c / parts) k++;
        while (k && k < f->size && p->parent[f->nodes[k - 1]] >= 0 && p->place[p->parent[f->nodes[k - 1]]] < f->size)
            k++; /* to the end of its subtree */
    }
    int64_t before = sources[k] + k, total = sources[f->n] + f->n - before;
    for (int r = 1; r <= parts; f->cuts[parts + r++] = k)
        while (sources[k] + k - before < total * r / parts) k++;
}

static void list_links(Plan *p) {
    Simplicial *f = p->f;
    int *part_of = p->where, next[MOST_PARTS * (MOST_PARTS + 1)] = {0};
    for (int part = 0; part < 2 * f->parts; part++)
        for (int k = f->cuts[part]; k < f->cuts[part + 1]; k++)
            part_of[f->nodes[k]] = k < f->size ? f->parts : part - f->parts;
    for (int pass = 0; pass < 2; pass++) { /* count, then fill */
        for (int c = 0; c < f->parts; c++)
            for (int k = f->cuts[c]; k < f->cuts[c + 1]; k++)
                for (int t = f->first[k] + 1; t < f->first[k + 1]; t++) {
                    int row = p->rows[t], in_rest = p->place[row] - f->size, at = next[block_of(f, c, part_of[row])]++;
                    if (pass) f->links[f->link_of[t] = at] = (Link){in_rest < 0 ? row : in_rest, f->nodes[k]};
                }
        for (int block = 0; !pass && block < block_of(f, f->parts, 0); block++)
            f->block_start[block + 1] = f->block_start[block] + next[block], next[block] = f->block_start[block];
    }
}

static int plan_simplicial(Plan *p) {
    Simplicial *f = p->f;
    size_t n = f->n, links = p->entries - f->size, given = f->start[n];
    f->nodes = new_array(n, sizeof(int)), f->first = new_array(n, sizeof(int));
    f->source_start = new_zeros(n + 1, sizeof(int)), f->target_start = new_array(n, sizeof(int));
    f->sources = new_zeros(links + SPARE_SOURCES, sizeof(Source)), f->targets = new_array(p->products, sizeof(int));
    f->links = new_array(links, sizeof(Link)), f->link_of = new_array(p->entries, sizeof(int));
    f->home = new_array(given, sizeof(int)), f->rest_index = new_array(given + p->products, sizeof(int));
    f->sizes = new_array(n, sizeof(double)), f->inverse = new_array(f->size, sizeof(double));
    p->rows = new_array(p->entries, sizeof(int));
    if (!f->nodes || !f->first || !f->source_start || !f->target_start || !f->sources || !f->targets || !f->links ||
        !f->link_of || !f->home || !f->rest_index || !f->sizes || !f->inverse || !p->rows)
        return 0;
    find_rows(p), list_sources(p), list_targets(p), cut_parts(p), list_links(p);
    return (f->values = new_array(f->first[n], sizeof(double))) != NULL;
}

static Ldl *analyse_rest(const Plan *p, Meter *meter) {
    Simplicial *f = p->f;
    int n = f->n - f->size, *parent = new_array(2 * (size_t)n, sizeof(int));
    f->rest_start = new_array(n, sizeof(int)), f->rest_x = new_array(n, sizeof(double));
    if (!parent || !f->rest_start || !f->rest_x) return free(parent), NULL;
    int *count = parent + n;
    for (int k = 0; k <= n; k++) f->rest_start[k] = f->first[f->size + k] - p->entries;
    for (int k = 0; k < n; k++) {
        int j = f->nodes[f->size + k];
        parent[k] = p->parent[j] < 0 ? -1 : p->place[p->parent[j]] - f->size, count[k] = p->count[j];
    }
    Ldl *rest = ldl_analyse(n, f->rest_start, f->rest_index, parent, count, f->pool, meter);
    free(parent);
    return rest;
}

Simplicial *simplicial_analyse(int n, const int *start, const int *index, const int *parent, const int *count, Pool *pool,
                       Meter *meter) {
    Simplicial *f = calloc(1, sizeof(Simplicial));
    Plan p = {f, parent, count, .place = new_array(n, sizeof(int)), .where = new_array(n, sizeof(int))};
    if (f && p.place && p.where) {
        f->n = n, f->start = start, f->index = index, f->pool = pool;
        choose_simplicial(&p);
        if (!f->size) f->rest = ldl_analyse(n, start, index, parent, count, pool, meter);
        else if (plan_simplicial(&p)) f->rest = analyse_rest(&p, meter);
    }
    free(p.place), free(p.where), free(p.rows);
    if (f && f->rest) return f;
    simplicial_free(f);
    return NULL;
}

void simplicial_free(Simplicial *f) {
    if (!f) return;
    ldl_free(f->rest);
    free(f->nodes), free(f->first), free(f->values), free(f->home), free(f->source_start), free(f->target_start);
    free(f->sources), free(f->targets), free(f->sizes), free(f->inverse), free(f->links), free(f->link_of);
    free(f->rest_start), free(f->rest_index), free(f->rest_x), free(f);
}
