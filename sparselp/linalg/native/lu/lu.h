/* A sparse LU factor of a simplex basis, with Forrest-Tomlin updates.
 *
 * The matrix is [A −I]: its last m columns are the logicals. Pivot k has slot k. An update retires the
 * leaving column's slot and opens a new one at the end, which borders L with a row and U with a column. Both
 * factors therefore stay triangular in slot order, and each solve is two sweeps over the slots. */
#ifndef SPARSELP_LU_H
#define SPARSELP_LU_H

#include "sparselp/core/native/matrix.h"
#include "lines.h"
#include "marks.h"
#include "square.h"

typedef struct {
    int count;
    int *index;
    double *value;
} Sparse;

typedef struct {
    Task *task;
    Matrix matrix;
    int slots, most_slots;
    int leaves;                   /* the first slots, whose columns of U are empty: most are logicals */
    int completed;                /* logicals that the last factorization had to add */
    int *column, *row;            /* of each slot; a retired slot's column is −1 */
    int *column_slot, *row_slot;  /* −1 for a column outside the basis */
    double *reciprocal;           /* of U's diagonal; 0 in a retired slot */
    Lines l_columns, l_rows, u_columns, u_rows; /* without their diagonals */
    Square square;                /* entries that those leave out */

    double *x;                    /* a solve's vector, by slot, and the entries that it touched; */
    Marks touched;                /* both are blank between solves */
    Sparse spike, eta;            /* L⁻¹a and U⁻ᵀe: the first halves of the latest solves */
    int spike_column, eta_column; /* whose they are, or −1 */
    int64_t usual[4];             /* the work of each kind of sweep, of late */
    int64_t factor_work, update_work; /* the cost of the factor, and what updates have added to solves */
} LU;

void sparse_create(Task *task, Sparse *vector, int capacity);

static inline void sparse_put(Sparse *vector, int index, double value) {
    vector->index[vector->count] = index;
    vector->value[vector->count++] = value;
}

/* [A −I] */
Matrix with_logicals(Task *task, Matrix A);

void lu_create(Task *task, LU *lu, Matrix matrix);

/* Make a basis of as many of the candidates as are independent, completed with logicals, and factor it.
 * Where there is a choice, a pivot's size counts times its column's weight. */
void lu_select(LU *lu, const int *candidates, const double *weights, int count);

/* Factor the present basis afresh. Logicals replace any columns that prove dependent. */
void lu_refactor(LU *lu);
void lu_restore(LU *lu, const int *basis, int count); /* the same for an earlier basis */

/* List the basic columns in the matrix's order, in which they are read far faster. Returns how many there are. */
int lu_list_basis(const LU *lu, int *basis);

/* In place: B⁻¹v takes a vector by row to one by basic column, and B⁻ᵀv the reverse. */
void lu_solve(LU *lu, Sparse *vector);
void lu_solve_transposed(LU *lu, Sparse *vector);

/* B⁻¹aⱼ for any column j, and the row of B⁻¹ that belongs to a basic column j. */
void lu_column(LU *lu, int j, Sparse *result);
void lu_inverse_row(LU *lu, int j, Sparse *result);

/* Exchange two columns; `pivot` is their entry in the tableau. If the factor disagrees about it, the factor
 * is refreshed, nothing is exchanged, and 0 is returned. It is also refreshed whenever that pays. */
int lu_replace(LU *lu, int leaving, int entering, double pivot);

#endif
