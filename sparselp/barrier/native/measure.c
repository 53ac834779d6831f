/* The workspace, and the residuals of a point. */
#include <math.h>

#include "newton.h"
#include "sparselp/linalg/native/arrays.h"

static double *take(double **pool, size_t count) {
    *pool += count;
    return *pool - count;
}

int newton_prepare(Newton *k) {
    size_t m = k->m, n = k->n, sides = (size_t)k->bounded + k->boxed;
    double *pool = k->storage = new_zeros(4 * n + 4 * m + 4 * sides, sizeof(double));
    k->tallies = calloc(chunk_count(k->n) + k->system->by_row.chunk_count + 1, sizeof(Tally));
    k->overshoots = malloc((chunk_count(k->n) + 1) * sizeof(Overshoots));
    if (!k->storage || !k->tallies || !k->overshoots) return -1;
    k->theta = take(&pool, n);
    k->f = take(&pool, n);
    k->primal_residual = take(&pool, m);
    k->g = take(&pool, m);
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
    free(k->overshoots);
}

WIDE static void measure_columns(void *context, int chunk, int thread) {
    const Newton *k = context;
    double *restrict r = k->f, *restrict reduced = k->reduced_costs; /* r is the dual residual */
    const double *s = k->s, *z = k->z, *upper_s = s + k->bounded, *upper_z = z + k->bounded;
    const double *x = k->x, *c = k->c, *lower = k->lower, *upper = k->upper;
    double gap = 0, objective = 0, dual_objective = 0, primal = 0, dual = 0, primal_ray = 0, dual_ray = 0, x_size = 0;
    double worth = 0;
    int from = chunk * CHUNK, end = chunk_end(chunk, k->n);
    int bounded = chunk_end(chunk, k->bounded), boxed = chunk_end(chunk, k->boxed);
    sliced_product(&k->system->by_column, chunk, k->y, reduced);
    for (int j = from; j < end; j++) r[j] = reduced[j] = c[j] - reduced[j];
#pragma omp simd reduction(+ : gap, dual_objective) reduction(max : primal_ray)
    for (int j = from; j < bounded; j++) {
        r[j] -= z[j];
        gap += s[j] * z[j];
        dual_objective += lower[j] * z[j];
        primal_ray = larger(primal_ray, -x[j]);
    }
#pragma omp simd reduction(+ : gap, dual_objective) reduction(max : primal_ray, primal)
    for (int j = from; j < boxed; j++) {
        r[j] += upper_z[j];
        gap += upper_s[j] * upper_z[j];
        dual_objective -= upper[j] * upper_z[j];
        primal_ray = larger(primal_ray, x[j]);
        primal = larger(primal, fabs(upper[j] - x[j] - upper_s[j]) / (1 + fabs(upper[j])));
    }
#pragma omp simd reduction(+ : objective, worth) reduction(max : x_size, dual, dual_ray)
    for (int j = from; j < end; j++) {
        x_size = larger(x_size, fabs(x[j]));
        objective += c[j] * x[j];
        worth += fabs(r[j] * x[j]);
        dual = larger(dual, fabs(r[j]) / (1 + fabs(c[j])));
        dual_ray = larger(dual_ray, fabs(r[j] - c[j]));
    }
    k->tallies[chunk].measures =
        (Measures){primal, dual, objective, dual_objective, gap, primal_ray, dual_ray, x_size, 0, worth};
}

WIDE static void measure_rows(void *context, int chunk, int thread) {
    const Newton *k = context;
    Chunk rows = k->system->by_row.chunks[chunk];
    double *restrict r = k->primal_residual, primal = 0, primal_ray = 0, y_size = 0, dual_objective = 0, worth = 0;
    const double *b = k->b, *y = k->y;
    sliced_product(&k->system->by_row, chunk, k->x, r);
#pragma omp simd reduction(+ : dual_objective, worth) reduction(max : primal, primal_ray, y_size)
    for (int i = rows.from; i < rows.to; i++) {
        primal_ray = larger(primal_ray, fabs(r[i]));
        r[i] = b[i] - r[i];
        primal = larger(primal, fabs(r[i]) / (1 + fabs(b[i])));
        y_size = larger(y_size, fabs(y[i]));
        dual_objective += b[i] * y[i];
        worth += fabs(r[i] * y[i]);
    }
    k->tallies[chunk_count(k->n) + chunk].measures = (Measures){
        .primal = primal, .dual_objective = dual_objective, .primal_ray = primal_ray, .y_size = y_size, .worth = worth};
}

void newton_measure(Newton *k) {
    int chunks = chunk_count(k->n) + k->system->by_row.chunk_count;
    meter_spend(k->system->meter, k->system->prices.product + k->pass_work);
    over_columns(k->system, measure_columns, k);
    over_rows(k->system, measure_rows, k);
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
        all.worth += part->worth;
    }
    k->measures = all;
}
