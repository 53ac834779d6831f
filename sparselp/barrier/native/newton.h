/* One primal-dual barrier Newton step towards the solution of
 *
 *     c − Aᵀy − zₗ + zᵤ + ρ(x − centre) = 0
 *     A x − b + δ(y − π) = 0
 *     s z = μ for each side, with sₗ = x − l and sᵤ = u − x.
 *
 * Columns come in the order boxed, bounded below, free. A side is a finite bound: the lower one of column j
 * is side j, and its upper one is side `bounded` + j. Only sᵤ may differ from its definition.
 *
 * Every pass works on fixed chunks and adds their sums in order, so threads do not change a result. */
#ifndef SPARSELP_NEWTON_H
#define SPARSELP_NEWTON_H

#include "constants.h"
#include "sparselp/linalg/native/saddle.h"
#include "sparselp/platform/native/wide.h"

enum { WEIGHTS = 4 };    /* tried for each corrector */
enum { STRETCHES = 32 }; /* into which the lengths of a step are divided */

/* How a step ends. Unless it MOVED, the point is as it was; TOO_ROUGH asks for a more accurate mode. */
enum { MOVED, FAILED, TOO_ROUGH };

typedef struct {
    double primal, dual; /* largest residuals, each relative to 1 + its b, u or c */
    double objective, dual_objective;
    double gap;                  /* Σ s z */
    double primal_ray, dual_ray; /* the largest residuals of x and y as rays: with b, l, u and c at zero */
    double x_size, y_size;       /* the largest of |x| and of |y| */
    double worth;                /* of the residuals: Σ |x × dual residual| + Σ |y × primal residual| */
} Measures;

/* Slacks and multipliers change by ds = p s and dz = q z. */
typedef struct {
    double *dx, *dy, *p, *q;
} Direction;

/* What one chunk found. */
typedef struct {
    Measures measures;
    double primal_fall, dual_fall;                     /* the largest −p and −q */
    double primal_trial[WEIGHTS], dual_trial[WEIGHTS]; /* the same with a corrector at each weight */
    double primal_gain, dual_gain, cross;              /* Σ szp, Σ szq, Σ szpq */
} Tally;

/* Of the sides that cross their bounds within one stretch of lengths; see reflect.c. */
typedef struct {
    double value, slope;
} Stretch;

/* What one chunk found of the slacks, and of the multipliers. */
typedef struct {
    double roots[2]; /* of their partners, summed */
    Stretch stretches[2][STRETCHES];
} Overshoots;

typedef struct {
    Saddle *system;
    int m, n, boxed, bounded;
    const double *c, *b, *lower, *upper, *pi, *centre;
    double *reduced_costs, *x, *y, *s, *z;
    double pass_work; /* of one pass over the columns and their sides */
    double delta, rho;
    double least_curvature; /* added to Θ⁻¹; it damps the step, and leaves its goal */
    double least_mu;        /* no step aims below it */
    double accuracy;        /* no solution is refined beyond this residual */
    int correctors;         /* the most after Mehrotra's */
    int reflecting;         /* whether a step may cross bounds */
    Measures measures;
    double primal_step, dual_step;
    int reflected;   /* whether the last one did */
    int effort;      /* the iterations of refinement in the last step */

    double *storage, *primal_residual, *theta, *f, *g;
    Direction direction, corrector;
    Tally *tallies, total;
    double mu, target, primal_trial, dual_trial, weights[WEIGHTS], primal_weight, dual_weight;
    Overshoots *overshoots;
    double allowance, least_price[2], least_product;
} Newton;

/* Allocates the workspace of a Newton whose fields up to `z` are set; 0, or −1 without memory. */
int newton_prepare(Newton *k);
void newton_release(Newton *k);

/* The point of the box that is nearest the origin, with y = 0 and s = z = 1. */
void newton_origin(Newton *k);
/* After Mehrotra: the least-squares primal and dual points, reflected, shifted and balanced. It factors once. */
int newton_start(Newton *k);

/* Updates the residuals and `measures`. */
void newton_measure(Newton *k);

/* Factors once, and moves a measured point. It has FAILED if no finite direction was found. */
int newton_step(Newton *k);

static inline double larger(double a, double b) { return a > b ? a : b; }
static inline double smaller(double a, double b) { return a < b ? a : b; }

/* The columns of a chunk that lie before `end`. */
#define EACH(j, chunk, end) for (int j = (chunk) * CHUNK, last_ = chunk_end(chunk, end); j < last_; j++)

#endif
