/* The second stage of elimination: Markowitz's rule with threshold pivoting, until the rest is dense. */
#include "active.h"

#define SEARCHED_LINES 12 /* more than is usual: a sparser factor repays the search in its solves */
#define DENSE_ROWS 24   /* and the fewest rows that are worth its setting up */
#define REVIEW 2000000  /* work between two looks at the growth of the fill */
#define CANCELLED 1e-13 /* a difference this small beside its terms is zero */

/* Lines in circular lists by length. Node `lines + length` heads a list; an unlisted line links to itself. */
typedef struct {
    int lines;
    int *next, *previous;
} Buckets;

typedef struct {
    Active *active;
    Task *task;
    Lines *rows, columns; /* the columns are a pattern, which may still list rows that have their pivots */
    int *height;          /* of each column, without those */
    Buckets row_buckets, column_buckets;
    double *largest;      /* weighted entry of each row; negative when not known */
    double *pivot_row;    /* by column, zero elsewhere */
    int *seen, visit;     /* seen[j] == visit: the row being updated has column j */
    int longest;
    Extent live;
    double floor;
} Nucleus;

typedef struct {
    int row, column;
    int64_t fill;
    double share; /* of its row's largest entry; breaks ties */
} Choice;

static void buckets_create(Task *task, Buckets *buckets, int lines, int longest) {
    int nodes = lines + longest + 1;
    buckets->lines = lines;
    buckets->next = TASK_NEW(task, int, 2 * (size_t)nodes);
    buckets->previous = buckets->next + nodes;
    for (int k = 0; k < nodes; k++)
        buckets->next[k] = buckets->previous[k] = k;
}

static inline void unlist(Buckets *buckets, int k) {
    buckets->next[buckets->previous[k]] = buckets->next[k];
    buckets->previous[buckets->next[k]] = buckets->previous[k];
    buckets->next[k] = buckets->previous[k] = k;
}

static inline void relist(Buckets *buckets, int k, int length) {
    unlist(buckets, k);
    if (length == 0)
        return;
    int head = buckets->lines + length;
    buckets->next[k] = buckets->next[head];
    buckets->previous[k] = head;
    buckets->previous[buckets->next[head]] = k;
    buckets->next[head] = k;
}

/* Whether the entry may be a pivot; it replaces `best` if it is a better one. */
static inline int consider(Nucleus *nucleus, int i, int j, double value, int64_t fill, Choice *best) {
    const Active *active = nucleus->active;
    if (fabs(value) < nucleus->floor)
        return 0;
    if (nucleus->largest[i] < 0)
        nucleus->largest[i] = largest_in_row(active, i);
    double share = weighted_size(active, j, value) / nucleus->largest[i];
    if (!(share >= (fill > 0 ? THRESHOLD : lone_threshold(active))))
        return 0;
    if (fill < best->fill || share > best->share)
        *best = (Choice){i, j, fill, share};
    return 1;
}

/* Taking a pivot row out of its columns at once would cost the square of a long column's length. */
static void tidy_column(Nucleus *nucleus, int j) {
    Lines *columns = &nucleus->columns;
    const int *row_slot = nucleus->active->lu->row_slot;
    int *index = columns->index + columns->line[j].start, kept = 0;
    if (columns->line[j].length == nucleus->height[j])
        return;
    for (int p = 0; p < columns->line[j].length; p++) {
        index[kept] = index[p];
        kept += row_slot[index[p]] < 0;
    }
    columns->line[j].length = kept;
}

/* These two return 0 if the line surely holds no pivot. */
static int search_column(Nucleus *nucleus, int j, Choice *best) {
    const Lines *rows = nucleus->rows;
    int64_t others = nucleus->height[j] - 1;
    int hopeful = 0;
    tidy_column(nucleus, j);
    FOR_LINE(p, &nucleus->columns, j) {
        int i = nucleus->columns.index[p];
        int64_t fill = others * (rows->line[i].length - 1);
        hopeful |= fill > best->fill ||
                   consider(nucleus, i, j, rows->value[lines_find(rows, i, j)], fill, best);
    }
    return hopeful;
}

