#include "check.h"

#include "sparselp/platform/native/wide.h"

static inline double larger(double a, double b) { return a > b || a != a ? a : b; } /* keeps a NaN */
static inline double smaller(double a, double b) { return a < b ? a : b; }

static inline double allowance(const Tolerance *t, double size, double unit) {
    return smaller(t->absolute, t->relative * size + t->floor * unit) + t->rounding * size;
}

static inline void note(Misses *misses, double miss, double size, double allowed) {
    if (miss == 0)
        return;
    misses->absolute = larger(misses->absolute, miss);
    misses->relative = larger(misses->relative, miss / (1 + size));
    misses->excess = larger(misses->excess, miss / allowed);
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

/* A line of nothing but tiny entries has no unit of its own. */
static inline double unit_of(const Check *job, Sum line) {
    return line.largest > job->drop_tolerance ? line.largest : 1;
}

static inline double outside(Sum value, double lower, double upper) {
    return larger(larger(-beyond(value, lower), beyond(value, upper)), 0);
}

WIDE_FUSED static Sum objective_of(const Check *job) {
    Sum objective = {job->offset, 0, 0, 0};
    for (int j = 0; j < job->A.columns; j++)
        if (job->x[j] != 0)
            add_product(&objective, job->c[j], job->x[j]);
    return objective;
}

static void check_primal(Check *job, double scale) {
    int m = job->A.rows, n = job->A.columns;
    for (int j = 0; j < n; j++) {
        double size = fabs(job->x[j]);
        job->primal_miss[j] = outside((Sum){job->x[j]}, job->lower[j], job->upper[j]);
        job->primal_allowance[j] = allowance(&job->tolerance, size, scale);
        note(&job->primal, job->primal_miss[j], size, job->primal_allowance[j]);
    }
    sum_rows(job->A, job->x, NULL, job->sums + n);
    for (int i = 0, k = n; i < m; i++, k++) {
        Sum row = job->sums[k];
        job->products[k] = row.high + row.low;
        job->primal_miss[k] = outside(row, job->row_lower[i], job->row_upper[i]);
        job->primal_allowance[k] = allowance(&job->tolerance, row.size, scale * unit_of(job, row));
        note(&job->primal, job->primal_miss[k], row.size, job->primal_allowance[k]);
    }
}

/* Variable k's multiplier should be zero, or the variable at the end that the multiplier faces. Their product
 * is its share of the gap. Where that end is remote, the multiplier itself is the miss. */
static inline void check_multiplier(Check *job, int k, double multiplier, double size, Sum value, double end,
                                    double largest_x) {
    double distance = beyond(value, end), here = value.high + value.low;
    if (!(fabs(distance) <= job->remote_bound * (1 + fabs(here)))) {
        job->dual_miss[k] = fabs(multiplier);
        note(&job->dual, fabs(multiplier), size, job->dual_allowance[k]);
        job->gap += multiplier * here;
        double move = fabs(end) < job->infinite_bound ? fabs(distance) : larger(largest_x, fabs(here));
        job->objective_error += fabs(multiplier) * move;
    } else {
        job->gap += multiplier * distance;
        double move = larger(fabs(distance) - job->tolerance.rounding * value.size, 0);
        job->objective_error += fabs(multiplier) * move;
    }
}

static void check_dual(Check *job, double scale, double largest_x) {
    int m = job->A.rows, n = job->A.columns;
    sum_columns(job->A, job->c, job->y, NULL, job->sums);
    for (int j = 0; j < n; j++) {
        Sum column = job->sums[j];
        double z = job->products[j] = column.high + column.low;
        double end = job->sense * z > 0 ? job->lower[j] : job->upper[j];
        job->dual_miss[j] = 0;
        job->dual_allowance[j] = allowance(&job->tolerance, column.size, scale * unit_of(job, column));
        if (job->x[j] != end && !(fabs(z) <= job->tolerance.rounding * column.size))
            check_multiplier(job, j, z, column.size, (Sum){job->x[j], 0, fabs(job->x[j])}, end, largest_x);
    }
    for (int i = 0, k = n; i < m; i++, k++) {
        double y = job->y[i], end = job->sense * y > 0 ? job->row_lower[i] : job->row_upper[i];
        job->dual_miss[k] = 0;
        job->dual_allowance[k] = allowance(&job->tolerance, 0, scale);
        if (y != 0)
            check_multiplier(job, k, y, 0, job->sums[k], end, largest_x);
    }
}

void check_point(Check *job) {
    int m = job->A.rows, n = job->A.columns;
    double largest_x = largest_finite(job->x, n), primal_size = largest_x;
    double dual_size = largest_finite(job->c, n);
    if (primal_size < 1) {
        double bounds = larger(largest_finite(job->lower, n), largest_finite(job->upper, n));
        double limits = larger(largest_finite(job->row_lower, m), largest_finite(job->row_upper, m));
        primal_size = larger(primal_size, larger(bounds, limits));
    }
    Sum objective = objective_of(job);
    job->objective = objective.high + objective.low;
    job->primal = job->dual = (Misses){0, 0, 0};
    job->gap = job->objective_error = 0;
    check_primal(job, scale_of(primal_size));
    if (job->y)
        check_dual(job, scale_of(dual_size), largest_x);
    if (!job->tolerance.solved) /* the gap also counts the misses that rounding explains */
        job->objective_error = larger(job->objective_error, fabs(job->gap));
    double size = larger(fabs(job->objective), scale_of(dual_size) * scale_of(primal_size));
    job->objective_allowance = job->tolerance.objective * size + job->tolerance.rounding * objective.size;
}
