/* The numerical factorization and the solves. */
#include "ldl.h"

#include <math.h>
#include <string.h>

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

enum { SHARED_SOLVE = 150000 }; /* entries; a smaller factor is solved sooner by one thread */

struct Kernels {
    void (*subtract_product)(const Panel *, int, int, int, const Ldl *, const Panel *, const Scratch *);
    void (*factor_strip)(Ldl *, const Panel *, int);
    void (*forward)(const Panel *, int, int, double *);
    void (*backward)(const Ldl *, const Panel *, double *);
};

static inline int least(int a, int b) { return a < b ? a : b; }

static void await(const Ldl *f, int panel) {
    for (int turn = 0; atomic_load_explicit(&f->finished[panel], memory_order_acquire) != f->round; turn++)
        pool_pause(turn);
}

static void finish(Ldl *f, int panel) {
    atomic_store_explicit(&f->finished[panel], f->round, memory_order_release);
}

/* Records pivot j and returns its reciprocal. Rounding leaves noise in proportion to the terms that were
 * summed into it, so a little more than that is added, with the sign that the pivot should have. */
static inline double take_pivot(Ldl *f, int j, double pivot) {
    double sign = copysign(1, f->matrix[f->start[j]]), guard = 1e-15 * f->terms[j];
    double size = sign * pivot + guard;
    if (size > 0.1 * guard) return f->d[j] = sign * size, f->inverse[j] = sign / size;
    atomic_fetch_add(&f->dropped, 1);
    return f->d[j] = f->inverse[j] = 0;
}

#define LANES 2
#define TILES 1
#define COLUMNS 4
#define NAMED(name) name##_128
#define TARGET
#include "ldl_kernels.h"

#if defined(__x86_64__)
#define LANES 4
#define TILES 1
#define COLUMNS 6
#define NAMED(name) name##_256
#define TARGET __attribute__((target("avx2,fma")))
#include "ldl_kernels.h"

#define LANES 8
#define TILES 3
#define COLUMNS 8
#define NAMED(name) name##_512
#define TARGET __attribute__((target("avx512f,fma")))
#include "ldl_kernels.h"
#endif

