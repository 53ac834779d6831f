/* The simplicial columns' part of the factorization and of the solves. */
#include "simplicial.h"

#include <string.h>

/* Column k of the matrix, less the updates from the simplicial part. */
static inline void gather_column(Simplicial *f, int k) {
    double *values = f->values;
    const int *target = f->targets + f->target_start[k];
    int j = f->nodes[k];
    for (int t = f->start[j]; t < f->start[j + 1]; t++) values[f->home[t]] = f->matrix[t];
    double diagonal = f->matrix[f->start[j]], size = fabs(diagonal), pivot = diagonal;
    for (const Source *s = f->sources + f->source_start[k], *end = f->sources + f->source_start[k + 1]; s < end; s++) {
        __builtin_prefetch(values + s[SPARE_SOURCES].at);
        const double *l = values + s->at;
        double scale = l[0] * l[-s->above]; /* lⱼₖ dₖ */
        pivot -= scale * l[0], size += fabs(scale * l[0]);
        for (int t = 1; t < s->below; t++) values[*target++] -= scale * l[t];
    }
    values[f->first[k]] = pivot, f->sizes[k] = copysign(size, diagonal);
}

static inline void take_pivot(Simplicial *f, int k) {
    double *values = f->values, d = guarded_pivot(values[f->first[k]], f->sizes[k], f->rest->guard);
    double inverse = f->inverse[k] = d ? 1 / d : 0;
    if (!d) atomic_fetch_add(&f->dropped, 1);
    values[f->first[k]] = d;
    for (int t = f->first[k] + 1; t < f->first[k + 1]; t++) f->links[f->link_of[t]].value = values[t] *= inverse;
}

static void factor_columns(Simplicial *f, int part) {
    int from = f->cuts[part], to = f->cuts[part + 1];
    memset(f->values + f->first[from], 0, (size_t)(f->first[to] - f->first[from]) * sizeof(double));
    for (int k = from; k < to; k++) {
        gather_column(f, k);
        if (k < f->size) take_pivot(f, k);
    }
}

static void factor_simplicial(void *context, int part, int thread) { factor_columns(context, part); }

static void form_rest(void *context, int part, int thread) {
    factor_columns(context, ((Simplicial *)context)->parts + part);
}

int simplicial_factor(Simplicial *f, const double *matrix, int single) {
    if (!f->size) return ldl_factor(f->rest, matrix, NULL, single);
    f->matrix = matrix;
    atomic_store(&f->dropped, 0);
    pool_sweep(f->pool, f->parts, factor_simplicial, f);
    pool_sweep(f->pool, f->parts, form_rest, f);
    int dropped = ldl_factor(f->rest, f->values + f->first[f->size], f->sizes + f->size, single);
    return dropped < 0 ? dropped : dropped + atomic_load(&f->dropped);
}

#define EACH_LINK(link, f, block) \
    for (const Link *link = f->links + f->block_start[block], *end_ = f->links + f->block_start[(block) + 1]; \
         link < end_; link++)
#define EACH_OF_PART(k, f, part) for (int k = f->cuts[part], end_ = f->cuts[(part) + 1]; k < end_; k++)

static void forward_within(void *context, int c, int thread) {
    const Simplicial *f = context;
    double *x = f->x;
    EACH_LINK(l, f, block_of(f, c, f->parts)) x[l->row] -= l->value * x[l->column];
}

static void forward_to_rest(void *context, int r, int thread) {
    const Simplicial *f = context;
    double *x = f->x, *rest = f->rest_x;
    EACH_OF_PART(k, f, f->parts + r) rest[k - f->size] = x[f->nodes[k]];
    for (int c = 0; c < f->parts; c++) EACH_LINK(l, f, block_of(f, c, r)) rest[l->row] -= l->value * x[l->column];
}

static void backward(void *context, int c, int thread) { /* x = D⁻¹x − Lᵀx */
    const Simplicial *f = context;
    double *x = f->x, *rest = f->rest_x;
    EACH_OF_PART(k, f, f->parts + c) x[f->nodes[k]] = rest[k - f->size];
    EACH_OF_PART(k, f, c) x[f->nodes[k]] *= f->inverse[k];
    for (int r = 0; r < f->parts; r++) EACH_LINK(l, f, block_of(f, c, r)) x[l->column] -= l->value * rest[l->row];
    const Link *within = f->links + f->block_start[block_of(f, c, f->parts)];
    for (const Link *l = f->links + f->block_start[block_of(f, c + 1, 0)]; l-- > within;)
        x[l->column] -= l->value * x[l->row];
}

void simplicial_solve(Simplicial *f, double *x) {
    if (!f->size) return ldl_solve(f->rest, x);
    f->x = x;
    pool_sweep(f->pool, f->parts, forward_within, f);
    pool_sweep(f->pool, f->parts, forward_to_rest, f);
    ldl_solve(f->rest, f->rest_x);
    pool_sweep(f->pool, f->parts, backward, f);
}
