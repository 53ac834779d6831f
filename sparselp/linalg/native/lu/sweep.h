/* One triangular sweep, which is half of a solve. */
#ifndef SPARSELP_LU_SWEEP_H
#define SPARSELP_LU_SWEEP_H

#include <string.h>

#include "active.h"

#define ALWAYS_INLINE static inline __attribute__((always_inline))

/* Load the next sweep's right-hand side; `slot` translates its indices, unless they are slots already. */
static inline void scatter(LU *lu, int count, const int *index, const double *value, const int *slot) {
    for (int p = 0; p < count; p++) {
        int k = slot ? slot[index[p]] : index[p];
        lu->x[k] = value[p];
        mark(lu->touched, k);
    }
}

typedef struct {
    double *x;
    Marks touched;
    Lines lines;
    const double *reciprocal; /* NULL for L, whose diagonal is 1 */
    int rows;
    Sparse result;
    int64_t work, update_work;
} Sweep;

/* Slot k's value is final: move it to the result, and subtract its line from the slots still to come. */
ALWAYS_INLINE void settle(Sweep *sweep, int k, int marking) {
    double *x = sweep->x, value = sweep->reciprocal ? x[k] * sweep->reciprocal[k] : x[k];
    x[k] = 0;
    if (!(fabs(value) > NEGLIGIBLE))
        return;
    sparse_put(&sweep->result, k, value);
    Line line = sweep->lines.line[k];
    const int *index = sweep->lines.index + line.start;
    const double *entry = sweep->lines.value + line.start;
    ptrdiff_t p = 0;
    for (; !marking && p + 4 <= line.length; p += 4) { /* the indices differ, so loads may go first */
        double *a = x + index[p], *b = x + index[p + 1], *c = x + index[p + 2], *d = x + index[p + 3];
        double sums[4] = {*a - value * entry[p], *b - value * entry[p + 1], *c - value * entry[p + 2],
                          *d - value * entry[p + 3]};
        *a = sums[0];
        *b = sums[1];
        *c = sums[2];
        *d = sums[3];
    }
    for (; p < line.length; p++) {
        x[index[p]] -= value * entry[p];
        if (marking)
            mark(sweep->touched, index[p]);
    }
    sweep->work += line.length + 4;
    sweep->update_work += line.length - line.fresh + (k >= sweep->rows ? 4 : 0);
}

/* The same for a slot without a line, and with no branch to mispredict. */
ALWAYS_INLINE void settle_leaf(Sweep *sweep, int k) {
    double value = sweep->x[k] * sweep->reciprocal[k];
    sweep->x[k] = 0;
    sweep->result.index[sweep->result.count] = k;
    sweep->result.value[sweep->result.count] = value;
    sweep->result.count += fabs(value) > NEGLIGIBLE;
}

/* Settle the slots from k on, up to `end`, that hold a value. */
ALWAYS_INLINE void settle_unmarked(Sweep *sweep, int k, int end, int step) {
    for (; k != end; k += step)
        if (sweep->x[k] != 0)
            settle(sweep, k, 0);
}

/* The same, through the factor's square if that lies ahead. */
ALWAYS_INLINE void settle_rest(Sweep *sweep, const Square *square, int k, int end, int step) {
    int edge = step > 0 ? square->first : square->first + square->size - 1;
    if (square->size && step * (edge - k) >= 0) {
        settle_unmarked(sweep, k, edge, step);
        sweep->work += square_sweep(square, sweep->x, sweep->reciprocal, step);
        k = edge;
    }
    settle_unmarked(sweep, k, end, step);
}

static inline int meets_square(const Square *square, int word) {
    return 64 * word < square->first + square->size && square->first < 64 * (word + 1);
}

/* A triangular solve, up the slots (step 1) or down (step −1). It visits only the slots that were touched,
 * so a sparse result costs little, and cancellation cuts the work short as no symbolic search would. Once the
 * marking has cost more than a look at every slot, or did so in the last few sweeps, or it meets the square, it
 * looks at every slot. The slots of the first `leaf_words` words have no lines; a sweep with such goes down. */
ALWAYS_INLINE void run_sweep(LU *lu, const Lines *lines, const double *reciprocal, int step, int leaf_words,
                             Sparse *result) {
    Marks touched = lu->touched;
    Sweep sweep = {lu->x, touched, *lines, reciprocal, lu->matrix.rows, {0, result->index, result->value}, 0, 0};
    int slots = lu->slots, words = (slots + 63) / 64, marked = 1, kind = 2 * !reciprocal + (step > 0);
    int k = step > 0 ? -1 : slots, end = step > 0 ? words : leaf_words - 1;
    for (int w = step > 0 ? 0 : words - 1; (w = next_marked(touched, w, end, step)) != end; w += step) {
        int is_dense = meets_square(&lu->square, w);
        while (!is_dense && touched.word[w]) {
            int bit = step > 0 ? __builtin_ctzll(touched.word[w]) : 63 - __builtin_clzll(touched.word[w]);
            touched.word[w] ^= (uint64_t)1 << bit;
            settle(&sweep, k = 64 * w + bit, 1);
        }
        if (is_dense || sweep.work > slots / 2 || lu->usual[kind] > slots) {
            memset(touched.word, 0, words * sizeof(uint64_t));
            settle_rest(&sweep, &lu->square, k + step, step > 0 ? slots : 64 * leaf_words - 1, step);
            marked = 0;
            break;
        }
    }
    int before = sweep.result.count;
    for (int w = 0; marked && (w = next_marked(touched, w, leaf_words, 1)) != leaf_words; w++) {
        for (uint64_t bits = touched.word[w]; bits; bits &= bits - 1)
            settle_leaf(&sweep, 64 * w + __builtin_ctzll(bits));
        touched.word[w] = 0;
    }
    for (k = 0; !marked && k < 64 * leaf_words; k++)
        settle_leaf(&sweep, k);
    result->count = sweep.result.count;
    lu->usual[kind] += (sweep.work - lu->usual[kind]) / 4;
    lu->update_work += sweep.update_work;
    task_spend(lu->task, sweep.work + (result->count - before) + (marked ? search_work(result->count, words) : words / 4));
}

#endif
