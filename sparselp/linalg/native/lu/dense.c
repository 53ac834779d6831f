/* The last stage of elimination: a dense block, each row pivoting on its largest entry.
 *
 * Pivot k moves to column k of the block. Its row then holds multipliers to the left of that, and U to the right.
 * Rows are eliminated by halves, so that most of the work is in products of matrices. */
#include <stdlib.h>

#include "active.h"
#include "product.h"
#include "sparselp/platform/native/pool.h"

#define FEW 8             /* pivots, which are not halved again */
#define CHUNK 128         /* rows that one thread updates at a time */
#define WORTH_THREADS 5e5 /* work, beside which starting them costs little */
#define SQUARE_ROWS 100   /* the fewest for which a factor keeps its dense part as such */

typedef struct {
    int index, length;
} Row;

typedef struct {
    Active *active;
    int height, width;
    int done;            /* pivots */
    double floor;        /* a row with no pivot this large is passed over */
    double *storage, *origin;
    size_t stride;       /* rows[r] has its entries at origin + r · stride */
    Row *rows;
    double **entry;      /* the same rows in another order; in the end, those of the pivots come first */
    double **pivot_row;  /* of each pivot */
    int *columns;
    int *swapped;        /* pivot k exchanged the columns k and swapped[k] */
} Block;

/* Pivots `first` up to `last`, to be applied to so many rows. */
typedef struct {
    const Block *block;
    int first, last;
    double **rows;
    int count;
} Update;

#define SWAP(type, a, b) do { type kept = (a); (a) = (b); (b) = kept; } while (0)

static inline int least(int a, int b) {
    return a < b ? a : b;
}

/* About half, and if possible a whole number of cache lines. */
static inline int half_of(int count) {
    return count > FEW ? (count / 2 + 7) & -8 : count / 2;
}

static void swap_columns(Update u) {
    for (int r = 0; r < u.count; r++)
        for (int k = u.first; k < u.last; k++)
            SWAP(double, u.rows[r][k], u.rows[r][u.block->swapped[k]]);
}

/* Turn the rows' entries under the pivots into multipliers. */
static void find_multipliers(Update u) {
    for (int k = u.first; k < u.last; k++) {
        const double *pivot_row = u.block->pivot_row[k];
        for (int r = 0; r < u.count; r++) {
            double *restrict row = u.rows[r];
            double factor = row[k] = fabs(row[k]) > NEGLIGIBLE ? row[k] / pivot_row[k] : 0;
            if (factor != 0)
                for (int j = k + 1; j < u.last; j++)
                    row[j] -= factor * pivot_row[j];
        }
    }
}

/* The same by halves; then subtract those multiples of the pivot rows, as far as column `to`. */
static void apply(Update u, int to) {
    if (u.last - u.first <= FEW) {
        find_multipliers(u);
    } else {
        int middle = u.first + half_of(u.last - u.first);
        apply((Update){u.block, u.first, middle, u.rows, u.count}, u.last);
        apply((Update){u.block, middle, u.last, u.rows, u.count}, u.last);
    }
    subtract_product((Product){u.rows, u.block->pivot_row, u.count, u.first, u.last, u.last, to});
}

static int64_t work_of(Update u) {
    int64_t depth = u.last - u.first, rest = u.block->width - u.last;
    return u.count * (2 * depth + (depth * depth + (2 * depth + 4 * FEW) * rest) / FLOPS_PER_WORK);
}

static void update_chunk(void *context, int chunk, int thread) {
    Update u = *(Update *)context;
    u.rows += chunk * CHUNK, u.count = least(CHUNK, u.count - chunk * CHUNK);
    Meter *meter = u.block->active->lu->task->meter;
    if (thread == 0 ? meter_poll(meter, work_of(u)) : meter_stopped(meter))
        return;
    swap_columns(u);
    apply(u, u.block->width);
}

/* The chunks do not depend on the threads, and so neither does the result. */
static void update(Update u) {
    Task *task = u.block->active->lu->task;
    int chunks = (u.count + CHUNK - 1) / CHUNK;
    if (u.first == u.last || !chunks)
        return;
    Pool *pool = pool_new(work_of(u) > WORTH_THREADS ? least(task->limits.threads, chunks) : 1);
    pool_run(pool, chunks, update_chunk, &u);
    pool_free(pool);
    task_spend(task, work_of(u));
}

static int largest_column(const Block *block, const double *entry) {
    int best = -1;
    double largest = 0;
    for (int j = block->done; j < block->width; j++) {
        double size = weighted_size(block->active, block->columns[j], entry[j]);
        if (size > largest) {
            largest = size;
            best = j;
        }
    }
    task_spend(block->active->lu->task, (block->width - block->done) / 2);
    return best;
}

static int take_pivot(Block *block, double *entry) {
    int k = block->done, best = largest_column(block, entry);
    if (best < 0 || fabs(entry[best]) < block->floor)
        return 0;
    SWAP(double, entry[k], entry[best]);
    SWAP(int, block->columns[k], block->columns[best]);
    block->swapped[k] = best;
    block->pivot_row[block->done++] = entry;
    return 1;
}

