#include "face.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sparselp/linalg/native/graph.h"

#define DEPENDENT 1e-10 /* the sine of the angle with the held normals below which a normal is one of them */
#define CANCELLED 1e-5  /* a pivot that is a smaller share of its terms is computed again, by projection */
#define GRAZING 1e-9    /* the cosine below which a direction does not approach a constraint */
#define ACCURATE 1e-13  /* the relative residual at which refinement ends */
#define STALE 1e-6      /* a relative residual that one solve with a sound factor does not leave */
#define MAX_PASSES 8
#define SPARE_POSITIONS 500

static inline double larger(double a, double b) { return a > b ? a : b; }

double dot(int count, const double *a, const double *b) {
    double sum[4] = {0};
    int k = 0;
    for (; k + 4 <= count; k += 4)
        for (int lane = 0; lane < 4; lane++) sum[lane] += a[k + lane] * b[k + lane];
    for (; k < count; k++) sum[0] += a[k] * b[k];
    return sum[0] + sum[1] + sum[2] + sum[3];
}

void add_multiple(int count, double weight, const double *from, double *to) {
    for (int k = 0; k < count; k++) to[k] += weight * from[k];
}

static double length(int count, const double *v) { return sqrt(dot(count, v, v)); }

int face_init(Face *f) {
    size_t capacity = (size_t)f->m + SPARE_POSITIONS, total = (size_t)f->n + f->m + 1;
    f->position = malloc(capacity * sizeof *f->position);
    f->row_at = malloc(capacity * sizeof *f->row_at);
    f->index = malloc(capacity * sizeof *f->index);
    f->value = malloc(capacity * sizeof *f->value);
    f->dense = malloc(capacity * sizeof *f->dense);
    f->normal = malloc(total * sizeof *f->normal);
    f->spare = calloc(total, sizeof *f->spare);
    if (updated_init(&f->factor, (int)capacity)) return -1;
    if (!(f->position && f->row_at && f->index && f->value && f->dense && f->normal && f->spare)) return -1;
    for (int i = 0; i < f->m; i++) f->position[i] = -1;
    return 0;
}

void face_free(Face *f) {
    updated_free(&f->factor);
    free(f->position);
    free(f->row_at);
    free(f->index);
    free(f->value);
    free(f->dense);
    free(f->normal);
    free(f->spare);
}

void face_extend(const Face *f, double *v) {
    const Compressed A = f->columns;
    double *rows = v + f->n;
    memset(rows, 0, f->m * sizeof *rows);
    for (int j = 0; j < f->n; j++) {
        double weight = v[j];
        if (weight == 0) continue;
        for (int e = A.start[j]; e < A.start[j + 1]; e++) rows[A.index[e]] += weight * A.value[e];
    }
}

void face_accumulate(const Face *f, int k, double weight, double *v) {
    const Compressed A = f->rows;
    if (k < f->n) v[k] += weight;
    else
        for (int e = A.start[k - f->n]; e < A.start[k - f->n + 1]; e++) v[A.index[e]] += weight * A.value[e];
}

/* Column j on the held rows, by position, in f->index and f->value. Gives its length. */
static int gather(Face *f, int j) {
    const Compressed A = f->columns;
    int count = 0;
    for (int e = A.start[j]; e < A.start[j + 1]; e++) {
        f->index[count] = f->position[A.index[e]];
        f->value[count] = A.value[e];
        count += f->index[count] >= 0;
    }
    return count;
}

/* The pattern of BB' without its diagonal, or NULL without memory. `seen` is work. */
static int *neighbours(Face *f, int count, int *start, int *seen) {
    size_t room = 8 * (size_t)count + 1, used = 0;
    int *list = malloc(room * sizeof *list);
    for (int p = 0; p < count; p++) seen[p] = -1;
    for (int p = 0; list && p < count; p++) {
        if (used + count > room) {
            room *= 2;
            int *longer = room < INT32_MAX ? realloc(list, room * sizeof *list) : NULL;
            if (!longer) free(list);
            if (!(list = longer)) break;
        }
        start[p] = (int)used;
        seen[p] = p;
        for (int e = f->rows.start[f->row_at[p]]; e < f->rows.start[f->row_at[p] + 1]; e++) {
            int j = f->rows.index[e];
            if (f->side[j]) continue;
            for (int g = f->columns.start[j]; g < f->columns.start[j + 1]; g++) {
                int q = f->position[f->columns.index[g]];
                if (q < 0 || seen[q] == p) continue;
                seen[q] = p;
                list[used++] = q;
            }
        }
    }
    start[count] = (int)used;
    return list;
}

