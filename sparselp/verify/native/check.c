#include "check.h"

#include "sparselp/platform/native/wide.h"

#define REMOTE 1e5 /* an end this many times 1 + |value| away counts as absent on the dual side */

static inline double larger(double a, double b) { return a > b || a != a ? a : b; } /* keeps a NaN */
static inline double smaller(double a, double b) { return a < b ? a : b; }

static inline double allowance(const Tolerance *t, double size, double unit) {
    return smaller(t->absolute, t->relative * size + t->floor * unit) + t->rounding * size;
}

static inline void note(Misses *misses, double miss, double size, double room) {
    if (miss == 0)
        return;
    misses->absolute = larger(misses->absolute, miss);
    misses->relative = larger(misses->relative, miss / (1 + size));
    misses->excess = larger(misses->excess, miss / room);
}

static double largest_finite(const double *values, int count) {
    double largest = 0;
    for (int k = 0; k < count; k++) {
        double size = fabs(values[k]);
        largest = size > largest && size < INFINITY ? size : largest;
    }
    return largest;
}

/* 1, unless every number on one side of the model is smaller than that. */
static inline double scale_of(double largest) { return largest > 0 && largest < 1 ? largest : 1; }

/* A line of nothing but dust has no unit of its own. */
static inline double unit_of(const Hearing *h, Sum line) { return line.largest > h->dust ? line.largest : 1; }

static inline double outside(Sum value, double lower, double upper) {
    return larger(larger(-beyond(value, lower), beyond(value, upper)), 0);
}

WIDE_FUSED static Sum objective_of(const Hearing *h) {
    Sum objective = {h->offset, 0, 0, 0};
    for (int j = 0; j < h->A.columns; j++)
        if (h->x[j] != 0)
            add_product(&objective, h->c[j], h->x[j]);
    return objective;
}

static void hear_primal(Hearing *h, double scale) {
    int m = h->A.rows, n = h->A.columns;
    for (int j = 0; j < n; j++) {
        double size = fabs(h->x[j]);
        h->primal_miss[j] = outside((Sum){h->x[j]}, h->lower[j], h->upper[j]);
        h->primal_room[j] = allowance(&h->tolerance, size, scale);
        note(&h->primal, h->primal_miss[j], size, h->primal_room[j]);
    }
    sum_rows(h->A, h->x, NULL, h->sums + n);
    for (int i = 0, k = n; i < m; i++, k++) {
        Sum row = h->sums[k];
        h->products[k] = row.high + row.low;
        h->primal_miss[k] = outside(row, h->row_lower[i], h->row_upper[i]);
        h->primal_room[k] = allowance(&h->tolerance, row.size, scale * unit_of(h, row));
        note(&h->primal, h->primal_miss[k], row.size, h->primal_room[k]);
    }
}

/* Variable k's multiplier should be zero, or the variable at the end that the multiplier faces. Their product
 * is its share of the gap. Where that end is remote, the multiplier itself is the miss. */
static inline void weigh(Hearing *h, int k, double multiplier, double size, Sum value, double end, double reach) {
    double distance = beyond(value, end), here = value.high + value.low;
    if (!(fabs(distance) <= REMOTE * (1 + fabs(here)))) {
        h->dual_miss[k] = fabs(multiplier);
        note(&h->dual, fabs(multiplier), size, h->dual_room[k]);
        h->gap += multiplier * here;
        h->worth += fabs(multiplier) * (fabs(end) < h->far ? fabs(distance) : larger(reach, fabs(here)));
    } else {
        h->gap += multiplier * distance;
        h->worth += fabs(multiplier) * larger(fabs(distance) - h->tolerance.rounding * value.size, 0);
    }
}

static void hear_dual(Hearing *h, double scale, double reach) {
    int m = h->A.rows, n = h->A.columns;
    sum_columns(h->A, h->c, h->y, NULL, h->sums);
    for (int j = 0; j < n; j++) {
        Sum column = h->sums[j];
        double z = h->products[j] = column.high + column.low;
        double end = h->sense * z > 0 ? h->lower[j] : h->upper[j];
        h->dual_miss[j] = 0;
        h->dual_room[j] = allowance(&h->tolerance, column.size, scale * unit_of(h, column));
        if (h->x[j] != end && !(fabs(z) <= h->tolerance.rounding * column.size))
            weigh(h, j, z, column.size, (Sum){h->x[j], 0, fabs(h->x[j])}, end, reach);
    }
    for (int i = 0, k = n; i < m; i++, k++) {
        double y = h->y[i], end = h->sense * y > 0 ? h->row_lower[i] : h->row_upper[i];
        h->dual_miss[k] = 0;
        h->dual_room[k] = allowance(&h->tolerance, 0, scale);
        if (y != 0)
            weigh(h, k, y, 0, h->sums[k], end, reach);
    }
}

void hear(Hearing *h) {
    int m = h->A.rows, n = h->A.columns;
    double reach = largest_finite(h->x, n), amounts = reach, prices = largest_finite(h->c, n);
    if (amounts < 1)
        amounts = larger(larger(amounts, larger(largest_finite(h->lower, n), largest_finite(h->upper, n))),
                         larger(largest_finite(h->row_lower, m), largest_finite(h->row_upper, m)));
    Sum objective = objective_of(h);
    h->objective = objective.high + objective.low;
    h->primal = h->dual = (Misses){0, 0, 0};
    h->gap = h->worth = 0;
    hear_primal(h, scale_of(amounts));
    if (h->y)
        hear_dual(h, scale_of(prices), reach);
    if (!h->tolerance.solved)
        h->worth = larger(h->worth, fabs(h->gap)); /* the gap also counts the misses that rounding explains */
    h->worth_room = h->tolerance.objective * larger(fabs(h->objective), scale_of(prices) * scale_of(amounts)) +
                    h->tolerance.rounding * objective.size;
}