/* Eliminate within so many rows. Those that give pivots move to the front, and their number is returned. */
static int eliminate_rows(Block *block, double **rows, int count) {
    if (count <= 1)
        return count && take_pivot(block, rows[0]);
    int half = half_of(count), first = block->done;
    int early = eliminate_rows(block, rows, half), middle = block->done;
    update((Update){block, first, middle, rows + half, count - half});
    int late = eliminate_rows(block, rows + half, count - half);
    swap_columns((Update){block, middle, block->done, rows, early});
    update((Update){block, middle, block->done, rows + early, half - early});
    for (int t = 0; t < late; t++)
        SWAP(double *, rows[early + t], rows[half + t]);
    return early + late;
}

static int shorter_first(const void *left, const void *right) {
    const Row *a = left, *b = right;
    return a->length != b->length ? a->length - b->length : a->index - b->index;
}

static void allocate_entries(Block *block) {
    Task *task = block->active->lu->task;
    require_dense(block->active, block->height, block->width);
    block->stride = 8 * (size_t)((block->width + OVERHANG + 7) / 8 | 1); /* an odd number of cache lines */
    block->storage = TASK_ZEROS(task, double, block->height * block->stride + 8);
    block->origin = block->storage + (-(uintptr_t)block->storage / sizeof(double) & 7);
    block->entry = TASK_NEW(task, double *, block->height);
    block->pivot_row = TASK_NEW(task, double *, block->height);
    block->swapped = TASK_NEW(task, int, block->height);
}

static void gather_block(Block *block) {
    const Active *active = block->active;
    const Lines *rows = &active->rows;
    Task *task = active->lu->task;
    int *place = TASK_ZEROS(task, int, active->count); /* in the block, from 1 */
    block->rows = TASK_NEW(task, Row, active->lu->matrix.rows);
    block->columns = TASK_NEW(task, int, active->count);
    for (int i = 0; i < active->lu->matrix.rows; i++) {
        if (rows->line[i].length)
            block->rows[block->height++] = (Row){i, rows->line[i].length};
        FOR_LINE(p, rows, i)
            if (!place[rows->index[p]]) {
                block->columns[block->width++] = rows->index[p];
                place[rows->index[p]] = block->width;
            }
    }
    qsort(block->rows, block->height, sizeof(Row), shorter_first);
    allocate_entries(block);
    for (int r = 0; r < block->height; r++) {
        double *entry = block->entry[r] = block->origin + r * block->stride;
        FOR_LINE(p, rows, block->rows[r].index)
            entry[place[rows->index[p]] - 1] = rows->value[p];
        task_spend(task, block->width / 2);
    }
    task_free(place);
}

static inline int index_of(const Block *block, int r) {
    return block->rows[(block->entry[r] - block->origin) / block->stride].index;
}

/* A solve that meets the square looks at every slot, so the square must be large beside their number. */
static int suits_square(const Block *block) {
    int64_t size = block->done, entries = 0;
    if (size < SQUARE_ROWS || size * size < block->active->lu->matrix.rows)
        return 0;
    for (int k = 0; k < size && 4 * entries < size * size; k++)
        for (int j = 0; j < size; j++)
            entries += fabs(block->entry[k][j]) > NEGLIGIBLE;
    return 4 * entries >= size * size;
}

/* Copy L and U into the factor's lines, except for a square of the given size. */
static void store_lines(const Block *block, int square) {
    LU *lu = block->active->lu;
    for (int k = 0; k < block->done; k++) {
        int from = square ? square : k + 1;
        const double *entry = block->entry[k];
        int slot = record_pivot(block->active, index_of(block, k), block->columns[k], entry[k], block->done - from,
                                block->height - from);
        for (int j = from; j < block->done; j++)
            if (fabs(entry[j]) > NEGLIGIBLE)
                lines_put(&lu->u_rows, slot, block->columns[j], entry[j]);
        for (int r = from; r < block->height; r++)
            if (block->entry[r][k] != 0)
                lines_put(&lu->l_columns, slot, index_of(block, r), block->entry[r][k]);
        task_spend(lu->task, block->done + block->height - 2 * from);
    }
}

void eliminate_dense(Active *active) {
    Block block = {.active = active};
    gather_block(&block);
    lines_destroy(&active->rows);
    for (int pass = 0; pass < active->passes; pass++) {
        int first = block.done;
        block.floor = active->floors[pass];
        eliminate_rows(&block, block.entry + first, block.height - first);
        swap_columns((Update){&block, first, block.done, block.entry, first});
    }
    Square square = {active->rank, suits_square(&block) ? block.done : 0, block.pivot_row, block.storage};
    store_lines(&block, square.size);
    if (square.size)
        active->lu->square = square;
    else
        square_destroy(&square);
    task_free(block.entry);
    task_free(block.swapped);
    task_free(block.rows);
    task_free(block.columns);
}
