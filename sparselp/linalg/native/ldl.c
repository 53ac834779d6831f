/* The numerical factorization and the solves. */
#include "ldl.h"

#include <math.h>
#include <string.h>

#include "sparselp/platform/native/vectors.h"

enum { SHARED_SOLVE = 150000 }; /* entries; a smaller factor is solved sooner by one thread */
enum { MOST_ROUTES = 4 };       /* tiles of the target for one of a product; with more, rows go one by one */
enum { FETCH_AHEAD = 4096 };    /* bytes, in a solve */

enum { FEW_LOST = 3 };                  /* pivots; more, and the guard is raised for good */
static const double MOST_GUARD = 2e-14; /* from which it is raised no further */

/* The tasks of the pool, for one precision and one instruction set. */
struct Kernels {
    PoolTask factor, forward_subtree, forward_above, backward_above, backward_subtree;
};

static inline int least(int a, int b) { return a < b ? a : b; }

static void await(const Ldl *f, int panel) {
    for (int turn = 0; atomic_load_explicit(&f->finished[panel], memory_order_acquire) != f->round; turn++)
        pool_pause(turn);
}

static void finish(Ldl *f, int panel) {
    atomic_store_explicit(&f->finished[panel], f->round, memory_order_release);
}

static inline double first_terms(const Ldl *f, int j) { return f->sizes ? f->sizes[j] : f->matrix[f->start[j]]; }

/* Records pivot j and returns its reciprocal. */
static inline double take_pivot(Ldl *f, int j, double pivot) {
    f->d[j] = guarded_pivot(pivot, copysign(f->terms[j], first_terms(f, j)), f->single ? 2e-7 : f->guard);
    if (!f->d[j]) atomic_fetch_add(&f->dropped, 1);
    return f->inverse[j] = f->d[j] ? 1 / f->d[j] : 0;
}

#define Real double
#define BITS 128
#define TILES 1
#define COLUMNS 4
#define NAMED(name) name##_double_128
#define TARGET
#include "ldl_tasks.h"

#define Real float
#define BITS 128
#define TILES 1
#define COLUMNS 6
#define NAMED(name) name##_float_128
#define TARGET
#include "ldl_tasks.h"

#if defined(WIDER_VECTORS)
#define Real double
#define BITS 256
#define TILES 1
#define COLUMNS 6
#define NAMED(name) name##_double_256
#define TARGET TARGET_256
#include "ldl_tasks.h"

#define Real float
#define BITS 256
#define TILES 2
#define COLUMNS 6
#define CRAMPED
#define NAMED(name) name##_float_256
#define TARGET TARGET_256
#include "ldl_tasks.h"

#define Real double
#define BITS 512
#define TILES 3
#define COLUMNS 8
#define NAMED(name) name##_double_512
#define TARGET TARGET_512
#include "ldl_tasks.h"

#define Real float
#define BITS 512
#define TILES 6
#define COLUMNS 8
#define PAIRED
#define NAMED(name) name##_float_512
#define TARGET TARGET_512
#include "ldl_tasks.h"
#endif

void ldl_choose_kernels(Ldl *f, int bits) {
    f->kernels[0] = &kernels_double_128, f->kernels[1] = &kernels_float_128;
#if defined(WIDER_VECTORS)
    if (least(bits, vector_bits()) >= 256) f->kernels[0] = &kernels_double_256, f->kernels[1] = &kernels_float_256;
    if (least(bits, vector_bits()) >= 512) f->kernels[0] = &kernels_double_512, f->kernels[1] = &kernels_float_512;
#endif
}

int ldl_factor(Ldl *f, const double *matrix, const double *sizes, int single) {
    f->matrix = matrix, f->sizes = sizes, f->single = single, f->round++;
    atomic_store(&f->dropped, 0);
    pool_run(f->pool, f->task_count, f->kernels[single]->factor, f);
    if (!single && atomic_load(&f->dropped) > FEW_LOST && f->guard < MOST_GUARD && !meter_stopped(f->meter)) {
        f->guard *= 8; /* the noise of a dense block that has lost rank grows with its size */
        return ldl_factor(f, matrix, sizes, single);
    }
    return meter_stopped(f->meter) ? -1 : atomic_load(&f->dropped);
}

void ldl_solve(Ldl *f, double *x) {
    const struct Kernels *tasks = f->kernels[f->single];
    int above = f->task_count - f->subtree_count;
    Pool *pool = f->entries > SHARED_SOLVE ? f->pool : NULL;
    memcpy(f->x, x, f->n * sizeof(double));
    memset(f->x + f->n, 0, f->debts * sizeof(double));
    pool_run(pool, f->subtree_count, tasks->forward_subtree, f);
    for (int k = 0; k < f->debts; k++) f->x[f->creditors[k]] += f->x[f->n + k];
    f->round++;
    pool_run(pool, above, tasks->forward_above, f);
    f->round++;
    pool_run(pool, above, tasks->backward_above, f);
    pool_run(pool, f->subtree_count, tasks->backward_subtree, f);
    memcpy(x, f->x, f->n * sizeof(double));
}
