/* The passes of PDHG. Each takes the products of the columns with y, or of the rows with x, and does all that
 * the iteration has to do with them while they are in the cache. halpern.py states the iteration. */
#ifndef SPARSELP_PASSES_H
#define SPARSELP_PASSES_H

#include "lines.h"

/* A vector in blocks of CHUNK. Blocks that are all 0, ∞ or −∞ point to one constant, and cost no memory traffic. */
typedef const double *const *Blocks;
void blocks_of(const double *vector, int count, const double **blocks);

/* The vectors of the columns, or of the rows. A pass reads only those that it needs. */
typedef struct {
    int count;
    Blocks cost, lower, upper;
    const float *scale;   /* τⱼ or σᵢ is step · scale */
    const double *anchor; /* x⁰ or y⁰ */
    double *state;        /* x̄, from which x = blend · x̄ + (1 − blend) · x⁰; or y */
    double *point;        /* x̂ or ŷ */
    double *move;         /* Δy; may be null in MEASURE_ROWS */
    const double *size;   /* Σ|aᵢⱼxⱼ| of each row, or Σ|aᵢⱼyᵢ| of each column; may be null */
    double step, blend;
    double remote; /* a bound that is this many times 1 + |x| away counts as infinite */
} Side;

typedef enum Pass {
    STORE, /* the products, in `point` */
    PRIMAL_STEP,
    DUAL_STEP,
    PRIMAL_RECORD, /* the same steps, which also write `point` and `move`, and sum */
    DUAL_RECORD,
    MEASURE_COLUMNS,
    MEASURE_ROWS,
} Pass;

/* What a pass sums. Distances are squared, and divided by the scale. */
typedef struct {
    double moved;     /* ‖Δ‖² */
    double travelled; /* from the anchor to the point */
    double coupling;  /* Δyᵀ(products) */
    double violation; /* ‖·‖² of the rows' violations, or of the reduced costs that face no bound */
    double primal_objective, dual_objective;
    double worst; /* no sum: the largest violation over 1 + the size of its terms */
} Sums;

/* With `lines`, the products are theirs with `vector`; without, `vector` holds them. `parts` needs room for a
 * Sums for each chunk. */
Sums pass_run(Pass pass, const Side *side, const Lines *lines, Product kind, const double *vector, Sums *parts,
              Pool *pool);

#endif
