/* Rank-one changes follow Gill, Golub, Murray and Saunders (1974), with patterns that grow as needed. */
#include "updated.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

int updated_init(Updated *f, int capacity) {
    size_t room = (size_t)capacity + 1;
    *f = (Updated){.capacity = capacity};
    f->column = calloc(room, sizeof *f->column);
    f->pivot = calloc(room, sizeof *f->pivot);
    f->work = calloc(room, sizeof *f->work);
    f->tail = calloc(room, sizeof *f->tail);
    f->pattern = calloc(room, sizeof *f->pattern);
    f->merged = calloc(room, sizeof *f->merged);
    return f->column && f->pivot && f->work && f->tail && f->pattern && f->merged ? 0 : -1;
}

void updated_free(Updated *f) {
    for (int j = 0; f->column && j < f->capacity; j++) {
        free(f->column[j].index);
        free(f->column[j].value);
    }
    free(f->column);
    free(f->pivot);
    free(f->work);
    free(f->tail);
    free(f->pattern);
    free(f->merged);
    *f = (Updated){0};
}

void updated_reset(Updated *f, int size) {
    for (int j = 0; j < f->size; j++) f->column[j].length = 0;
    memset(f->pivot, 0, size * sizeof *f->pivot);
    f->size = size;
    f->entries = 0;
    f->operations = 0;
}

double updated_forward(const Updated *f, double *v) {
    double square = 0;
    for (int j = 0; j < f->size; j++) {
        double p = v[j];
        if (p == 0) continue;
        const FactorColumn column = f->column[j];
        for (int e = 0; e < column.length; e++) v[column.index[e]] -= p * column.value[e];
        square += p * p / f->pivot[j];
    }
    return square;
}

void updated_backward(const Updated *f, double *v) {
    for (int j = f->size - 1; j >= 0; j--) {
        const FactorColumn column = f->column[j];
        double even = 0, odd = 0; /* two sums, so that one addition need not wait for the last */
        int e = column.length - 1;
        for (; e > 0; e -= 2) {
            even += column.value[e] * v[column.index[e]];
            odd += column.value[e - 1] * v[column.index[e - 1]];
        }
        if (e == 0) even += column.value[0] * v[column.index[0]];
        v[j] = v[j] / f->pivot[j] - odd - even;
    }
}

static int reserve(Updated *f, FactorColumn *column, int length) {
    if (length <= column->room) return 1;
    size_t room = (size_t)length + length / 2 + 8;
    int *index = realloc(column->index, room * sizeof *index);
    if (index) column->index = index;
    double *value = realloc(column->value, room * sizeof *value);
    if (value) column->value = value;
    if (index && value) column->room = (int)room;
    else f->out_of_memory = 1;
    return index && value;
}

/* Widen a column to include an ascending pattern. Gives 0 without memory. */
static int widen(Updated *f, FactorColumn *column, const int *pattern, int count) {
    int old = column->length, length = 0, e = 0;
    if (count == 0 || (count == old && !memcmp(pattern, column->index, count * sizeof *pattern))) return 1;
    for (int p = 0; p < count; p++) {
        while (e < old && column->index[e] < pattern[p]) f->merged[length++] = column->index[e++];
        if (e < old && column->index[e] == pattern[p]) f->merged[length++] = column->index[e++];
        else if (f->pivot[pattern[p]] < INFINITY) f->merged[length++] = pattern[p];
    }
    if (length == e) return 1;
    while (e < old) f->merged[length++] = column->index[e++];
    if (!reserve(f, column, length)) return 0;
    e = old - 1;
    for (int p = length - 1; p > e; p--) {
        int kept = e >= 0 && column->index[e] == f->merged[p];
        column->value[p] = kept ? column->value[e--] : 0;
        column->index[p] = f->merged[p];
    }
    f->entries += length - old;
    column->length = length;
    return 1;
}

/* LDL' += weight ww', for the w in `work` with this ascending pattern; `work` is left zero.
 * For a downdate, tail[j] is the remainder plus the sum of p[i]^2 / D[i] over i > j, where Lp = w. */
static void rank_one(Updated *f, const int *pattern, int count, double weight, const double *tail) {
    double *w = f->work;
    while (count > 0) {
        int j = *pattern++;
        count--;
        double p = w[j], old = f->pivot[j];
        FactorColumn *column = f->column + j;
        w[j] = 0;
        if (weight * p * p == 0 || old == INFINITY || !widen(f, column, pattern, count)) continue;
        pattern = column->index;
        count = column->length;
        f->operations += count;
        double *l = column->value;
        if (tail) {
            double gain = -p / (old * tail[j]);
            f->pivot[j] = old * tail[j] / (tail[j] + p * p / old);
            for (int e = 0; e < count; e++) {
                w[pattern[e]] -= p * l[e];
                l[e] += gain * w[pattern[e]];
            }
        } else {
            f->pivot[j] = old + weight * p * p;
            double keep = old / f->pivot[j], gain = weight * p / f->pivot[j];
            weight *= keep;
            for (int e = 0; e < count; e++) {
                double before = w[pattern[e]];
                w[pattern[e]] = before - p * l[e];
                l[e] = keep * l[e] + gain * before;
            }
        }
    }
}

static int ascending(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }

static void scatter(Updated *f, int count, const int *index, const double *value) {
    for (int e = 0; e < count; e++) f->work[index[e]] = value[e];
    if (count > 32) {
        memcpy(f->pattern, index, count * sizeof *index);
        qsort(f->pattern, count, sizeof *index, ascending);
        return;
    }
    for (int e = 0; e < count; e++) {
        int at = e;
        for (; at > 0 && f->pattern[at - 1] > index[e]; at--) f->pattern[at] = f->pattern[at - 1];
        f->pattern[at] = index[e];
    }
}

void updated_add_column(Updated *f, int count, const int *index, const double *value) {
    scatter(f, count, index, value);
    rank_one(f, f->pattern, count, 1, NULL);
}

void updated_delete_column(Updated *f, int count, const int *index, const double *value,
                           const double *forward, double remainder) {
    for (int j = f->size - 1; j >= 0; j--) {
        f->tail[j] = remainder;
        if (forward[j] != 0) remainder += forward[j] * forward[j] / f->pivot[j];
    }
    scatter(f, count, index, value);
    rank_one(f, f->pattern, count, -1, f->tail);
}

int updated_add_row(Updated *f, const double *forward, double pivot) {
    int position = f->size++;
    for (int j = 0; j < position; j++) {
        FactorColumn *column = f->column + j;
        if (forward[j] == 0 || f->pivot[j] == INFINITY || !reserve(f, column, column->length + 1)) continue;
        column->index[column->length] = position;
        column->value[column->length++] = forward[j] / f->pivot[j];
        f->entries++;
    }
    f->pivot[position] = pivot;
    return position;
}

void updated_delete_row(Updated *f, int position) {
    FactorColumn *column = f->column + position;
    int count = column->length;
    double weight = f->pivot[position];
    for (int e = 0; e < count; e++) f->work[column->index[e]] = column->value[e];
    f->pivot[position] = INFINITY;
    column->length = 0;
    f->entries -= count;
    rank_one(f, column->index, count, weight, NULL);
}
