/* The LP while it is being reduced, and the edits that the rules make to it. */
#ifndef SPARSELP_PROBLEM_H
#define SPARSELP_PROBLEM_H

#include <setjmp.h>
#include <stdint.h>
#include <string.h>

#include "sparselp/platform/native/precise.h"
#include "trail.h"

#ifdef __GNUC__
#define PREFETCH(address) __builtin_prefetch(address)
#else
#define PREFETCH(address)
#endif

/* Every tolerance is relative to the terms of the quantity that it tests. */
#define CANCELLATION 1e-14 /* a sum this small is zero */
#define ROUNDING 1e-13     /* two numbers this close are equal */
#define VIOLATION 1e-9     /* a contradiction smaller than this proves nothing */

#define LARGE_BOUND 1e9 /* a line is sent to a bound this far away only if it must go there */
#define PENALTY_RATIO 1e5 /* a cost that takes in a term this many times its size loses too many digits */
#define MAX_FILL 4        /* the most entries that a substitution may add, net */
#define AHEAD 16          /* entries between a prefetch and its use */
#define HASH_UNIT 0.7390851332 /* a line's first entry, for its hash; it keeps simple ratios away from the cut */
#define WORK_PER_VISIT 4  /* units of the meter for an entry visited, which is mostly a cache miss */

/* A bound or cost, with the size of the largest term that went into it. */
typedef struct {
    double value, size;
} Number;

/* A matrix entry is stored in its row and in its column; `mirror` is its place in the other `line`. */
typedef struct {
    int line, mirror;
    double value;
} Entry;

typedef struct {
    Entry *entries; /* in no order */
    int size, capacity;
    Number bound[2];
    int changes;   /* since the local rules last saw it */
    uint32_t hash; /* shared by parallel lines; 0 if out of date */
    bool gone, queued;
    bool changed; /* changed since the last pass for substitutions */
} Line;

/* One end of the range of a sum whose variables keep their bounds. */
typedef struct {
    double sum, size; /* of the finite terms, and of their absolute values */
    double peak;      /* the largest `size` since the sum was last made afresh */
    int infinite;     /* the number of other terms */
} Activity;

typedef struct {
    int *lines;
    int head, count, capacity;
} Queue;

typedef enum { NEARBY, DISTANT, NOWHERE } Distance;

typedef struct Block Block;

struct Problem {
    int m, n;
    Line *lines;
    Number *cost;
    Activity (*activity)[2]; /* by row, from 0 */
    double penalty; /* a cost above this would take the digits of the ordinary ones */
    Precise offset;
    int rows_left, columns_left;
    Queue row_queue, column_queue;
    Trail *trail;

    Block *blocks; /* all memory but the trail's */
    char *spare;
    size_t spare_bytes;
    void *scratch;
    size_t scratch_bytes;

    int64_t work, metered, work_limit; /* in entries visited */
    Meter *meter;
    bool halted;
    Verdict verdict;
    jmp_buf exit;
};

static inline double larger(double a, double b) {
    return a > b ? a : b;
}

static inline uint64_t mix(uint64_t key) {
    key *= 0x9E3779B97F4A7C15u;
    key ^= key >> 29;
    return key * 0xBF58476D1CE4E5B9u;
}

/* Of an entry's crossing line and the leading digits of its value. A line's hash is the sum of these. */
static inline uint64_t hash_entry(int line, double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return mix((bits >> 32 << 32) + line);
}

static inline Number exactly(double value) {
    return (Number){value, fabs(value)};
}

static inline Number times(double factor, Number a) {
    return (Number){factor * a.value, fabs(factor) * a.size};
}

/* a + factor · b */
static inline Number plus(Number a, double factor, Number b) {
    double value = a.value + factor * b.value;
    double size = larger(larger(a.size, fabs(factor) * b.size), fabs(value));
    return (Number){fabs(value) < CANCELLATION * size ? 0.0 : value, size};
}

static inline bool has_bound(const Line *line, int side) {
    return !isinf(line->bound[side].value);
}

static inline bool is_fixed(const Line *line) {
    return line->bound[LOW].value == line->bound[HIGH].value;
}

static inline bool has_near_bound(const Line *line, int side) {
    return fabs(line->bound[side].value) < LARGE_BOUND;
}

/* Adds a term to an activity (count = 1) or takes it out (count = -1). */
static inline void accumulate(Activity *activity, double term, int count) {
    if (isinf(term)) {
        activity->infinite += count;
    } else {
        activity->sum += count * term;
        activity->size += count * fabs(term);
        activity->peak = larger(activity->peak, activity->size);
    }
}

/* How far activity + term lies beyond `bound` on `side`; 0 if that is rounding. The activity is finite. */
static inline double excess(Activity activity, double term, double bound, int side) {
    double beyond = outward(side) * (activity.sum + term - bound);
    return fabs(beyond) < ROUNDING * (activity.size + fabs(term) + fabs(bound)) ? 0.0 : beyond;
}

/* Every loop asks this: it is true once the work has reached its limit or the meter says stop. */
static inline bool must_halt(Problem *p) {
    bool stopped = meter_spend(p->meter, WORK_PER_VISIT * (++p->work - p->metered));
    p->metered = p->work;
    p->halted = stopped || p->work > p->work_limit;
    return p->halted;
}

/* storage.c. A failed allocation ends the run. */
void conclude(Problem *p, Verdict verdict); /* does not return */
void *allocate(Problem *p, size_t bytes);
void *scratch(Problem *p, size_t bytes); /* valid until the next call */
Step *record(Problem *p, Kind kind, int line);
void record_term(Problem *p, int line, double value);
void record_entries(Problem *p, int line);
void load(Problem *p, const Model *model);

/* edit.c */
void touch(Problem *p, int line);
void touch_crossing(Problem *p, int line);
void enqueue(Problem *p, int line);
int dequeue(Problem *p, Queue *queue);
void shuffle_head(Queue *queue, uint64_t seed);
Entry *find_entry(Problem *p, int row, int column); /* the row's copy, or NULL */
void set_entry(Problem *p, int row, int column, Entry *entry, double value);
void set_bounds(Problem *p, int line, Number lower, Number upper);
void set_bound(Problem *p, int line, int side, Number bound);
void remove_line(Problem *p, int line);
Activity row_activity(Problem *p, int row, int side);
bool implies_bound(Problem *p, int column, const Entry *entry, int side);

/* steps.c: each changes the LP and records how to undo that. */
void fix_column(Problem *p, int column, int side);
void drop_row(Problem *p, int row, int forcing_side);
void relax_bound(Problem *p, int line, int side);
void transfer_bounds(Problem *p, int line, int other, double factor, Number constant);
Distance nearest_bound_of_sum(const Line *line, const Line *column, double factor);
void merge_column(Problem *p, int line, int column, double factor, double row_multiple);
bool spreads_penalty(Problem *p, int row, double multiple);
void subtract_from_costs(Problem *p, int row, Number multiple);

/* The rules. */
void reduce_row(Problem *p, int row);
void reduce_column(Problem *p, int column);
void tighten_blocking_row(Problem *p, int column);
bool is_large_in_row(Problem *p, const Entry *entry, double share);
bool substitute_doubleton(Problem *p, int row);
bool substitute_free_column(Problem *p, int column);
void merge_parallel_rows(Problem *p);
void merge_parallel_columns(Problem *p);
void drop_implied_rows(Problem *p);

#endif