static int search_row(Nucleus *nucleus, int i, Choice *best) {
    const Lines *rows = nucleus->rows;
    int64_t others = rows->line[i].length - 1;
    int hopeful = 0;
    FOR_LINE(p, rows, i) {
        int j = rows->index[p];
        int64_t fill = others * (nucleus->height[j] - 1);
        hopeful |= fill > best->fill || consider(nucleus, i, j, rows->value[p], fill, best);
    }
    return hopeful;
}

/* Search the shortest lines. One without a pivot leaves its list until an elimination changes it. */
static Choice choose_pivot(Nucleus *nucleus) {
    Choice best = {-1, -1, INT64_MAX, 0};
    int searched = 0;
    for (int length = 1; length <= nucleus->longest; length++) {
        int64_t least_fill = (int64_t)(length - 1) * (length - 1);
        for (int by_row = 0; by_row < 2; by_row++) {
            Buckets *buckets = by_row ? &nucleus->row_buckets : &nucleus->column_buckets;
            int head = buckets->lines + length;
            for (int k = buckets->next[head], next; k != head; k = next) {
                next = buckets->next[k];
                if (!(by_row ? search_row(nucleus, k, &best) : search_column(nucleus, k, &best)))
                    unlist(buckets, k);
                else if (++searched >= SEARCHED_LINES || best.fill <= least_fill)
                    return best;
            }
        }
        if (best.fill <= (int64_t)length * length)
            break;
    }
    return best;
}

/* Row i −= multiplier × the pivot row, which is line k of U. Column j drops out. Returns the multiplier. */
static double update_row(Nucleus *nucleus, int i, int j, int k) {
    Lines *rows = nucleus->rows, *columns = &nucleus->columns;
    const Lines *upper = &nucleus->active->lu->u_rows;
    const double *pivot_row = nucleus->pivot_row;
    Line *line = &rows->line[i];
    int at = lines_find(rows, i, j), before = line->length, visit = ++nucleus->visit;
    double multiplier = rows->value[at] * nucleus->active->lu->reciprocal[k];
    lines_remove(rows, i, at);

    int missing = upper->line[k].length;
    for (int p = line->start + line->length - 1; missing && p >= line->start; p--) {
        int other = rows->index[p];
        if (pivot_row[other] == 0)
            continue;
        nucleus->seen[other] = visit;
        missing--;
        double old = rows->value[p];
        rows->value[p] = old - multiplier * pivot_row[other];
        if (fabs(rows->value[p]) <= CANCELLED * fabs(old)) {
            lines_remove(rows, i, p);
            lines_remove(columns, other, lines_find(columns, other, i));
            nucleus->height[other]--;
        }
    }
    if (missing) {
        if (line->length + missing > line->room)
            lines_widen(nucleus->task, rows, i, line->length + missing + line->length / 2 + 4);
        FOR_LINE(p, upper, k) {
            int other = upper->index[p];
            if (nucleus->seen[other] != visit) {
                lines_put(rows, i, other, -multiplier * upper->value[p]);
                lines_append(nucleus->task, columns, other, i, 0);
                nucleus->height[other]++;
            }
        }
    }
    nucleus->live.entries += line->length - before;
    nucleus->live.rows -= line->length == 0;
    nucleus->largest[i] = -1;
    relist(&nucleus->row_buckets, i, line->length);
    return multiplier;
}

static void eliminate(Nucleus *nucleus, int i, int j) {
    LU *lu = nucleus->active->lu;
    Lines *rows = nucleus->rows, *columns = &nucleus->columns;
    int width = rows->line[i].length, height = nucleus->height[j];
    int k = record_pivot(nucleus->active, i, j, rows->value[lines_find(rows, i, j)], width - 1, height - 1);
    int64_t work = 40;
    FOR_LINE(p, rows, i) {
        int other = rows->index[p];
        work += 8;
        nucleus->height[other]--;
        if (other != j) {
            /* An underflow to zero would hide the entry from update_row. */
            nucleus->pivot_row[other] = rows->value[p] != 0 ? rows->value[p] : 1e-300;
            lines_put(&lu->u_rows, k, other, rows->value[p]);
        }
    }
    tidy_column(nucleus, j);
    FOR_LINE(p, columns, j) {
        int other = columns->index[p];
        work += 8 + width + rows->line[other].length;
        lines_put(&lu->l_columns, k, other, update_row(nucleus, other, j, k));
    }
    rows->line[i].length = columns->line[j].length = nucleus->height[j] = 0;
    unlist(&nucleus->row_buckets, i);
    unlist(&nucleus->column_buckets, j);
    nucleus->live.entries -= width;
    nucleus->live.rows--;
    nucleus->live.columns--;
    FOR_LINE(p, &lu->u_rows, k) {
        int other = lu->u_rows.index[p];
        nucleus->pivot_row[other] = 0;
        nucleus->live.columns -= nucleus->height[other] == 0;
        relist(&nucleus->column_buckets, other, nucleus->height[other]);
    }
    task_spend(nucleus->task, work);
}

