#include "form.h"

#include <math.h>

#include "sparselp/platform/native/precise.h"

static const double REMOTE = 1e6; /* in a scaled LP */

/* A slack is measured from the end of its range that is nearer zero, or from zero if even that is remote. */
static double origin_of(const Program *lp, int i) {
    double low = lp->row_lower[i], high = lp->row_upper[i], end = fabs(low) <= fabs(high) ? low : high;
    return fabs(end) > REMOTE && low < 0 && high > 0 ? 0 : end;
}

typedef struct {
    double low, high;
} Range;

static inline Range range_of(const Program *lp, int line) {
    int i = line - lp->A.columns;
    if (i < 0) return (Range){lp->lower[line], lp->upper[line]};
    return (Range){lp->row_lower[i] - origin_of(lp, i), lp->row_upper[i] - origin_of(lp, i)};
}

static inline int kind_of(Range range) {
    return range.low == range.high ? FIXED : (range.low == -INFINITY) + (range.high == INFINITY);
}

static inline int length_of(const Program *lp, int line) {
    return line < lp->A.columns ? lp->A.start[line + 1] - lp->A.start[line] : 1;
}

void form_measure(const Program *lp, Form *form) {
    int count[FIXED + 1] = {0}, entries = 0;
    for (int line = 0; line < lp->A.columns + lp->A.rows; line++) {
        int kind = kind_of(range_of(lp, line));
        count[kind]++;
        if (kind != FIXED) entries += length_of(lp, line);
    }
    if (count[FIXED] == lp->A.columns + lp->A.rows) /* the step needs a column: a box of no width */
        count[BOXED] = 1, entries = length_of(lp, 0);
    form->m = lp->A.rows;
    form->boxed = count[BOXED];
    form->bounded = form->boxed + count[ONE_SIDED];
    form->n = form->bounded + count[FREE];
    form->entries = entries;
}

static void sort_lines(const Program *lp, Form *form) {
    int next[] = {0, form->boxed, form->bounded};
    form->lines[0] = 0; /* it stays if every line is fixed */
    for (int line = 0; line < lp->A.columns + lp->A.rows; line++) {
        int kind = kind_of(range_of(lp, line));
        if (kind != FIXED) form->lines[next[kind]++] = line;
    }
}

static void move_fixed_columns(const Program *lp, Form *form) {
    Matrix A = lp->A;
    form->offset = 0;
    for (int i = 0; i < A.rows; i++) form->b[i] = form->origin[i] = origin_of(lp, i);
    for (int j = 0; j < A.columns; j++) {
        if (lp->lower[j] != lp->upper[j] || j == form->lines[0]) continue;
        form->offset += lp->c[j] * lp->lower[j];
        for (int t = A.start[j]; t < A.start[j + 1]; t++) form->b[A.index[t]] -= A.value[t] * lp->lower[j];
    }
}

void form_fill(const Program *lp, Form *form) {
    Matrix A = lp->A;
    sort_lines(lp, form);
    move_fixed_columns(lp, form);
    int at = form->start[0] = 0;
    for (int j = 0; j < form->n; form->start[++j] = at) {
        int line = form->lines[j];
        Range range = range_of(lp, line);
        double sign = range.low == -INFINITY && range.high < INFINITY ? -1 : 1;
        if (sign < 0) form->lines[j] = ~line;
        if (j < form->bounded) form->lower[j] = sign < 0 ? -range.high : range.low;
        if (j < form->boxed) form->upper[j] = range.high;
        form->c[j] = line < A.columns ? sign * lp->c[line] : 0;
        if (line >= A.columns) form->index[at] = line - A.columns, form->value[at++] = -sign;
        else
            for (int t = A.start[line]; t < A.start[line + 1]; t++)
                form->index[at] = A.index[t], form->value[at++] = sign * A.value[t];
    }
}

void form_ends(const Program *lp, const Form *form, const double *lower, const double *upper, double *sums,
               double *low, double *high) {
    Matrix A = lp->A;
    Range *activity = (Range *)sums;
    for (int i = 0; i < A.rows; i++) activity[i] = (Range){-form->origin[i], -form->origin[i]};
    for (int j = 0; j < A.columns; j++)
        for (int t = A.start[j]; t < A.start[j + 1]; t++) {
            double one = A.value[t] * lower[j], other = A.value[t] * upper[j];
            activity[A.index[t]].low += one < other ? one : other;
            activity[A.index[t]].high += one < other ? other : one;
        }
    for (int j = 0; j < form->n; j++) {
        int negated = form->lines[j] < 0, line = negated ? ~form->lines[j] : form->lines[j];
        Range range = line < A.columns ? (Range){lower[line], upper[line]} : range_of(lp, line);
        if (line >= A.columns && range.low == -INFINITY) range.low = activity[line - A.columns].low;
        if (line >= A.columns && range.high == INFINITY) range.high = activity[line - A.columns].high;
        low[j] = negated ? -range.high : range.low;
        high[j] = negated ? -range.low : range.high;
    }
}

double form_bound(const Form *form, const double *x, const double *y, const double *reduced, const double *low,
                  const double *high, double tolerance) {
    Precise bound = {0};
    for (int j = form->n - 1; j >= 0; j--) { /* free columns first: they are the likeliest to end it */
        double d = reduced[j], end = (d > 0 ? low : high)[j];
        if (end == 0) continue;
        if (!isinf(end)) {
            precise_add(&bound, d * end);
            continue;
        }
        double size = 1 + fabs(form->c[j]);
        for (int t = form->start[j]; t < form->start[j + 1]; t++) size += fabs(form->value[t] * y[form->index[t]]);
        if (!(fabs(d) <= tolerance * size)) return -INFINITY;
        precise_add(&bound, d * x[j] - 10 * fabs(d * x[j]));
    }
    for (int i = 0; i < form->m; i++) precise_add(&bound, form->b[i] * y[i]);
    return precise_value(bound);
}
