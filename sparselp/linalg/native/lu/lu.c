/* The factor as a whole: its assembly, its solves and its updates. */
#include <string.h>

#include "sweep.h"

#define AGREEMENT 1e-7       /* between a pivot found from its row and from its column, relative */
#define FRESH_AGREEMENT 1e-4 /* the same where no update can be to blame */

static const double CHOICE_FLOORS[] = {1e-1, 1e-3, 1e-6};
static const double SQUARE_FLOORS[] = {1e-11};

void sparse_create(Task *task, Sparse *vector, int capacity) {
    *vector = (Sparse){0, TASK_NEW(task, int, capacity), TASK_NEW(task, double, capacity)};
}

Matrix with_logicals(Task *task, Matrix A) {
    int m = A.rows, n = A.columns, entries = A.start[n];
    int *start = memcpy(TASK_NEW(task, int, n + m + 1), A.start, (n + 1) * sizeof(int));
    int *index = memcpy(TASK_NEW(task, int, entries + m), A.index, entries * sizeof(int));
    double *value = memcpy(TASK_NEW(task, double, entries + m), A.value, entries * sizeof(double));
    for (int i = 0; i < m; i++) {
        index[entries + i] = i;
        value[entries + i] = -1;
        start[n + i + 1] = entries + i + 1;
    }
    return (Matrix){m, n + m, start, index, value};
}

void lu_create(Task *task, LU *lu, Matrix matrix) {
    int m = matrix.rows, most = m + 100 + m / 4;
    *lu = (LU){.task = task, .matrix = matrix, .most_slots = most};
    lu->column = TASK_NEW(task, int, most);
    lu->row = TASK_NEW(task, int, m);
    lu->column_slot = memset(TASK_NEW(task, int, matrix.columns), -1, matrix.columns * sizeof(int));
    lu->row_slot = TASK_NEW(task, int, m);
    lu->reciprocal = TASK_NEW(task, double, most);
    lu->x = TASK_ZEROS(task, double, most);
    lu->touched = marks_create(task, most);
    Lines *factors[] = {&lu->l_columns, &lu->l_rows, &lu->u_columns, &lu->u_rows};
    for (int f = 0; f < 4; f++)
        lines_create(task, factors[f], most, most, 1);
    sparse_create(task, &lu->spike, most);
    sparse_create(task, &lu->eta, most);
}

/* Give each row without a pivot its logical, which L⁻¹ leaves as it is. */
static void complete_with_logicals(LU *lu, int rank) {
    int m = lu->matrix.rows;
    lu->completed = m - rank;
    for (int i = 0, k = rank; i < m; i++)
        if (lu->row_slot[i] < 0) {
            lu->row[k] = i;
            lu->row_slot[i] = k;
            lu->column[k] = lu->matrix.columns - m + i;
            lu->reciprocal[k] = -1;
            lu->u_rows.line[k] = lu->l_columns.line[k] = (Line){0, 0, 0, 0};
            k++;
        }
}

/* Index the lines by slot, leaving out entries that have none. */
static void renumber(Lines *lines, int count, const int *slot) {
    for (int k = 0; k < count; k++) {
        int start = lines->line[k].start, end = start + lines->line[k].length;
        lines->line[k].length = 0;
        for (int p = start; p < end; p++)
            if (slot[lines->index[p]] >= 0)
                lines_put(lines, k, slot[lines->index[p]], lines->value[p]);
    }
}

