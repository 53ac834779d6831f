/* The Newton system without a factor: conjugate gradients on A Θ Aᵀ + δI, preconditioned by its diagonal.
 *
 * An LP whose factor fills in is well connected, which is when these converge fast, until Θ spreads out. */
#include <math.h>
#include <string.h>

#include "saddle.h"

typedef struct {
    double product, largest;
} Sum;

typedef struct {
    const Saddle *s;
    double *inverse, *r, *p, *image; /* by row: the preconditioner, residual, direction and its image */
    double *spread;                  /* Θ Aᵀ p */
    Sum *sums;                       /* of each chunk of rows */
    double *dx, *dy, alpha, beta;
} Search;

static Search search_of(const Saddle *s) {
    size_t m = s->rows.count;
    double *at = s->iteration;
    return (Search){s, at, at + m, at + 2 * m, at + 3 * m, s->weighted, (Sum *)(at + 4 * m)};
}

int saddle_diagonal(Saddle *s) {
    Lines A = s->rows;
    if (!s->iteration) s->iteration = calloc(4 * (size_t)A.count + 2 * s->by_row.chunk_count + 1, sizeof(double));
    if (!s->iteration) return -1;
    for (int i = 0; i < A.count; i++) {
        double diagonal = s->delta;
        for (int t = A.start[i]; t < A.start[i + 1]; t++) diagonal += A.value[t] * A.value[t] * s->theta[A.index[t]];
        s->iteration[i] = 1 / diagonal;
    }
    return 0;
}

static void turn(void *context, int chunk, int thread) {
    const Search *c = context;
    EACH_ROW(i, c->s, chunk) c->p[i] = c->inverse[i] * c->r[i] + c->beta * c->p[i];
}

static void spread(void *context, int chunk, int thread) {
    const Search *c = context;
    const Saddle *s = c->s;
    int from = chunk * CHUNK, end = chunk_end(chunk, s->columns.count);
    for (int j = from; j < end; j++) c->dx[j] += c->alpha * c->spread[j]; /* the last iteration's move */
    sliced_product(&s->by_column, chunk, c->p, c->spread);
    for (int j = from; j < end; j++) c->spread[j] *= s->theta[j];
}

static void gather(void *context, int chunk, int thread) {
    const Search *c = context;
    double curvature = 0;
    sliced_product(&c->s->by_row, chunk, c->spread, c->image);
    EACH_ROW(i, c->s, chunk) {
        c->image[i] += c->s->delta * c->p[i];
        curvature += c->image[i] * c->p[i];
    }
    c->sums[chunk] = (Sum){curvature};
}

static void move(void *context, int chunk, int thread) {
    const Search *c = context;
    double *restrict r = c->r, *restrict dy = c->dy, alpha = c->alpha, product = 0, largest = 0;
    int from = c->s->by_row.chunks[chunk].from, to = c->s->by_row.chunks[chunk].to;
#pragma omp simd reduction(+ : product) reduction(max : largest)
    for (int i = from; i < to; i++) {
        dy[i] += alpha * c->p[i];
        r[i] -= alpha * c->image[i];
        product += r[i] * r[i] * c->inverse[i];
        largest = fabs(r[i]) > largest ? fabs(r[i]) : largest;
    }
    c->sums[chunk] = (Sum){product, largest};
}

static Sum sum_rows(Search *c, PoolTask task) {
    Sum all = {0};
    over_rows(c->s, task, c);
    for (const Sum *part = c->sums; part < c->sums + c->s->by_row.chunk_count; part++)
        all.product += part->product, all.largest = fmax(all.largest, part->largest);
    return all;
}

int saddle_iterate(Saddle *s, const double *g, double *dx, double *dy, double goal) {
    int m = s->rows.count, n = s->columns.count, steps = 0;
    Search c = search_of(s);
    c.dx = dx, c.dy = dy;
    memset(c.p, 0, 2 * (size_t)m * sizeof(double)); /* and the image */
    memset(c.spread, 0, n * sizeof(double));
    for (int i = 0; i < m; i++) c.r[i] = g[i] - line_dot(s->rows, i, dx) - s->delta * dy[i];
    Sum now = sum_rows(&c, move);
    for (; now.largest > goal && steps < s->budget && isfinite(now.product); steps++) {
        if (meter_spend(s->meter, s->prices.product)) break;
        double before = now.product;
        over_rows(s, turn, &c);
        over_columns(s, spread, &c);
        c.alpha = before / sum_rows(&c, gather).product;
        now = sum_rows(&c, move);
        c.beta = now.product / before;
    }
    for (int j = 0; j < n; j++) dx[j] += c.alpha * c.spread[j];
    return now.largest <= goal && isfinite(now.product) ? steps : ~steps;
}
