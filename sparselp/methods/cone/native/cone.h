/* A cone of n constraints whose normals combine to the objective, and its apex.
 *
 * Constraints are numbered as in active/face.h, and so are the columns of [A -I]. The m constraints outside
 * the cone are a basis of that matrix, so one sparse LU factor expresses any normal in those of the cone.
 * A free column may stand in the cone with side 0, at the value 0, until a constraint replaces it. */
#ifndef SPARSELP_CONE_H
#define SPARSELP_CONE_H

#include "sparselp/linalg/native/lu/lu.h"

#define PROBES 8

typedef enum {
    REPLACED,  /* Step 1: a consequent inequality has entered */
    PIVOTED,   /* Step 3: the cone was of maximal volume, and a violated constraint has entered */
    REPEAT,    /* nothing has entered; call again */
    FEASIBLE,  /* Step 2: the apex meets every constraint */
    EMPTY,     /* `duals` weighs the rows into a contradiction of size `excess`, found at `entering` */
    STOPPED,
    NO_MEMORY,
} ConeEvent;

typedef enum {
    STEP,
    REFRESH, /* recompute everything from the bounds and costs, and set `wrong` */
    PRICE,   /* set `duals` for the objective, whatever shifts the costs have */
} ConeRequest;

typedef struct {
    double key;
    int constraint;
} Ranked;

typedef struct {
    /* The owner's. Vectors have n + m entries, but for `duals`, which has m. */
    int n, m;
    Matrix columns, rows;            /* [A -I], and the transpose of A */
    const double *objective, *gain;  /* c followed by zeros; each -c.a_k */
    const double *norm;
    const double *lower, *upper, *allowed; /* a violation up to `allowed` does not count */
    double *cost;                    /* the objective, with the shifts that keep the method from cycling */
    double *x, *duals;
    int search, steepest;            /* the options of the method */
    double slack, shake;             /* how far a multiplier may pass zero; the size of a perturbation */

    /* Findings. */
    int entering, factorizations;
    double wrong;                    /* the largest multiplier that had to be shifted to zero */
    double violation, excess, value; /* the worst at the apex; see EMPTY; the objective at the apex */

    Task task;
    LU lu;
    signed char *side;
    int *outside, *place;    /* the constraints outside the cone, and where each is in that list */
    double *multiplier;      /* cost = sum of multiplier[k] a_k over the cone */
    double *weight;          /* the squared length of each outside constraint's row of the basis inverse */
    double *axis;            /* the sum of the cone's outward normals: -n times the paper's gamma */
    double axis_gain;
    double (*probe)[PROBES]; /* each a_k.v, for some directions v in the cone */
    signed char *refuted;    /* the side of k that is known not to be consequent */
    char *deferred;          /* k has offered only a tiny pivot */
    Sparse inverse, row, column, work;
    double *dense;           /* work, zero between uses */
    Ranked *ranked;          /* after a survey, the `suspects`: constraints that may be consequent */
    int suspects, chosen;    /* `chosen` is the constraint that Step 3 would take, or -1 */
    int age, stalled;        /* steps since the last refresh, and since the apex last changed its level */
    uint64_t random;
} Cone;

/* The cone starts as the n column bounds. Requests come between task_begin and task_end. */
ConeEvent cone_serve(Cone *cone, ConeRequest request);

/* Shared by cone.c and step.c. */
ConeEvent cone_step(Cone *cone);
void cone_survey(Cone *cone);
void cone_refresh(Cone *cone); /* after a new factor */
ConeEvent cone_renew(Cone *cone); /* a new factor, and a refresh; gives REPEAT */
void cone_set_side(Cone *cone, int k, int side);
double cone_draw(Cone *cone);
double cone_probe_rate(Cone *cone, int k);
void cone_shift_apex(Cone *cone);

static inline int in_cone(const Cone *cone, int k) { return cone->lu.column_slot[k] < 0; }

/* Move constraint k of the cone to `value`; cone_shift_apex then moves those outside. */
static inline void cone_move(Cone *cone, int k, double value) {
    const Matrix *A = &cone->columns;
    double change = value - cone->x[k];
    for (int e = A->start[k]; e < A->start[k + 1]; e++) cone->dense[A->index[e]] += change * A->value[e];
    cone->x[k] = value;
}

#endif
