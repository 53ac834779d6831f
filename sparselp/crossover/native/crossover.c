/* The whole way from a point to a vertex. */
#include "crossover.h"

#include "sparselp/simplex/native/cleanup.h"

static void push_all(Simplex *s, int has_duals) {
    /* The basis spans the face, so the face's columns have no entry in the row of a dual superbasic. */
    int *off_face = TASK_NEW(s->task, int, s->total), count = 0;
    for (int j = 0; j < s->total; j++)
        if (!is_fixed(s, j) && clearance(s, j) <= 0)
            off_face[count++] = j;
    spend_passes(s, 2);
    push_primal_superbasics(s, has_duals);
    push_dual_superbasics(s, off_face, count);
    task_free(off_face);
}

static void run(Job *job, Simplex *s, Task *task) {
    simplex_create(s, task, job->problem);
    purify(s, job->has_duals);
    push_all(s, job->has_duals);
    if (job->has_duals && !job->rough) {
        Cleanup cleanup;
        cleanup_begin(&cleanup, s, 1);
        while (cleanup_iterate(&cleanup))
            continue;
    } else {
        compute_basic_solution(s);
    }
    store_basis(s);
    job->optimal = is_optimal(s);
}

/* The state lives outside the function that calls setjmp, so that a jump leaves it intact. */
static void run_guarded(Job *job, Simplex *s, Task *task) {
    if (!setjmp(task->escape))
        run(job, s, task);
}

int cross_over(Job *job, Meter *meter) {
    Task task;
    Simplex s = {0};
    task_begin(&task, meter);
    task.limits = job->limits;
    run_guarded(job, &s, &task);
    task_end(&task);
    job->pushes = s.pivots, job->need = task.need;
    return task.ending;
}