/* Give the held rows positions in a minimum-degree order, and count them. `work` has 2m + 1 entries. */
static int reorder(Face *f, int *work) {
    int count = 0, *start = work, *order = work + f->m + 1;
    for (int i = 0; i < f->m; i++) {
        f->position[i] = f->side[f->n + i] ? count : -1;
        if (f->side[f->n + i]) f->row_at[count++] = i;
    }
    int *list = neighbours(f, count, start, order);
    f->credit = 10 * (int64_t)start[count] + 200 * (int64_t)count + 10 * (int64_t)f->n;
    Meter meter = {0}; /* never stops: the face must be whole between two steps */
    Graph graph = {count, start, list};
    if (!list || (count && greedy_order(graph, NULL, INFINITY, INFINITY, &meter, order)))
        f->factor.out_of_memory = 1;
    else {
        for (int p = 0; p < count; p++) order[p] = f->row_at[order[p]];
        for (int p = 0; p < count; p++) {
            f->row_at[p] = order[p];
            f->position[order[p]] = p;
        }
    }
    free(list);
    return count;
}

static void delete_row(Face *f, int i) {
    updated_delete_row(&f->factor, f->position[i]);
    f->row_at[f->position[i]] = -1;
    f->position[i] = -1;
}

void face_refactor(Face *f, int prune) {
    int *work = malloc((2 * (size_t)f->m + f->n + 1) * sizeof *work);
    if (!work) {
        f->factor.out_of_memory = 1;
        return;
    }
    int count = reorder(f, work), *first = work, *next = work + count;
    f->operations += f->factor.operations;
    updated_reset(&f->factor, count);

    /* Taken in the order of their last rows, the columns meet the least fill. */
    for (int p = 0; p < count; p++) first[p] = -1;
    for (int j = 0; j < f->n; j++) {
        int last = -1;
        for (int e = f->side[j] ? 0 : gather(f, j); e-- > 0;)
            if (f->index[e] > last) last = f->index[e];
        if (last < 0) continue;
        next[j] = first[last];
        first[last] = j;
    }
    for (int p = 0; p < count; p++)
        for (int j = first[p]; j >= 0; j = next[j])
            updated_add_column(&f->factor, gather(f, j), f->index, f->value);
    free(work);

    for (int p = 0; p < count; p++) {
        int k = f->n + f->row_at[p];
        double least = DEPENDENT * f->norm[k];
        if (prune && f->factor.pivot[p] <= least * least) {
            delete_row(f, k - f->n);
            f->side[k] = 0;
        } else f->factor.pivot[p] = larger(f->factor.pivot[p], 1e-8 * least * least);
    }
    f->size = 0;
    for (int k = 0; k < f->n + f->m; k++) f->size += f->side[k] != 0;
    f->changes = 0;
    f->factorizations++;
    f->fresh_entries = f->factor.entries + count;
    f->credit += 3 * f->factor.operations;
}

/* Factor afresh once fill and holes have cost as much as that does. */
static void note_change(Face *f) {
    f->changes++;
    f->credit -= 4 * (f->factor.entries + f->factor.size - f->fresh_entries);
    if ((f->credit < 0 && f->changes >= 20) || f->factor.size == f->factor.capacity) face_refactor(f, 0);
}

/* f->dense = inverse(L) B a_k. Gives the squared length of a_k on the columns of B. */
static double forward_normal(Face *f, int k, double *explained) {
    double square = k < f->n;
    memset(f->dense, 0, f->factor.size * sizeof *f->dense);
    if (k < f->n) {
        for (int e = gather(f, k); e-- > 0;) f->dense[f->index[e]] = f->value[e];
    } else {
        for (int g = f->rows.start[k - f->n]; g < f->rows.start[k - f->n + 1]; g++) {
            double a = f->rows.value[g];
            if (f->side[f->rows.index[g]]) continue;
            for (int e = gather(f, f->rows.index[g]); e-- > 0;) f->dense[f->index[e]] += a * f->value[e];
            square += a * a;
        }
    }
    *explained = updated_forward(&f->factor, f->dense);
    return square;
}

int face_add(Face *f, int k, int side, double square) {
    if (f->side[k] || f->size == f->n) return 0;
    double explained, whole = forward_normal(f, k, &explained), least = DEPENDENT * f->norm[k];
    if (square == 0 && whole - explained >= CANCELLED * whole) square = whole - explained;
    else if (square == 0) {
        memset(f->normal, 0, f->n * sizeof *f->normal);
        face_accumulate(f, k, 1, f->normal);
        face_project(f, f->normal, NULL, f->spare);
        square = dot(f->n, f->normal, f->normal);
        forward_normal(f, k, &explained);
    }
    if (!(square > least * least)) return 0;
    if (k < f->n) updated_delete_column(&f->factor, gather(f, k), f->index, f->value, f->dense, square);
    else {
        f->position[k - f->n] = updated_add_row(&f->factor, f->dense, square);
        f->row_at[f->position[k - f->n]] = k - f->n;
    }
    f->side[k] = (signed char)side;
    f->size++;
    note_change(f);
    return 1;
}

