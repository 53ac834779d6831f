/* Primal pushes on a tall LP, in which most of a solve's work would go to rows that are far from blocking.
 *
 * Those rows sleep: the pushes run on the LP without them. Only the point at the end of a batch has to satisfy
 * them, which one product checks. If it does not, the batch is taken back, and more rows are woken. */
#include <string.h>

#include "crossover.h"

#define BATCH 32        /* pushes */
#define LONG_COLUMN 2000 /* of the tableau; shorter ones cost less than the checks */
#define MOST_AWAKE 0.5  /* of the rows; with more there is too little to gain */
#define WIDER 1.3       /* the margin after a failure, */
#define NARROWER 0.9    /* and after a round without one */

typedef struct {
    Crossover *whole, part; /* they share the factor's memory. The whole holds the last good point */
    char *basic;            /* and this its basis */
    int *rows, *place;      /* those that are awake; the place of each row among them, or −1 */
    int *start, *index;     /* the part's matrix */
    double *value, *lower, *upper, *activity;
    double margin; /* a row with more room than this sleeps */
} Lazy;

int is_tall(const Crossover *s) {
    int logicals = 0;
    for (int p = 0; p < s->column.count; p++)
        logicals += s->column.index[p] >= s->n;
    return s->job->has_duals && logicals > LONG_COLUMN && logicals > 0.8 * s->column.count;
}

static inline int in_whole(const Lazy *lazy, int j) {
    return j < lazy->part.n ? j : lazy->part.n + lazy->rows[j - lazy->part.n];
}

static void wake_rows(Lazy *lazy) {
    const Crossover *s = lazy->whole;
    int m = 0;
    for (int i = 0; i < s->m; i++) {
        int awake = !lazy->basic[s->n + i] || clearance(s, s->n + i) <= lazy->margin;
        lazy->rows[m] = i, lazy->place[i] = awake ? m : -1;
        m += awake;
    }
    lazy->part.m = m, lazy->part.total = s->n + m;
}

static void factor(Crossover *s, const Lazy *lazy) {
    int *basis = TASK_NEW(s->task, int, s->total), count = 0;
    for (int j = 0; j < s->total; j++)
        if (lazy->basic[s == lazy->whole ? j : in_whole(lazy, j)])
            basis[count++] = j;
    s->lu.matrix = s->A;
    lu_restore(&s->lu, basis, count);
    task_free(basis);
}

static void set_up_part(Lazy *lazy) {
    Crossover *s = lazy->whole, *part = &lazy->part;
    int used = 0;
    for (int j = 0; j < part->total; lazy->start[++j] = used) {
        int k = in_whole(lazy, j);
        part->x[j] = s->x[k], lazy->lower[j] = s->lower[k], lazy->upper[j] = s->upper[k];
        if (!lazy->basic[k] && s->x[k] == resting_place(s, k)) /* no push brings it back */
            continue;
        FOR_COLUMN(p, s->A, k) {
            lazy->index[used] = lazy->place[s->A.index[p]], lazy->value[used] = s->A.value[p];
            used += lazy->index[used] >= 0;
        }
    }
    part->A = (Matrix){part->m, part->total, lazy->start, lazy->index, lazy->value};
    task_spend(s->task, s->A.start[s->total]);
    factor(part, lazy);
}

/* Carry the part's point and basis over to the whole, if they suit the sleeping rows. */
static int accept(Lazy *lazy) {
    Crossover *s = lazy->whole, *part = &lazy->part;
    double *activity = memcpy(lazy->activity, s->x + s->n, s->m * sizeof(double)), needed = 0;
    int64_t work = s->total;
    for (int j = 0; j < s->n; j++) {
        double change = part->x[j] - s->x[j];
        if (change != 0)
            FOR_COLUMN(p, s->A, j)
                activity[s->A.index[p]] += s->A.value[p] * change, work++;
    }
    task_spend(s->task, work);
    for (int i = 0, j = s->n; i < s->m; i++, j++)
        if (!(activity[i] >= s->lower[j] && activity[i] <= s->upper[j]) && lazy->place[i] < 0)
            needed = fmax(needed, clearance(s, j));
    if (needed > 0) {
        lazy->margin = fmax(WIDER * lazy->margin, needed);
        return 0;
    }
    memcpy(s->x + s->n, activity, s->m * sizeof(double));
    for (int j = 0; j < part->total; j++) {
        int k = in_whole(lazy, j);
        s->x[k] = part->x[j], lazy->basic[k] = is_basic(part, j);
    }
    return 1;
}

/* Batches, until one fails or the factor is due. Returns how many of the queue are done. */
static int run_round(Lazy *lazy, const Keyed *queue, int count) {
    Crossover *part = &lazy->part;
    int64_t allowed = part->lu.factor_work += lazy->whole->A.start[part->n];
    part->lu.factor_work *= 2; /* so that the round ends before the factor refreshes itself */
    int done = 0, pushes = 0;
    while (done < count && part->lu.update_work < allowed && pushes < part->m) {
        int end = done + BATCH < count ? done + BATCH : count;
        for (int q = done; q < end; q++, pushes++) {
            int k = queue[q].j, j = k < part->n ? k : part->n + lazy->place[k - part->n];
            if (!lazy->basic[k] && !is_basic(part, j) && part->x[j] != resting_place(part, j))
                push(part, j);
        }
        if (!accept(lazy))
            return done;
        done = end;
    }
    lazy->margin *= NARROWER;
    return done;
}

int push_lazily(Crossover *s, const Keyed *queue, int count, double most_work) {
    Task *task = s->task;
    int entries = s->A.start[s->total] + 1, done = 0;
    Lazy lazy = {s, *s, TASK_NEW(task, char, s->total)};
    lazy.rows = TASK_ZEROS(task, int, 2 * (size_t)s->m + s->total + 2 + entries);
    lazy.place = lazy.rows + s->m + 1, lazy.start = lazy.place + s->m, lazy.index = lazy.start + s->total + 1;
    lazy.part.x = TASK_NEW(task, double, 3 * (size_t)s->total + s->m + entries);
    lazy.part.lower = lazy.lower = lazy.part.x + s->total, lazy.part.upper = lazy.upper = lazy.lower + s->total;
    lazy.activity = lazy.upper + s->total, lazy.value = lazy.activity + s->m;
    for (int j = 0; j < s->total; j++)
        lazy.basic[j] = is_basic(s, j);

    for (int64_t began = task->work; done < count && task->work - began < most_work;) {
        wake_rows(&lazy);
        if (lazy.part.m > MOST_AWAKE * s->m)
            break;
        set_up_part(&lazy);
        done += run_round(&lazy, queue + done, count - done);
    }
    s->lu = lazy.part.lu;
    factor(s, &lazy);
    task_free(lazy.basic);
    task_free(lazy.rows);
    task_free(lazy.part.x);
    return done;
}