static void factor(Active *active) {
    LU *lu = active->lu;
    Task *task = lu->task;
    int m = lu->matrix.rows;
    active->began = task->work;
    square_destroy(&lu->square);
    for (int k = 0; k < lu->slots; k++)
        if (lu->column[k] >= 0)
            lu->column_slot[lu->column[k]] = -1;
    memset(lu->row_slot, -1, m * sizeof(int));
    lu->u_rows.used = lu->l_columns.used = 0;
    active->slot = memset(TASK_NEW(task, int, active->count), -1, active->count * sizeof(int));

    eliminate_singletons(active);
    if (active->rank < m && active->rank < active->count)
        eliminate_sparse(active);
    lines_destroy(&active->rows);
    complete_with_logicals(lu, active->rank);

    renumber(&lu->u_rows, active->rank, active->slot);
    renumber(&lu->l_columns, active->rank, lu->row_slot);
    lines_transpose(task, &lu->u_rows, &lu->u_columns, m);
    lines_transpose(task, &lu->l_columns, &lu->l_rows, m);
    Lines *factors[] = {&lu->l_columns, &lu->l_rows, &lu->u_columns, &lu->u_rows};
    for (int f = 0; f < 4; f++)
        for (int k = 0; k < m; k++)
            factors[f]->line[k].fresh = factors[f]->line[k].length;
    for (int k = 0; k < m; k++)
        lu->column_slot[lu->column[k]] = k;
    lu->slots = m;
    int sparse = lu->square.size ? lu->square.first : m;
    for (lu->leaves = 0; lu->leaves < sparse && !lu->u_columns.line[lu->leaves].length;)
        lu->leaves++;
    lu->spike_column = lu->eta_column = -1;
    lu->factor_work = task->work - active->began;
    lu->update_work = 0;
    task_free(active->slot);
}

void lu_select(LU *lu, const int *candidates, const double *weights, int count) {
    Active active = {lu, count, candidates, weights, CHOICE_FLOORS, .passes = 3};
    factor(&active);
    /* The columns left out made this dearer than a refactorization will be. */
    int64_t size = lu->square.size, entries = (int64_t)lu->matrix.rows + lu->l_rows.used + lu->u_columns.used;
    int64_t likely = 20 * (entries + size * size) + size * size * size / FLOPS_PER_WORK;
    lu->factor_work = likely < lu->factor_work ? likely : lu->factor_work;
}

void lu_restore(LU *lu, const int *basis, int count) {
    Active active = {lu, count, basis, NULL, SQUARE_FLOORS, .passes = 1};
    factor(&active);
}

int lu_list_basis(const LU *lu, int *basis) {
    int count = 0;
    for (int j = 0; j < lu->matrix.columns; j++)
        if (lu->column_slot[j] >= 0)
            basis[count++] = j;
    return count;
}

void lu_refactor(LU *lu) {
    int *basis = TASK_NEW(lu->task, int, lu->matrix.rows);
    for (int k = 0; k < lu->slots; k++) /* a caller may have filled the slots itself, and not all of them */
        if (lu->column[k] >= 0)
            lu->column_slot[lu->column[k]] = k;
    lu_restore(lu, basis, lu_list_basis(lu, basis));
    task_free(basis);
}

static void find_spike(LU *lu, int j) {
    run_sweep(lu, &lu->l_columns, NULL, 1, 0, &lu->spike);
    lu->spike_column = j;
}

static void find_eta(LU *lu, int j) {
    run_sweep(lu, &lu->u_rows, lu->reciprocal, 1, 0, &lu->eta);
    lu->eta_column = j;
}

static void solve_spike(LU *lu, int j) {
    const Matrix *A = &lu->matrix;
    int start = A->start[j];
    scatter(lu, A->start[j + 1] - start, A->index + start, A->value + start, lu->row_slot);
    find_spike(lu, j);
}

static void solve_eta(LU *lu, int j) {
    const double one = 1;
    scatter(lu, 1, &j, &one, lu->column_slot);
    find_eta(lu, j);
}

static void finish_solve(LU *lu, Sparse *result) {
    scatter(lu, lu->spike.count, lu->spike.index, lu->spike.value, NULL);
    run_sweep(lu, &lu->u_columns, lu->reciprocal, -1, lu->leaves / 64, result);
    for (int p = 0, count = result->count; p < count; p++)
        result->index[p] = lu->column[result->index[p]];
}

