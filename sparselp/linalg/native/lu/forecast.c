/* Whether a factor will keep to the task's limits, as foreseen while it fills in. */
#include "active.h"

#define GROWN 3        /* times its first entries: the rest of the matrix is filling in, and not just in places */
#define EVIDENCE 0.02  /* of a limit is used before a forecast is believed, so that no cheap factor is refused */
#define SPARSE_BYTES 32 /* for an entry of the rest, with the room that its row and column have to grow */

/* Abandon the task unless it can afford so many more bytes, and then the dense stage on such a block. */
static void require(const Active *active, double bytes, double height, double width) {
    Task *task = active->lu->task;
    double rank = fmin(height, width), flops = rank * rank * (fmax(height, width) - rank / 3);
    Need need = {task->bytes + bytes + sizeof(double) * height * width,
                 task->work - active->began + flops / FLOPS_PER_WORK, (int)height};
    if (need.bytes > task->limits.bytes || need.work > task->limits.factor_work)
        task_refuse(task, need);
}

void require_dense(const Active *active, int height, int width) {
    require(active, 0, height, width);
}

/* If each pivot adds g entries, as of late, the dense stage begins with the h rows for which
 *     DENSE_SHARE · h (h + columns − rows) = entries + g (rows − h).
 * Where a matrix fills in throughout, g only rises, and so the true block is larger still. */
void review_fill(const Active *active, Extent first, Extent earlier, Extent now) {
    const Task *task = active->lu->task;
    double g = (double)(now.entries - earlier.entries) / (earlier.rows - now.rows);
    int has_evidence = task->work - active->began > EVIDENCE * task->limits.factor_work ||
                       SPARSE_BYTES * now.entries > EVIDENCE * task->limits.bytes;
    if (!has_evidence || g <= 0 || now.entries < GROWN * first.entries)
        return require(active, 0, 0, 0);
    double surplus = now.columns - now.rows, half = (surplus + g / DENSE_SHARE) / 2;
    double h = sqrt(half * half + (now.entries + g * now.rows) / DENSE_SHARE) - half;
    require(active, SPARSE_BYTES * g * (now.rows - h), h, h + surplus);
}
