#include "farkas.h"

#include <stddef.h>

/* Where weight · v is least. */
static inline double lowest_end(double weight, double lower, double upper) {
    return weight > 0 ? lower : weight < 0 ? upper : 0;
}

/* Adds the columns' part of the margin. Returns the largest share that is left of a sum that must vanish. */
static double add_columns(Farkas *job, Sum *margin) {
    double left = 0;
    int has_large_entries = 0;
    sum_columns(job->A, NULL, job->y, NULL, job->sums);
    for (int j = 0; j < job->A.columns; j++) {
        Sum column = job->sums[j];
        double weight = column.high + column.low, end = lowest_end(weight, job->lower[j], job->upper[j]);
        int vanishes = fabs(weight) <= job->vanishing * column.size;
        job->ends[j] = vanishes ? 0 : end;
        if (vanishes && column.size > 0 && job->upper[j] - job->lower[j] >= job->infinite_bound)
            has_large_entries |= column.largest >= job->large_entry;
        if (vanishes && fabs(end) >= job->infinite_bound)
            left = larger(left, fabs(weight) / column.size);
        else
            add_product(margin, weight, end);
    }
    job->is_doubtful = left > (has_large_entries ? 0 : job->rounding);
    return left;
}

int farkas_holds(Farkas *job) {
    int m = job->A.rows, n = job->A.columns;
    Sum margin = {0};
    for (int i = 0; i < m; i++)
        add_product(&margin, job->y[i], lowest_end(job->y[i], job->row_lower[i], job->row_upper[i]));
    double left = add_columns(job, &margin), conflict = margin.high + margin.low;
    if (!(conflict > 0 && conflict < INFINITY))
        return 0;
    /* Each row is taken at the size that it has where the weighted sum is least. */
    sum_rows(job->A, job->ends, NULL, job->sums);
    double scale = scale_of(larger(largest_bound(job->lower, job->upper, n),
                                   largest_bound(job->row_lower, job->row_upper, m)));
    double negligible = negligible_entry(job->sums, m, job->drop_tolerance), give = 0;
    double share = job->safety * larger(left - job->tolerance.rounding, 0);
    for (int i = 0; i < m; i++)
        if (job->y[i] != 0) {
            Sum row = job->sums[i];
            double size = larger(row.size, fabs(job->y[i] > 0 ? job->row_lower[i] : job->row_upper[i]));
            double allowed = primal_allowance(&job->tolerance, size, scale * row_unit(row, negligible));
            give += fabs(job->y[i]) * (allowed + share * size);
        }
    return conflict > give;
}
