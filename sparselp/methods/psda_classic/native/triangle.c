#include "triangle.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sparselp/platform/native/wide.h"

enum { LANES = 16 };
static const double LEAST_REMAINDER = 1e-5; /* a downdate magnifies errors by the inverse of its remainder */

static inline double *row_of(const Triangle *t, int i) { return t->entries + (size_t)i * t->room; }

static inline void subtract(double *restrict u, double times, const double *restrict row, int from, int to) {
    if (times == 0) return;
    for (int j = from; j < to; j++) u[j] -= times * row[j];
}

static inline double dot(const double *u, const double *v, int from, int to) {
    double lane[LANES] = {0}, sum = 0;
    for (; from + LANES <= to; from += LANES)
        for (int l = 0; l < LANES; l++) lane[l] += u[from + l] * v[from + l];
    for (; from < to; from++) sum += u[from] * v[from];
    for (int l = 0; l < 4; l++) sum += (lane[l] + lane[l + 4]) + (lane[l + 8] + lane[l + 12]);
    return sum;
}

/* (u, v) = (cu + sv, cv - su) */
static inline void rotate(double *restrict u, double *restrict v, double c, double s, int from, int to) {
    for (int j = from; j < to; j++) {
        double first = u[j], second = v[j];
        u[j] = c * first + s * second;
        v[j] = c * second - s * first;
    }
}

int triangle_reserve(Triangle *t, int order, int limit) {
    if (order <= t->room) return 0;
    int room = order + order / 2 + 64;
    room = (room < limit ? room : limit) | 1; /* an odd length keeps a column out of a single cache set */
    double *entries = malloc(sizeof(double) * room * room);
    if (!entries) return -1;
    for (int i = 0; i < t->size; i++)
        memcpy(entries + (size_t)i * room + i, row_of(t, i) + i, sizeof(double) * (t->size - i));
    free(t->entries);
    t->entries = entries;
    t->room = room;
    return 0;
}

WIDE void triangle_forward(const Triangle *t, double *u, double *v) {
    for (int i = 0; i < t->size; i++) {
        const double *row = row_of(t, i);
        u[i] /= row[i];
        subtract(u, u[i], row, i + 1, t->size);
        if (!v) continue;
        v[i] /= row[i];
        subtract(v, v[i], row, i + 1, t->size);
    }
}

WIDE void triangle_backward(const Triangle *t, double *u) {
    for (int i = t->size - 1; i >= 0; i--) {
        const double *row = row_of(t, i);
        u[i] = (u[i] - dot(row, u, i + 1, t->size)) / row[i];
    }
}

void triangle_append(Triangle *t, const double *column, double diagonal) {
    int k = t->size++;
    for (int i = 0; i < k; i++) row_of(t, i)[k] = column[i];
    row_of(t, k)[k] = diagonal;
}

WIDE void triangle_remove(Triangle *t, int column, double *carried) {
    int k = --t->size;
    for (int i = 0; i <= k; i++) {
        int from = i > column ? i - 1 : column;
        memmove(row_of(t, i) + from, row_of(t, i) + from + 1, sizeof(double) * (k - from));
        if (i <= column) continue;
        /* Row i now starts one place left of the diagonal: rotate that entry into the row above. */
        double *upper = row_of(t, from), *lower = row_of(t, i);
        double length = sqrt(upper[from] * upper[from] + lower[from] * lower[from]);
        double c = upper[from] / length, s = lower[from] / length;
        rotate(upper, lower, c, s, from, k);
        rotate(carried + from, carried + i, c, s, 0, 1);
    }
}

WIDE void triangle_update(Triangle *t, double *u) {
    for (int i = 0; i < t->size; i++) {
        double *row = row_of(t, i), length = sqrt(row[i] * row[i] + u[i] * u[i]);
        rotate(row, u, row[i] / length, u[i] / length, i, t->size);
    }
}

/* With p = inverse(R') u, the rotations that turn (p, sqrt(1 - p'p)) onto the last axis turn (R, 0) into
 * (the new R, u'). */
WIDE int triangle_downdate(Triangle *t, double *u, double *work) {
    triangle_forward(t, u, NULL);
    double remainder = 1 - dot(u, u, 0, t->size);
    if (!(remainder > LEAST_REMAINDER)) return -1;
    memset(work, 0, sizeof(double) * t->size);
    double gathered = sqrt(remainder);
    for (int i = t->size - 1; i >= 0; i--) {
        double length = sqrt(gathered * gathered + u[i] * u[i]);
        rotate(work, row_of(t, i), gathered / length, u[i] / length, i, t->size);
        gathered = length;
    }
    return 0;
}
