#include "basis.h"

#include <math.h>
#include <string.h>

int basis_begin(BasisLU *b, Matrix A, const int *candidates, int count, signed char *basic, Meter *meter,
                Limits limits) {
    Task *task = &b->task;
    task_begin(task, meter);
    task->limits = limits;
    if (setjmp(task->escape))
        return task->ending;
    lu_create(task, &b->lu, with_logicals(task, A));
    sparse_create(task, &b->vector, b->lu.most_slots);
    if (count <= A.rows) { /* every column is wanted, however small its pivot */
        memcpy(b->lu.column, candidates, count * sizeof(int));
        b->lu.slots = count;
        lu_refactor(&b->lu);
    } else {
        double *weights = TASK_NEW(task, double, count);
        for (int k = 0; k < count; k++)
            weights[k] = 1;
        lu_select(&b->lu, candidates, weights, count);
    }
    for (int j = 0; j < A.columns + A.rows; j++)
        basic[j] = b->lu.column_slot[j] >= 0;
    b->solves = (Meter){0};
    task->meter = &b->solves; /* a solve allocates nothing, so nothing jumps from now on */
    return TASK_DONE;
}

void basis_end(BasisLU *b) { task_end(&b->task); }

int64_t basis_solve(BasisLU *b, const double *from, double *to, int transposed) {
    int size = transposed ? b->lu.matrix.columns : b->lu.matrix.rows, exponent;
    double largest = 0;
    b->solves.work = size / 2;
    b->vector.count = 0;
    for (int k = 0; k < size; k++)
        if (from[k] != 0 && (!transposed || b->lu.column_slot[k] >= 0)) {
            sparse_put(&b->vector, k, from[k]);
            largest = fabs(from[k]) > largest ? fabs(from[k]) : largest;
        }
    frexp(largest, &exponent);
    exponent = exponent < -900 ? -1000 : exponent - 100; /* the factor drops what is small beside 1 */
    double shrink = ldexp(1, -exponent), grow = ldexp(1, exponent);
    for (int p = 0; p < b->vector.count; p++)
        b->vector.value[p] *= shrink;
    (transposed ? lu_solve_transposed : lu_solve)(&b->lu, &b->vector);
    for (int p = 0; p < b->vector.count; p++)
        to[b->vector.index[p]] = b->vector.value[p] * grow;
    return b->solves.work;
}
