/* Memory, the trail, and the way from compressed columns to the working form and back. */
#include <stdlib.h>
#include <string.h>

#include "problem.h"
#include "sparselp/platform/native/pages.h"

#define BLOCK_BYTES 65536

struct Block {
    Block *next;
    double data[];
};

void conclude(Problem *p, Verdict verdict) {
    p->verdict = verdict;
    longjmp(p->exit, 1);
}

static void *resize(Problem *p, void *memory, size_t bytes) {
    void *moved = realloc(memory, bytes);
    if (!moved)
        conclude(p, OUT_OF_MEMORY);
    if (!memory) /* a block that has grown would be split, and could then no longer grow in place */
        pages_prefer_huge(moved, bytes);
    return moved;
}

void *allocate(Problem *p, size_t bytes) {
    bytes = (bytes + 7) / 8 * 8;
    if (bytes > p->spare_bytes || !p->spare) {
        size_t size = bytes > BLOCK_BYTES ? bytes : BLOCK_BYTES;
        Block *block = resize(p, NULL, sizeof(Block) + size);
        block->next = p->blocks;
        p->blocks = block;
        p->spare = (char *)block->data;
        p->spare_bytes = size;
    }
    p->spare += bytes;
    p->spare_bytes -= bytes;
    return p->spare - bytes;
}

void *scratch(Problem *p, size_t bytes) {
    if (bytes >= p->scratch_bytes) {
        free(p->scratch);
        p->scratch = NULL;
        p->scratch = resize(p, NULL, bytes + 1);
        p->scratch_bytes = bytes + 1;
    }
    return p->scratch;
}

Step *record(Problem *p, Kind kind, int line) {
    Trail *trail = p->trail;
    if (trail->step_count == trail->step_capacity) {
        trail->step_capacity = 2 * trail->step_capacity + 256;
        trail->steps = resize(p, trail->steps, trail->step_capacity * sizeof(Step));
    }
    Step *step = &trail->steps[trail->step_count++];
    *step = (Step){.kind = kind, .line = line, .first = trail->term_count};
    return step;
}

/* Appends a term to the latest step. */
void record_term(Problem *p, int line, double value) {
    Trail *trail = p->trail;
    if (trail->term_count == trail->term_capacity) {
        trail->term_capacity = 2 * trail->term_capacity + 1024;
        trail->terms = resize(p, trail->terms, trail->term_capacity * sizeof(Term));
    }
    trail->terms[trail->term_count++] = (Term){line, value};
    trail->steps[trail->step_count - 1].count++;
}

void record_entries(Problem *p, int line) {
    const Line *source = &p->lines[line];
    for (int k = 0; k < source->size; k++)
        record_term(p, source->entries[k].line, source->entries[k].value);
}

static Line new_line(Problem *p, double lower, double upper) {
    if (lower > upper)
        conclude(p, INFEASIBLE);
    return (Line){.bound = {exactly(lower), exactly(upper)}, .changed = true};
}

