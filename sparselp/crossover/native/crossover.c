/* The whole way from a point to a vertex. */
#include "crossover.h"

#include <string.h>

static void report(Crossover *s) {
    Job *job = s->job;
    job->optimal = is_optimal(s);
    for (int j = 0; j < s->total; j++) {
        double x = s->x[j];
        if (is_basic(s, j))
            job->status[j] = BASIC;
        else if (s->lower[j] == s->upper[j])
            job->status[j] = s->z[j] >= 0 ? AT_LOWER : AT_UPPER;
        else
            job->status[j] = x == s->lower[j] ? AT_LOWER : x == s->upper[j] ? AT_UPPER : AT_ZERO;
    }
}

static void run(Task *task, Job *job) {
    int m = job->A.rows, n = job->A.columns;
    Crossover s = {job, task, m, n, n + m, with_logicals(task, job->A), job->cost, job->lower, job->upper,
                   .x = job->x, .z = job->z, .slack = SLACK};
    lu_create(task, &s.lu, s.A);
    sparse_create(task, &s.column, s.lu.most_slots);
    sparse_create(task, &s.inverse_row, s.lu.most_slots);
    s.blockers = TASK_NEW(task, int, s.total);

    purify(&s);
    push_all(&s);
    settle_on_vertex(&s);
    if (job->has_duals && !job->rough)
        correct(&s);
    report(&s);
}

static void run_guarded(Task *task, Job *job) {
    if (!setjmp(task->escape))
        run(task, job);
}

int cross_over(Job *job, int (*stopped)(void *), void *context) {
    Task task;
    task_begin(&task, stopped, context);
    run_guarded(&task, job);
    task_end(&task);
    return task.ending;
}
