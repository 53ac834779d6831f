#include "passes.h"

#include <math.h>
#include <string.h>

#include "pack.h"

static const double CONSTANTS[3][CHUNK] = {{0}, {[0 ... CHUNK - 1] = INFINITY}, {[0 ... CHUNK - 1] = -INFINITY}};

void blocks_of(const double *vector, int count, const double **blocks) {
    for (int64_t from = 0; from < count; from += CHUNK, blocks++) {
        size_t bytes = (count - from < CHUNK ? count - from : CHUNK) * sizeof(double);
        *blocks = vector + from;
        for (int k = 0; k < 3; k++)
            if (!memcmp(vector + from, CONSTANTS[k], bytes)) *blocks = CONSTANTS[k];
    }
}

INLINE const double *block_at(Blocks blocks, int from) { return blocks[from / CHUNK] + from % CHUNK; }
INLINE double larger(double a, double b) { return a > b ? a : b; }
INLINE double smaller(double a, double b) { return a < b ? a : b; }
INLINE double clip(double value, double low, double high) { return smaller(larger(value, low), high); }

/* x̂ = clip(x − τ(c − Aᵀy), l, u) and x̄ = 2x̂ − x. */
INLINE void primal_step(const Side *s, int from, int count, const double *restrict priced, Sums *sums) {
    const double *c = block_at(s->cost, from), *l = block_at(s->lower, from), *u = block_at(s->upper, from);
    const double *anchor = s->anchor + from, step = s->step, blend = s->blend;
    const float *scale = s->scale + from;
    double *restrict reflected = s->state + from;
    INDEPENDENT
    for (int j = 0; j < count; j++) {
        double x = anchor[j] + blend * (reflected[j] - anchor[j]);
        double next = clip(x - step * scale[j] * (c[j] - priced[j]), l[j], u[j]), move = next - x;
        reflected[j] = next + move;
        if (!sums) continue;
        double travel = next - anchor[j], weight = 1.0 / scale[j];
        s->point[from + j] = next;
        sums->moved += move * move * weight;
        sums->travelled += travel * travel * weight;
    }
}

/* ŷ = max(y + σ(L − Ax̄), 0) + min(y + σ(U − Ax̄), 0) and y = blend · (2ŷ − y) + (1 − blend) · y⁰. */
INLINE void dual_step(const Side *s, int from, int count, const double *restrict activity, Sums *sums) {
    const double *L = block_at(s->lower, from), *U = block_at(s->upper, from);
    const double *anchor = s->anchor + from, step = s->step, blend = s->blend;
    const float *scale = s->scale + from;
    double *restrict y = s->state + from;
    INDEPENDENT
    for (int i = 0; i < count; i++) {
        double sigma = step * scale[i], below = y[i] + sigma * (L[i] - activity[i]);
        double above = y[i] + sigma * (U[i] - activity[i]);
        double next = larger(below, smaller(above, 0)), move = next - y[i]; /* since below ≤ above */
        y[i] = anchor[i] + blend * (next + move - anchor[i]);
        if (!sums) continue;
        double travel = next - anchor[i], weight = 1.0 / scale[i];
        s->point[from + i] = next, s->move[from + i] = move;
        sums->moved += move * move * weight;
        sums->travelled += travel * travel * weight;
        sums->coupling += move * activity[i];
    }
}

INLINE void measure_columns(const Side *s, int from, int count, const double *priced, Sums *sums) {
    const double *c = block_at(s->cost, from), *l = block_at(s->lower, from), *u = block_at(s->upper, from);
    const double *x = s->point + from;
    for (int j = 0; j < count; j++) {
        double reduced = c[j] - priced[j], ends[] = {u[j], l[j]}, bound = ends[reduced > 0];
        int is_remote = fabs(bound - x[j]) > s->remote * (1 + fabs(x[j]));
        double violation = is_remote * fabs(reduced);
        sums->violation += violation * violation;
        sums->primal_objective += c[j] * x[j];
        sums->dual_objective += reduced * (double[]){bound, 0}[is_remote];
        if (s->size) sums->worst = larger(sums->worst, violation / (1 + fabs(c[j]) + s->size[from + j]));
    }
}

INLINE void measure_rows(const Side *s, int from, int count, const double *activity, Sums *sums) {
    const double *L = block_at(s->lower, from), *U = block_at(s->upper, from), *y = s->point + from;
    for (int i = 0; i < count; i++) {
        double violation = fabs(activity[i] - clip(activity[i], L[i], U[i]));
        sums->violation += violation * violation;
        sums->dual_objective += y[i] * (double[]){U[i], 0, L[i]}[(y[i] > 0) + (y[i] >= 0)];
        if (s->move) sums->coupling += s->move[from + i] * activity[i];
        if (s->size) sums->worst = larger(sums->worst, violation / (1 + s->size[from + i]));
    }
}

typedef struct {
    Pass pass;
    const Side *side;
    const Lines *lines;
    Product kind;
    const double *vector;
    Sums *parts;
} Task;

WIDE static void run_chunk(void *context, int chunk, int thread) {
    const Task *task = context;
    const Side side = *task->side, *s = &side;
    int from = task->lines ? task->lines->chunk[chunk].from : chunk * CHUNK;
    int count = task->lines ? task->lines->chunk[chunk].to - from : (int)smaller(CHUNK, s->count - from);
    double own[CHUNK];
    const double *products = task->lines ? own : task->vector + from;
    if (task->lines) lines_product(task->lines, chunk, task->kind, task->vector, own);
    Sums sums = {0};
    switch (task->pass) {
    case STORE: memcpy(s->point + from, products, count * sizeof(double)); return;
    case PRIMAL_STEP: primal_step(s, from, count, products, NULL); return;
    case DUAL_STEP: dual_step(s, from, count, products, NULL); return;
    case PRIMAL_RECORD: primal_step(s, from, count, products, &sums); break;
    case DUAL_RECORD: dual_step(s, from, count, products, &sums); break;
    case MEASURE_COLUMNS: measure_columns(s, from, count, products, &sums); break;
    case MEASURE_ROWS: measure_rows(s, from, count, products, &sums); break;
    }
    task->parts[chunk] = sums;
}

Sums pass_run(Pass pass, const Side *side, const Lines *lines, Product kind, const double *vector, Sums *parts,
              Pool *pool) {
    int chunks = lines ? lines->chunks : (int)(((int64_t)side->count + CHUNK - 1) / CHUNK);
    pool_sweep(pool, chunks, run_chunk, &(Task){pass, side, lines, kind, vector, parts});
    Sums total = {0};
    for (int k = 0; k < chunks && pass >= PRIMAL_RECORD; k++) {
        total.moved += parts[k].moved, total.travelled += parts[k].travelled;
        total.coupling += parts[k].coupling, total.violation += parts[k].violation;
        total.primal_objective += parts[k].primal_objective, total.dual_objective += parts[k].dual_objective;
        total.worst = larger(total.worst, parts[k].worst);
    }
    return total;
}
