/* Iterative refinement of the Newton system, by conjugate residuals with the factor as preconditioner.
 *
 * The equation of an eliminated column holds by construction, so a residual has one entry for each node of K:
 * the rows of A, then the kept columns. Unlike plain refinement, no step can make the residual longer. */
#include <math.h>
#include <string.h>

#include "saddle.h"
#include "sparselp/platform/native/wide.h"

enum { MOST_STEPS = 8 };

typedef struct {
    double *dx, *dy, *image; /* the image is the left side of the system at (dx, dy) */
} Correction;

typedef struct {
    const Saddle *s;
    Correction e;
} Product;

static void multiply_chunk(void *context, int chunk, int thread) { /* A dx + δ dy */
    const Saddle *s = ((Product *)context)->s;
    Correction e = ((Product *)context)->e;
    sliced_product(&s->by_row, chunk, e.dx, e.image);
    EACH_ROW(i, s, chunk) e.image[i] += s->delta * e.dy[i];
}

static void multiply_kept(void *context, int chunk, int thread) { /* Aᵀ dy − Θ⁻¹ dx */
    const Saddle *s = ((Product *)context)->s;
    Correction e = ((Product *)context)->e;
    int most = s->kept_start[chunk + 1] - s->kept_start[chunk] > CHUNK / 4;
    if (most) sliced_product(&s->by_column, chunk, e.dy, s->weighted);
    EACH_KEPT(v, j, s, chunk) {
        double theta = s->theta[j] > 1e-100 ? s->theta[j] : 1e-100;
        e.image[v] = (most ? s->weighted[j] : line_dot(s->columns, j, e.dy)) - e.dx[j] / theta;
    }
}

static void multiply(const Saddle *s, Correction e) {
    meter_spend(s->meter, s->prices.product);
    over_rows(s, multiply_chunk, &(Product){s, e});
    if (s->size > s->rows.count) over_columns(s, multiply_kept, &(Product){s, e});
}

static double dot(int n, const double *a, const double *b) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int k = 0; k < n; k++) sum += a[k] * b[k];
    return sum;
}

WIDE static void add(int n, double scale, const double *a, double *to) {
    for (int k = 0; k < n; k++) to[k] += scale * a[k];
}

WIDE static double largest(int n, const double *a) {
    double most = 0;
#pragma omp simd reduction(max : most)
    for (int k = 0; k < n; k++) most = fabs(a[k]) > most ? fabs(a[k]) : most;
    return most;
}

int saddle_refine(Saddle *s, const double *f, const double *g, double *dx, double *dy, double goal) {
    if (s->mode == ITERATIVE) return saddle_iterate(s, g, dx, dy, goal);
    int most = s->mode == SINGLE ? s->budget : MOST_STEPS;
    int m = s->rows.count, n = s->columns.count, size = s->size, steps = 0;
    double *spread = s->refinement, *r = spread + 3 * (size_t)n; /* spread is zero outside the kept columns */
    Correction e = {spread + n, r + size, r + 2 * (size_t)size};
    Correction last = {e.dx + n, e.image + size, e.image + 2 * (size_t)size};

    multiply(s, (Correction){dx, dy, r});
    for (int v = 0; v < size; v++) r[v] = (v < m ? g[v] : f[s->kept[v - m]]) - r[v];
    double length = dot(size, r, r), last_square = 0;
    for (int slow = 0; steps < most && slow < 2 && largest(size, r) > goal && !meter_stopped(s->meter);) {
        for (int v = m; v < size; v++) spread[s->kept[v - m]] = r[v];
        s->solve(s, spread, r, e.dx, e.dy);
        multiply(s, e);
        if (steps++) { /* make its image orthogonal to the last one */
            double beta = -dot(size, e.image, last.image) / last_square;
            add(n, beta, last.dx, e.dx);
            add(m, beta, last.dy, e.dy);
            add(size, beta, last.image, e.image);
        }
        last_square = dot(size, e.image, e.image);
        double alpha = dot(size, r, e.image) / last_square;
        if (!isfinite(alpha)) break;
        add(n, alpha, e.dx, dx);
        add(m, alpha, e.dy, dy);
        add(size, -alpha, e.image, r);
        double shorter = dot(size, r, r);
        slow += shorter > 0.5 * length;
        length = shorter;
        Correction spare = last;
        last = e;
        e = spare;
    }
    return largest(size, r) <= goal && isfinite(length) ? steps : ~steps;
}
