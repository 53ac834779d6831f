#include "check.h"

#include "sparselp/platform/native/wide.h"

static inline void note(Misses *misses, double miss, double size, double allowed) {
    if (miss == 0)
        return;
    misses->absolute = larger(misses->absolute, miss);
    misses->relative = larger(misses->relative, miss / (1 + size));
    misses->excess = larger(misses->excess, miss / allowed);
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

/* Whether a row's miss, which is small enough to pass, may yet decide the answer. A row of large terms may be
 * nearly parallel to others, so that any miss frees the point. Another is in doubt if only terms that cancel
 * excuse its miss: on an ill-conditioned basis they are so large that they would excuse anything. */
static inline int is_doubtful_miss(const Check *job, double miss, Sum row) {
    if (smaller(row.largest, row.size) >= job->large_entry)
        return miss > job->tolerance.least;
    return miss > larger(job->decisive, job->tolerance.least) + job->tolerance.rounding * fabs(row.high);
}

static void check_primal(Check *job, double scale) {
    int m = job->A.rows, n = job->A.columns;
    for (int j = 0; j < n; j++) {
        double size = fabs(job->x[j]);
        job->primal_miss[j] = outside((Sum){job->x[j]}, job->lower[j], job->upper[j]);
        job->primal_allowance[j] = primal_allowance(&job->tolerance, size, scale);
        note(&job->primal, job->primal_miss[j], size, job->primal_allowance[j]);
    }
    sum_rows(job->A, job->x, NULL, job->sums + n);
    double negligible = negligible_entry(job->sums + n, m, job->drop_tolerance);
    for (int i = 0, k = n; i < m; i++, k++) {
        Sum row = job->sums[k];
        job->products[k] = row.high + row.low;
        job->primal_miss[k] = outside(row, job->row_lower[i], job->row_upper[i]);
        job->primal_allowance[k] = primal_allowance(&job->tolerance, row.size, scale * row_unit(row, negligible));
        note(&job->primal, job->primal_miss[k], row.size, job->primal_allowance[k]);
        job->primal_doubts += is_doubtful_miss(job, job->primal_miss[k], row);
    }
}

static inline int is_remote(const Check *job, double distance, double here) {
    return !(fabs(distance) <= job->remote_bound * (1 + fabs(here)));
}

/* Variable k's multiplier should be zero, or the variable at the end that the multiplier faces. Their product
 * is its share of the gap. Where that end is remote, the multiplier itself is the miss. */
static inline void check_multiplier(Check *job, int k, double multiplier, double size, Sum value, double end,
                                    double largest_x) {
    double distance = beyond(value, end), here = value.high + value.low;
    if (is_remote(job, distance, here)) {
        job->dual_miss[k] = fabs(multiplier);
        note(&job->dual, fabs(multiplier), size, job->dual_allowance[k]);
        job->gap += multiplier * here;
        double move = fabs(end) < job->infinite_bound ? fabs(distance) : larger(largest_x, fabs(here));
        job->objective_error += fabs(multiplier) * move;
    } else if (job->sense * multiplier * distance > 0 || fabs(distance) > job->tolerance.least) {
        job->gap += multiplier * distance; /* but not for a miss that the user has allowed */
        double move = larger(fabs(distance) - job->tolerance.rounding * value.size, 0);
        job->objective_error += fabs(multiplier) * move;
    }
}

/* Whether column j's reduced cost z, which is small enough to pass, may yet decide the answer. On an
 * ill-conditioned basis a column can move much further than any value of x suggests. */
static inline int is_doubtful_remainder(const Check *job, int j, double z, Sum column, double end,
                                        double largest_y) {
    double x = job->x[j], lower = job->lower[j], upper = job->upper[j];
    int is_rounding = fabs(z) <= job->tolerance.rounding * column.size;
    if (z == 0 || (x == end && !is_rounding))
        return 0;
    if (column.largest >= job->large_entry)
        return fabs(z) * (upper - lower) > larger(job->objective_allowance, job->decisive * fabs(job->objective));
    if (!is_remote(job, x - end, x) || (x != lower && x != upper && x != 0))
        return 0; /* its move is bounded; or it is basic, and a correction of y clears its remainder */
    int is_free = x != lower && x != upper;
    return is_free || (!is_rounding && fabs(z) > job->tolerance.rounding * column.largest * largest_y);
}

static void check_dual(Check *job, double scale, double largest_x) {
    int m = job->A.rows, n = job->A.columns;
    double largest_y = largest_finite(job->y, m);
    sum_columns(job->A, job->c, job->y, NULL, job->sums);
    for (int j = 0; j < n; j++) {
        Sum column = job->sums[j];
        double z = job->products[j] = column.high + column.low;
        double end = job->sense * z > 0 ? job->lower[j] : job->upper[j];
        double unit = column.largest > job->drop_tolerance ? column.largest : 1;
        job->dual_miss[j] = 0;
        job->dual_allowance[j] = dual_allowance(&job->tolerance, column.size, scale * unit);
        if (job->x[j] != end && !(fabs(z) <= job->tolerance.rounding * column.size))
            check_multiplier(job, j, z, column.size, (Sum){job->x[j], 0, fabs(job->x[j])}, end, largest_x);
        job->dual_doubts += is_doubtful_remainder(job, j, z, column, end, largest_y);
    }
    for (int i = 0, k = n; i < m; i++, k++) {
        double y = job->y[i], end = job->sense * y > 0 ? job->row_lower[i] : job->row_upper[i];
        job->dual_miss[k] = 0;
        job->dual_allowance[k] = dual_allowance(&job->tolerance, 0, scale);
        if (y != 0)
            check_multiplier(job, k, y, 0, job->sums[k], end, largest_x);
    }
}

void check_point(Check *job) {
    int m = job->A.rows, n = job->A.columns;
    double largest_x = largest_finite(job->x, n), primal_size = largest_x;
    double dual_size = largest_finite(job->c, n);
    if (primal_size < 1) {
        double bounds = largest_bound(job->lower, job->upper, n);
        double sides = largest_bound(job->row_lower, job->row_upper, m);
        primal_size = larger(primal_size, larger(bounds, sides));
    }
    Sum objective = objective_of(job);
    job->objective = objective.high + objective.low;
    double size = larger(fabs(job->objective), scale_of(dual_size) * scale_of(primal_size));
    double terms = smaller(objective.size, job->largest_rounded);
    job->objective_allowance = job->tolerance.objective * size + job->tolerance.rounding * terms;
    job->primal = job->dual = (Misses){0, 0, 0};
    job->gap = job->objective_error = 0;
    job->primal_doubts = job->dual_doubts = 0;
    check_primal(job, scale_of(primal_size));
    if (job->y)
        check_dual(job, scale_of(dual_size), largest_x);
}
