#include "twin.h"

#include <string.h>
#include <time.h>

#define NAP 200000 /* nanoseconds */

static int is_cancelled(void *context) {
    return atomic_load(&((Twin *)context)->cancelled);
}

static void *run(void *context) {
    Twin *twin = context;
    if (!setjmp(twin->task.escape)) {
        create_workspace(&twin->s);
        lu_restore(&twin->s.lu, twin->basis, twin->s.m);
        push_duals(&twin->s);
    }
    atomic_store(&twin->done, 1);
    return NULL;
}

static double *copy_of(const Crossover *s, const double *values) {
    return memcpy(TASK_NEW(s->task, double, s->total), values, s->total * sizeof(double));
}

void twin_begin(Twin *twin, const Crossover *s) {
    twin->job = *s->job;
    twin->job.pushes = 0;
    twin->s = (Crossover){&twin->job, &twin->task, s->m, s->n, s->total, s->A, s->cost, s->lower, s->upper,
                          copy_of(s, s->x), copy_of(s, s->z), s->slack, .blocking = s->blocking};
    twin->basis = TASK_NEW(s->task, int, s->m);
    lu_list_basis(&s->lu, twin->basis);
    twin->meter = (Meter){.ask = is_cancelled, .context = twin};
    task_begin(&twin->task, &twin->meter);
    twin->threaded = s->job->threads > 1 && !pthread_create(&twin->thread, NULL, run, twin);
}

static void finish(Twin *twin, Task *task) {
    if (!twin->threaded) {
        task_begin(&twin->task, task->meter);
        run(twin);
    }
    while (!atomic_load(&twin->done)) {
        nanosleep(&(struct timespec){0, NAP}, NULL);
        if (meter_poll(task->meter, POLL_INTERVAL))
            task_abandon(task, TASK_STOPPED);
    }
    if (twin->task.ending != TASK_DONE)
        task_abandon(task, twin->task.ending);
    task->meter->work += twin->meter.work;
}

/* List the basis with both sides' exchanges. Returns 0 if they touched the same variable. */
static int combine(const Twin *twin, const Crossover *s, int *basis) {
    int count = 0;
    for (int j = 0, k = 0; j < s->total; j++) {
        int first = k < s->m && twin->basis[k] == j, primal = is_basic(s, j), dual = is_basic(&twin->s, j);
        k += first;
        if (primal != first && dual != first)
            return 0;
        if (primal != first ? primal : dual)
            basis[count++] = j;
    }
    return 1;
}

static int has_basis(const Crossover *s, const int *basis) {
    for (int k = 0; k < s->m; k++)
        if (!is_basic(s, basis[k]))
            return 0;
    return 1;
}

void twin_merge(Twin *twin, Crossover *s) {
    finish(twin, s->task);
    s->job->pushes += twin->job.pushes;
    int *own = TASK_NEW(s->task, int, s->m), *both = TASK_NEW(s->task, int, s->total);
    lu_list_basis(&s->lu, own);
    if (combine(twin, s, both)) {
        lu_restore(&s->lu, both, s->m);
        if (has_basis(s, both))
            memcpy(s->z, twin->s.z, s->total * sizeof(double));
        else
            lu_restore(&s->lu, own, s->m);
    }
    twin_end(twin);
    task_free(own);
    task_free(both);
}

void twin_end(Twin *twin) {
    atomic_store(&twin->cancelled, 1);
    if (twin->threaded)
        pthread_join(twin->thread, NULL);
    twin->threaded = 0;
    if (twin->basis)
        task_end(&twin->task);
}