static void finish_transposed_solve(LU *lu, Sparse *result) {
    scatter(lu, lu->eta.count, lu->eta.index, lu->eta.value, NULL);
    run_sweep(lu, &lu->l_rows, NULL, -1, 0, result);
    Sparse rows = {0, result->index, result->value};
    for (int p = 0, count = result->count, m = lu->matrix.rows; p < count; p++)
        if (result->index[p] < m)
            sparse_put(&rows, lu->row[result->index[p]], result->value[p]);
    result->count = rows.count;
}

void lu_solve(LU *lu, Sparse *vector) {
    scatter(lu, vector->count, vector->index, vector->value, lu->row_slot);
    find_spike(lu, -1);
    finish_solve(lu, vector);
}

void lu_solve_transposed(LU *lu, Sparse *vector) {
    scatter(lu, vector->count, vector->index, vector->value, lu->column_slot);
    find_eta(lu, -1);
    finish_transposed_solve(lu, vector);
}

void lu_column(LU *lu, int j, Sparse *result) {
    solve_spike(lu, j);
    finish_solve(lu, result);
}

void lu_inverse_row(LU *lu, int j, Sparse *result) {
    solve_eta(lu, j);
    finish_transposed_solve(lu, result);
}

static double eta_times_spike(LU *lu) {
    double sum = 0;
    for (int p = 0; p < lu->eta.count; p++)
        lu->x[lu->eta.index[p]] = lu->eta.value[p];
    for (int p = 0; p < lu->spike.count; p++)
        sum += lu->x[lu->spike.index[p]] * lu->spike.value[p];
    for (int p = 0; p < lu->eta.count; p++)
        lu->x[lu->eta.index[p]] = 0;
    return sum;
}

/* Border a factor with `scale` × the vector's live entries: a new line one way, an entry a line the other. */
static void border(LU *lu, Lines *along, Lines *across, const Sparse *vector, double scale) {
    int slot = lu->slots;
    lines_open(lu->task, along, slot, vector->count);
    lines_open(lu->task, across, slot, 0);
    for (int p = 0; p < vector->count; p++) {
        int k = vector->index[p];
        if (lu->column[k] >= 0) {
            lines_put(along, slot, k, scale * vector->value[p]);
            lines_append(lu->task, across, k, slot, scale * vector->value[p]);
        }
    }
    task_spend(lu->task, 4 * (int64_t)vector->count);
}

int lu_replace(LU *lu, int leaving, int entering, double pivot) {
    if (lu->spike_column != entering)
        solve_spike(lu, entering);
    if (lu->eta_column != leaving)
        solve_eta(lu, leaving);
    double found = eta_times_spike(lu); /* eᵀU⁻¹ · L⁻¹a */
    int fresh = lu->slots == lu->matrix.rows;
    if (!(fabs(found - pivot) <= (fresh ? FRESH_AGREEMENT : AGREEMENT) * fabs(pivot))) {
        if (!fresh)
            lu_refactor(lu);
        return 0;
    }
    /* The rows of U, weighted by diagonal × eta, add up to a row that is zero outside the new column. */
    int old = lu->column_slot[leaving], slot = lu->slots;
    double diagonal = 1 / lu->reciprocal[old];
    border(lu, &lu->l_rows, &lu->l_columns, &lu->eta, -diagonal);
    lu->column[old] = lu->column_slot[leaving] = -1;
    lu->reciprocal[old] = 0;
    border(lu, &lu->u_columns, &lu->u_rows, &lu->spike, 1);
    lu->column[slot] = entering;
    lu->column_slot[entering] = slot;
    lu->reciprocal[slot] = 1 / (diagonal * found);
    lu->slots++;
    lu->spike_column = lu->eta_column = -1;
    if (lu->slots == lu->most_slots || lu->update_work > lu->factor_work)
        lu_refactor(lu);
    return 1;
}
