#include "group.h"

#include "sparselp/platform/native/wide.h"

typedef double Four __attribute__((vector_size(32), aligned(8), may_alias));

#define EACH_FOUR(v) _Pragma("GCC unroll 4") for (int v = 0; v < GROUP / 4; v++)
#define FOUR(entries, v) (*(Four *)((entries).of + 4 * (v)))

/* xₖ = (xₖ − line k · x) × reciprocalₖ, up the slots (step 1) or down (step −1). */
WIDE_FUSED static void sweep(const LU *lu, const Lines *lines, const double *reciprocal, int step, Entries *x) {
    for (int k = step > 0 ? 0 : lu->slots - 1; k >= 0 && k < lu->slots; k += step) {
        Four sum[GROUP / 4];
        EACH_FOUR(v) sum[v] = FOUR(x[k], v);
        FOR_LINE(p, lines, k)
            EACH_FOUR(v) sum[v] -= lines->value[p] * FOUR(x[lines->index[p]], v);
        EACH_FOUR(v) FOUR(x[k], v) = sum[v] * (reciprocal ? reciprocal[k] : 1);
    }
    task_spend(lu->task, 2 * (int64_t)lines->used + GROUP * (int64_t)lu->slots / 2);
}

void lu_solve_group(const LU *lu, Entries *x, int transposed) {
    sweep(lu, transposed ? &lu->u_columns : &lu->l_rows, transposed ? lu->reciprocal : NULL, 1, x);
    sweep(lu, transposed ? &lu->l_columns : &lu->u_rows, transposed ? NULL : lu->reciprocal, -1, x);
}

WIDE_FUSED Entries lu_price_group(const LU *lu, int j, const Entries *y) {
    const Matrix *A = &lu->matrix;
    Entries sum = {{0}};
    for (int p = A->start[j]; p < A->start[j + 1]; p++)
        EACH_FOUR(v) FOUR(sum, v) += A->value[p] * FOUR(y[lu->row_slot[A->index[p]]], v);
    return sum;
}