void face_drop(Face *f, int k) {
    if (!f->side[k]) return;
    if (k < f->n) updated_add_column(&f->factor, gather(f, k), f->index, f->value);
    else delete_row(f, k - f->n);
    f->side[k] = 0;
    f->size--;
    note_change(f);
}

/* Put the held bounds of v on target, and move the difference to `weights`. */
static void settle_bounds(const Face *f, double *restrict v, const double *target, double *restrict weights) {
    const signed char *restrict side = f->side;
    int n = f->n;
    if (target) {
        for (int j = 0; j < n; j++) {
            if (!side[j]) continue;
            weights[j] += v[j] - target[j];
            v[j] = target[j];
        }
    } else {
        for (int j = 0; j < n; j++) {
            double taken = v[j] * (side[j] & 1);
            weights[j] += taken;
            v[j] -= taken;
        }
    }
}

/* f->dense = how far the held rows of v are from their targets. Gives the largest distance. */
static double miss(Face *f, const double *v, const double *target) {
    double worst = 0;
    for (int p = 0; p < f->factor.size; p++) {
        int k = f->n + f->row_at[p];
        f->dense[p] = k < f->n ? 0 : v[k] - (target ? target[k] : 0);
        if (k >= f->n && fabs(f->dense[p]) > worst * f->norm[k]) worst = fabs(f->dense[p]) / f->norm[k];
    }
    return worst;
}

void face_project(Face *f, double *v, const double *target, double *weights) {
    double given = length(f->n, v), previous = INFINITY;
    for (int pass = 0;; pass++) {
        settle_bounds(f, v, target, weights);
        double size = length(f->n, v);
        if (!target && size <= (f->size == f->n ? 100 : 1) * ACCURATE * given) break;
        face_extend(f, v);
        double error = miss(f, v, target);
        double enough = !target ? ACCURATE : pass ? 1e-3 * ACCURATE : 0;
        if (error <= enough * size) {
            if (target || f->size < f->n) return;
            break;
        }
        int slow = !(error < 0.5 * previous) || pass >= MAX_PASSES;
        if (f->changes && pass && error > (slow ? ACCURATE : STALE) * larger(given, size)) {
            face_refactor(f, 0);
            miss(f, v, target);
        } else if (slow) {
            if (target || f->size < f->n) return;
            break;
        }
        previous = error;
        updated_forward(&f->factor, f->dense);
        updated_backward(&f->factor, f->dense);
        for (int p = 0; p < f->factor.size; p++) { /* v -= B' inverse(BB') (Bv - target) */
            if (f->dense[p] == 0 || f->row_at[p] < 0) continue;
            weights[f->n + f->row_at[p]] += f->dense[p];
            face_accumulate(f, f->n + f->row_at[p], -f->dense[p], v);
        }
    }
    memset(v, 0, ((size_t)f->n + f->m) * sizeof *v);
}

Block face_ratio(const Face *f, const double *values, const double *rates, double slack) {
    double least = GRAZING * length(f->n, rates), reach = INFINITY, steepest = 0;
    double *near = f->normal; /* the constraints that were within reach when the first pass saw them */
    int count = 0;
    for (int k = 0; k < f->n + f->m; k++) {
        double rate = fabs(rates[k]);
        if (rate <= least * f->norm[k] || f->side[k]) continue;
        double room = rates[k] > 0 ? f->upper[k] - values[k] : values[k] - f->lower[k];
        if (room == INFINITY || room > reach * rate) continue;
        near[count++] = k;
        double limit = larger(room + slack, 0) / rate;
        if (limit < reach) reach = limit;
    }
    Block block = {INFINITY, -1, 0};
    for (int e = 0; e < count; e++) {
        int k = (int)near[e], side = rates[k] > 0 ? 1 : -1;
        double t = (face_end(f, k, side) - values[k]) / rates[k], slope = fabs(rates[k]) / f->norm[k];
        if (t > reach || slope <= steepest) continue;
        steepest = slope;
        block = (Block){larger(t, 0), k, side};
    }
    return block;
}

Block face_release(const Face *f, const double *multipliers, const double *rates) {
    double least = 1e-12 * length(f->n + f->m, rates);
    Block block = {INFINITY, -1, 0};
    for (int k = 0; k < f->n + f->m; k++) {
        double fall = -f->side[k] * rates[k], height = f->side[k] * multipliers[k];
        if (!((fall > least) & (height < block.length * fall)) || f->lower[k] == f->upper[k]) continue;
        block = (Block){larger(height, 0) / fall, k, f->side[k]};
    }
    return block;
}
