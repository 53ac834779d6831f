/* The workspace, and the residuals of a point. */
#include <math.h>

#include "newton.h"

static double *take(double **pool, size_t count) {
    *pool += count;
    return *pool - count;
}

int newton_prepare(Newton *k) {
    size_t m = k->m, n = k->n, sides = (size_t)k->bounded + k->boxed;
    double *pool = k->storage = calloc(4 * n + 4 * m + 6 * sides + 1, sizeof(double));
    k->tallies = calloc(chunk_count(k->n) + k->system->row_chunk_count + 1, sizeof(Tally));
    if (!k->storage || !k->tallies) return -1;
    k->theta = take(&pool, n);
    k->f = take(&pool, n);
    k->primal_residual = take(&pool, m);
    k->g = take(&pool, m);
    k->inverse_s = take(&pool, sides);
    k->inverse_product = take(&pool, sides);
    Direction *directions[] = {&k->direction, &k->corrector};
    for (int d = 0; d < 2; d++) {
        directions[d]->dx = take(&pool, n);
        directions[d]->dy = take(&pool, m);
        directions[d]->p = take(&pool, sides);
        directions[d]->q = take(&pool, sides);
    }
    return 0;
}

void newton_release(Newton *k) {
    free(k->storage);
    free(k->tallies);
}

static Measures measure_columns(const Newton *k, int chunk) {
    Measures sum = {0};
    double *r = k->f; /* the dual residual */
    const double *s = k->s, *z = k->z, *upper_s = s + k->bounded, *upper_z = z + k->bounded;
    EACH(j, chunk, k->n) r[j] = k->reduced_costs[j] = k->c[j] - line_dot(k->system->columns, j, k->y);
    EACH(j, chunk, k->bounded) {
        r[j] -= z[j];
        sum.gap += s[j] * z[j];
        sum.dual_objective += k->lower[j] * z[j];
        sum.primal_ray = larger(sum.primal_ray, -k->x[j]);
    }
    EACH(j, chunk, k->boxed) {
        r[j] += upper_z[j];
        sum.gap += upper_s[j] * upper_z[j];
        sum.dual_objective -= k->upper[j] * upper_z[j];
        sum.primal_ray = larger(sum.primal_ray, k->x[j]);
        sum.primal = larger(sum.primal, fabs(k->upper[j] - k->x[j] - upper_s[j]) / (1 + fabs(k->upper[j])));
    }
    EACH(j, chunk, k->n) {
        sum.x_size = larger(sum.x_size, fabs(k->x[j]));
        sum.objective += k->c[j] * k->x[j];
        sum.dual = larger(sum.dual, fabs(r[j]) / (1 + fabs(k->c[j])));
        sum.dual_ray = larger(sum.dual_ray, fabs(r[j] - k->c[j]));
    }
    return sum;
}

static Measures measure_rows(const Newton *k, int chunk) {
    Measures sum = {0};
    for (int i = k->system->row_chunks[chunk]; i < k->system->row_chunks[chunk + 1]; i++) {
        double activity = line_dot(k->system->rows, i, k->x);
        k->primal_residual[i] = k->b[i] - activity;
        sum.primal = larger(sum.primal, fabs(k->primal_residual[i]) / (1 + fabs(k->b[i])));
        sum.primal_ray = larger(sum.primal_ray, fabs(activity));
        sum.y_size = larger(sum.y_size, fabs(k->y[i]));
        sum.dual_objective += k->b[i] * k->y[i];
    }
    return sum;
}

static void measure_chunk(void *context, int chunk, int thread) {
    Newton *k = context;
    int chunks = chunk_count(k->n);
    k->tallies[chunk].measures = chunk < chunks ? measure_columns(k, chunk) : measure_rows(k, chunk - chunks);
}

void newton_measure(Newton *k) {
    int chunks = chunk_count(k->n) + k->system->row_chunk_count;
    pool_run(k->system->vector_pool, chunks, measure_chunk, k);
    Measures all = {0};
    for (int chunk = 0; chunk < chunks; chunk++) {
        const Measures *part = &k->tallies[chunk].measures;
        all.primal = larger(all.primal, part->primal);
        all.dual = larger(all.dual, part->dual);
        all.primal_ray = larger(all.primal_ray, part->primal_ray);
        all.dual_ray = larger(all.dual_ray, part->dual_ray);
        all.x_size = larger(all.x_size, part->x_size);
        all.y_size = larger(all.y_size, part->y_size);
        all.objective += part->objective;
        all.dual_objective += part->dual_objective;
        all.gap += part->gap;
    }
    k->measures = all;
}
