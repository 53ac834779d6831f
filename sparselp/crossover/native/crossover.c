/* The whole way from a point to a vertex. */
#include "twin.h"

static void push_all(Crossover *s, Twin *twin) {
    /* The basis spans the face, so the face's columns have no entry in the row of a dual superbasic. */
    s->blocking.item = TASK_NEW(s->task, Keyed, s->total);
    for (int j = 0; j < s->total; j++)
        if (s->lower[j] < s->upper[j] && clearance(s, j) <= 0)
            s->blocking.item[s->blocking.count++].j = j;

    int apart = count_superbasics(s, 1) >= WORTH_A_TWIN && count_superbasics(s, 0) >= WORTH_A_TWIN;
    if (apart)
        twin_begin(twin, s);
    push_primals(s);
    if (apart)
        twin_merge(twin, s);
    push_duals(s); /* whichever are left */
}

static void run(Task *task, Job *job, Twin *twin) {
    int m = job->A.rows, n = job->A.columns;
    Crossover s = {job, task, m, n, n + m, with_logicals(task, job->A), job->cost, job->lower, job->upper,
                   .x = job->x, .z = job->z, .slack = SLACK};
    create_workspace(&s);
    purify(&s);
    push_all(&s, twin);
    settle_on_vertex(&s);
    if (job->has_duals && !job->rough)
        correct(&s);
    report_vertex(&s);
}

static void run_guarded(Task *task, Job *job, Twin *twin) {
    if (!setjmp(task->escape))
        run(task, job, twin);
}

int cross_over(Job *job, Meter *meter) {
    Task task;
    Twin twin = {.basis = NULL};
    task_begin(&task, meter);
    run_guarded(&task, job, &twin);
    twin_end(&twin);
    task_end(&task);
    return task.ending;
}