void ldl_choose_kernels(Ldl *f, int bits) {
    f->kernels = &kernels_128;
#if defined(__x86_64__)
    if (bits >= 256 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        f->kernels = &kernels_256;
    if (bits >= 512 && __builtin_cpu_supports("avx512f")) f->kernels = &kernels_512;
#endif
}

static void load_matrix(const Ldl *f, const Panel *p, int *place) {
    int padded = p->width == 1 ? p->height : (p->height + TILE - 1) & -TILE;
    memset(p->values, 0, (size_t)padded * p->width * sizeof(double));
    for (int r = 0; r < p->height; r++) place[p->rows[r]] = (int)tile_offset(r, p->width);
    for (int j = p->first; j < p->first + p->width; j++) f->terms[j] = fabs(f->matrix[f->start[j]]);
    for (int k = 0; k < p->width; k++)
        for (int t = f->start[p->first + k]; t < f->start[p->first + k + 1]; t++)
            p->values[place[f->index[t]] + k * TILE] = f->matrix[t];
}

static void apply_update(const Ldl *f, Update u, const Panel *target, const Scratch *s) {
    const Panel *source = &f->panels[u.source];
    const int *rows = source->rows;
    if (source->width == 1) {
        for (int c = u.from; c < u.to; c++) {
            double *column = target->values + (rows[c] - target->first) * TILE,
                   scale = source->values[c] * f->d[source->first];
            f->terms[rows[c]] += fabs(scale * source->values[c]);
            for (int r = c; r < source->height; r++) column[s->place[rows[r]]] -= scale * source->values[r];
        }
        return;
    }
    for (int r = u.from; r < source->height; r++) s->offset[r] = s->place[rows[r]];
    f->kernels->subtract_product(source, u.from, u.to, source->width, f, target, s);
}

static void factor_panel(Ldl *f, const Panel *p, const Scratch *s) {
    if (p->width == 1) {
        double inverse = take_pivot(f, p->first, p->values[0]);
        for (int r = 1; r < p->height; r++) p->values[r] *= inverse;
        return;
    }
    if (p->width > TILE)
        for (int r = 0; r < p->height; r++) s->offset[r] = (int)tile_offset(r, p->width);
    for (int k = 0; k < p->width; k += TILE) {
        if (k) f->kernels->subtract_product(p, k, least(k + TILE, p->width), k, f, p, s);
        f->kernels->factor_strip(f, p, k);
    }
}

static void factor_task(void *context, int task, int thread) {
    Ldl *f = context;
    const Scratch *s = &f->scratch[thread];
#if defined(__x86_64__)
    unsigned mode = _mm_getcsr();
    _mm_setcsr(mode | 0x8040); /* fill decays into subnormal numbers, which are slow and mean nothing here */
#endif
    for (int j = f->tasks[task].from; j < f->tasks[task].to; j++) {
        load_matrix(f, &f->panels[j], s->place);
        for (int64_t u = f->update_start[j]; u < f->update_start[j + 1]; u++) {
            await(f, f->updates[u].source);
            apply_update(f, f->updates[u], &f->panels[j], s);
        }
        factor_panel(f, &f->panels[j], s);
        finish(f, j);
    }
#if defined(__x86_64__)
    _mm_setcsr(mode);
#endif
}

int ldl_factor(Ldl *f, const double *matrix) {
    f->matrix = matrix, f->round++;
    atomic_store(&f->dropped, 0);
    pool_run(f->pool, f->task_count, factor_task, f);
    return atomic_load(&f->dropped);
}

static inline void forward(const Ldl *f, const Panel *p, int from, int to) {
    if (p->width > 1) return f->kernels->forward(p, from, to, f->x);
    double *x = f->x, value = x[p->first];
    for (int r = from ? from : 1; r < to; r++) x[p->sinks[r]] -= p->values[r] * value;
}

static void forward_subtree(void *context, int task, int thread) {
    const Ldl *f = context;
    for (int j = f->tasks[task].from; j < f->tasks[task].to; j++)
        forward(f, &f->panels[j], 0, f->panels[j].height);
}

/* A panel above the subtrees collects from the others there, as each is finished. */
static void forward_above(void *context, int task, int thread) {
    Ldl *f = context;
    int j = f->tasks[f->subtree_count + task].from;
    for (const Update *u = f->above + f->above_start[task]; u < f->above + f->above_start[task + 1]; u++) {
        await(f, u->source);
        forward(f, &f->panels[u->source], u->from, u->to);
    }
    forward(f, &f->panels[j], 0, f->panels[j].width);
    finish(f, j);
}

static inline void backward(const Ldl *f, const Panel *p) {
    if (p->width > 1) return f->kernels->backward(f, p, f->x);
    if (p->above && p->parent >= 0) await(f, p->parent);
    double *x = f->x, value = x[p->first] * f->inverse[p->first];
    for (int r = p->height - 1; r > 0; r--) value -= p->values[r] * x[p->rows[r]];
    x[p->first] = value;
}

static void backward_above(void *context, int task, int thread) {
    Ldl *f = context;
    int j = f->tasks[f->task_count - 1 - task].from, parent = f->panels[j].parent;
    if (parent >= 0 && f->panels[parent].parent >= 0) await(f, f->panels[parent].parent);
    backward(f, &f->panels[j]);
    finish(f, j);
}

static void backward_subtree(void *context, int task, int thread) {
    const Ldl *f = context;
    for (int j = f->tasks[task].to - 1; j >= f->tasks[task].from; j--) backward(f, &f->panels[j]);
}

void ldl_solve(Ldl *f, double *x) {
    int above = f->task_count - f->subtree_count;
    Pool *pool = f->entries > SHARED_SOLVE ? f->pool : NULL;
    memcpy(f->x, x, f->n * sizeof(double));
    memset(f->x + f->n, 0, f->debts * sizeof(double));
    pool_run(pool, f->subtree_count, forward_subtree, f);
    for (int k = 0; k < f->debts; k++) f->x[f->creditors[k]] += f->x[f->n + k];
    f->round++;
    pool_run(pool, above, forward_above, f);
    f->round++;
    pool_run(pool, above, backward_above, f);
    pool_run(pool, f->subtree_count, backward_subtree, f);
    memcpy(x, f->x, f->n * sizeof(double));
}