static void create_nucleus(Nucleus *nucleus, Active *active) {
    Task *task = active->lu->task;
    int m = active->lu->matrix.rows, n = active->count;
    Lines *rows = &active->rows, *columns = &nucleus->columns;
    *nucleus = (Nucleus){.active = active, .task = task, .rows = rows};
    nucleus->largest = TASK_NEW(task, double, m);
    nucleus->pivot_row = TASK_ZEROS(task, double, n);
    nucleus->seen = TASK_ZEROS(task, int, n);
    nucleus->height = TASK_ZEROS(task, int, n);
    lines_create(task, columns, n, rows->used, 0);
    for (int i = 0; i < m; i++) {
        nucleus->largest[i] = -1;
        nucleus->live.rows += rows->line[i].length > 0;
        nucleus->live.entries += rows->line[i].length;
        FOR_LINE(p, rows, i)
            nucleus->height[rows->index[p]]++;
    }
    for (int j = 0; j < n; j++)
        if (nucleus->height[j]) {
            nucleus->live.columns++;
            lines_open(task, columns, j, nucleus->height[j] + 4);
        }
    for (int i = 0; i < m; i++)
        FOR_LINE(p, rows, i)
            lines_append(task, columns, rows->index[p], i, 0);
    int height = nucleus->live.rows, width = nucleus->live.columns;
    nucleus->longest = height > width ? height : width;
    buckets_create(task, &nucleus->row_buckets, m, nucleus->longest);
    buckets_create(task, &nucleus->column_buckets, n, nucleus->longest);
}

static int is_dense(const Nucleus *nucleus) {
    return nucleus->live.rows >= DENSE_ROWS &&
           nucleus->live.entries > DENSE_SHARE * nucleus->live.rows * nucleus->live.columns;
}

void eliminate_sparse(Active *active) {
    Nucleus nucleus;
    create_nucleus(&nucleus, active);
    Extent first = nucleus.live, earlier = first;
    int64_t reviewed = nucleus.task->work;
    for (int pass = 0; pass < active->passes && nucleus.live.entries && !is_dense(&nucleus); pass++) {
        nucleus.floor = active->floors[pass];
        for (int i = 0; i < active->lu->matrix.rows; i++)
            if (active->rows.line[i].length)
                relist(&nucleus.row_buckets, i, active->rows.line[i].length);
        for (int j = 0; j < active->count; j++)
            if (nucleus.height[j])
                relist(&nucleus.column_buckets, j, nucleus.height[j]);
        while (nucleus.live.entries && !is_dense(&nucleus)) {
            Choice pivot = choose_pivot(&nucleus);
            if (pivot.row < 0)
                break;
            eliminate(&nucleus, pivot.row, pivot.column);
            if (nucleus.task->work > reviewed + REVIEW && !is_dense(&nucleus)) {
                review_fill(active, first, earlier, nucleus.live);
                earlier = nucleus.live, reviewed = nucleus.task->work;
            }
        }
    }
    lines_destroy(&nucleus.columns);
    task_free(nucleus.row_buckets.next);
    task_free(nucleus.column_buckets.next);
    task_free(nucleus.largest);
    task_free(nucleus.pivot_row);
    task_free(nucleus.seen);
    task_free(nucleus.height);
    if (is_dense(&nucleus))
        eliminate_dense(active);
}