void load(Problem *p, const Model *model) {
    int m = p->m = p->rows_left = model->m;
    int n = p->n = p->columns_left = model->n;
    int nonzeros = model->start[n];
    p->trail = resize(p, NULL, sizeof(Trail));
    *p->trail = (Trail){.n = n};
    p->offset = (Precise){model->offset, 0};
    p->lines = allocate(p, ((size_t)n + m) * sizeof(Line));
    p->cost = allocate(p, n * sizeof(Number));
    p->activity = memset(allocate(p, m * sizeof *p->activity), 0, m * sizeof *p->activity);
    p->row_queue = (Queue){.lines = allocate(p, m * sizeof(int)), .capacity = m};
    p->column_queue = (Queue){.lines = allocate(p, n * sizeof(int)), .capacity = n};

    Line *rows = p->lines + n;
    for (int i = 0; i < m; i++)
        rows[i] = new_line(p, model->row_lower[i], model->row_upper[i]);
    for (int k = 0; k < nonzeros; k++)
        rows[model->index[k]].capacity++;
    Entry *unused = allocate(p, (2 * (size_t)nonzeros + m) * sizeof(Entry));
    for (int i = 0; i < m; i++) {
        rows[i].entries = unused;
        unused += ++rows[i].capacity; /* a substitution adds an entry before it removes one */
        enqueue(p, n + i);
    }
    for (int j = 0; j < n; j++) {
        if (meter_poll(p->meter, model->start[j + 1] - model->start[j]))
            conclude(p, REDUCED); /* with no step taken */
        Line *column = &p->lines[j];
        *column = new_line(p, model->lower[j], model->upper[j]);
        column->entries = unused;
        unused += column->capacity = model->start[j + 1] - model->start[j];
        p->cost[j] = exactly(model->c[j]);
        for (int k = model->start[j]; k < model->start[j + 1]; k++) {
            int i = model->index[k];
            double a = model->value[k];
            if (k + 2 * AHEAD < nonzeros) {
                const Line *soon = &rows[model->index[k + AHEAD]];
                PREFETCH(soon->entries + soon->size);
                PREFETCH(&rows[model->index[k + 2 * AHEAD]]);
                PREFETCH(p->activity[model->index[k + 2 * AHEAD]]);
            }
            if (a == 0)
                continue;
            rows[i].entries[rows[i].size] = (Entry){j, column->size, a};
            column->entries[column->size++] = (Entry){n + i, rows[i].size++, a};
        }
        for (int side = LOW; side <= HIGH; side++) {
            double bound = column->bound[side].value;
            for (int k = 0; bound != 0 && k < column->size; k++) {
                Entry entry = column->entries[k];
                accumulate(&p->activity[entry.line - n][through(side, entry.value)], entry.value * bound, 1);
            }
        }
        enqueue(p, j);
    }
}

void presolve_size(const Problem *p, int *m, int *n, int *nonzeros) {
    *m = p->rows_left;
    *n = p->columns_left;
    *nonzeros = 0;
    for (int i = 0; i < p->m; i++)
        *nonzeros += p->lines[p->n + i].size;
}

static bool is_range(double lower, double upper) {
    return lower <= upper && lower < INFINITY && upper > -INFINITY;
}

static bool is_finite(const Model *model) {
    bool finite = isfinite(model->offset);
    for (int j = 0; j < model->n; j++)
        finite &= isfinite(model->c[j]) && is_range(model->lower[j], model->upper[j]);
    for (int i = 0; i < model->m; i++)
        finite &= is_range(model->row_lower[i], model->row_upper[i]);
    for (int k = 0; k < model->start[model->n]; k++)
        finite &= isfinite(model->value[k]) != 0;
    return finite;
}

Trail *presolve_export(Problem *p, Model *reduced, int *kept) {
    if (p->trail->step_count == 0)
        return NULL;
    int *next = p->column_queue.lines; /* where each column's next entry goes */
    int m = 0, n = 0;
    reduced->start[0] = 0;
    for (int j = 0; j < p->n; j++) {
        const Line *column = &p->lines[j];
        if (column->gone)
            continue;
        next[j] = reduced->start[n];
        reduced->start[n + 1] = next[j] + column->size;
        reduced->c[n] = p->cost[j].value;
        reduced->lower[n] = column->bound[LOW].value;
        reduced->upper[n] = column->bound[HIGH].value;
        kept[n++] = j;
    }
    for (int i = p->n; i < p->n + p->m; i++) {
        const Line *row = &p->lines[i];
        if (row->gone)
            continue;
        for (int k = 0; k < row->size; k++) {
            int place = next[row->entries[k].line]++;
            reduced->index[place] = m;
            reduced->value[place] = row->entries[k].value;
        }
        reduced->row_lower[m] = row->bound[LOW].value;
        reduced->row_upper[m] = row->bound[HIGH].value;
        kept[n + m++] = i;
    }
    reduced->offset = precise_value(p->offset);
    if (!is_finite(reduced))
        return NULL;
    Trail *trail = p->trail;
    p->trail = NULL;
    return trail;
}

void presolve_free(Problem *p) {
    if (!p)
        return;
    while (p->blocks) {
        Block *block = p->blocks;
        p->blocks = block->next;
        free(block);
    }
    trail_free(p->trail);
    free(p->scratch);
    free(p);
}

void trail_free(Trail *trail) {
    if (!trail)
        return;
    free(trail->steps);
    free(trail->terms);
    free(trail);
}
