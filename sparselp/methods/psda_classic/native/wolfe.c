#include "wolfe.h"

#include <math.h>
#include <string.h>

enum { FREE, MEMBER, REFUSED };
enum { REFUSAL_LIMIT = 12, CORRECTION_LIMIT = 3 };
enum { FACTOR_ENTRIES_PER_WORK = 8 }; /* the triangular solves are dense */
static const double CANCELLATION = 1e-6; /* a squared pivot below this share is measured again, directly */
static const double DEPENDENT = 1e-22;   /* and below this share, the vertex lies in the corral's hull */

static inline double times(const Wolfe *w, int j, const double *point) {
    double sum = 0;
    for (int p = w->start[j]; p < w->start[j + 1]; p++) sum += w->value[p] * point[w->index[p]];
    return sum;
}

static inline void add_vertex(const Wolfe *w, int j, double weight, double *point) {
    for (int p = w->start[j]; p < w->start[j + 1]; p++) point[w->index[p]] += weight * w->value[p];
}

static double squared(const double *v, int count) {
    double sum = 0;
    for (int i = 0; i < count; i++) sum += v[i] * v[i];
    return sum;
}

/* Extend the factor by vertex j, if that is independent of the vertices in it. `carried`, if given, becomes
 * inverse(R') of itself, for the factor as it was. */
static int extend(Wolfe *w, int j, double *carried) {
    Triangle *factor = &w->factor;
    int k = factor->size;
    memset(w->spread, 0, sizeof(double) * w->dimension);
    add_vertex(w, j, 1, w->spread);
    for (int i = 0; i < k; i++) w->column[i] = times(w, w->corral[i], w->spread);
    triangle_forward(factor, w->column, carried);
    double length = times(w, j, w->spread), pivot = length - squared(w->column, k);
    if (pivot < CANCELLATION * length) {
        /* Subtract the vertex's projection on the others, then what rounding has left of it. */
        memcpy(w->spare, w->column, sizeof(double) * k);
        triangle_backward(factor, w->spare);
        for (int i = 0; i < k; i++) add_vertex(w, w->corral[i], -w->spare[i], w->spread);
        for (int i = 0; i < k; i++) w->spare[i] = times(w, w->corral[i], w->spread);
        triangle_forward(factor, w->spare, NULL);
        for (int i = 0; i < k; i++) w->column[i] += w->spare[i];
        double left = squared(w->spread, w->dimension);
        pivot = left - squared(w->spare, k);
        if (!(pivot > DEPENDENT * length && pivot > CANCELLATION * left)) return 0;
    }
    triangle_append(factor, w->column, sqrt(pivot));
    return 1;
}

static void remove_vertex(Wolfe *w, int i) {
    int after = --w->size - i;
    add_vertex(w, w->corral[i], -w->weight[i], w->residual);
    w->barred[w->corral[i]] = FREE;
    memmove(w->corral + i, w->corral + i + 1, sizeof(int) * after);
    memmove(w->weight + i, w->weight + i + 1, sizeof(double) * after);
}

/* Wolfe's minor cycles: head for the nearest point of the corral's affine hull, and remove each vertex whose
 * weight reaches zero on the way. On entry, step = -inverse(R') W' residual. Gives the number of cycles. */
static int minor_cycles(Wolfe *w) {
    double *change = w->column;
    for (int cycles = 1;; cycles++) {
        memcpy(change, w->step, sizeof(double) * w->size);
        triangle_backward(&w->factor, change);
        double share = 1;
        int leaving = -1;
        for (int i = 0; i < w->size; i++) {
            if (w->weight[i] + share * change[i] < 0) {
                share = w->weight[i] / -change[i];
                leaving = i;
            }
        }
        for (int i = 0; i < w->size; i++) {
            add_vertex(w, w->corral[i], share * change[i], w->residual);
            w->weight[i] = fmax(0, w->weight[i] + share * change[i]);
            w->step[i] *= 1 - share;
        }
        if (leaving < 0) return cycles;
        triangle_remove(&w->factor, leaving, w->step);
        remove_vertex(w, leaving);
    }
}

static int settle(Wolfe *w) {
    for (int i = 0; i < w->size; i++) w->step[i] = -times(w, w->corral[i], w->residual);
    triangle_forward(&w->factor, w->step, NULL);
    return minor_cycles(w);
}

/* Wolfe's major cycle: take vertex j into the corral. Gives the number of minor cycles, or 0 for a refusal. */
static int major_cycle(Wolfe *w, int j) {
    int k = w->size;
    for (int i = 0; i < k; i++) w->step[i] = -w->price[w->corral[i]];
    if (k == w->dimension || !extend(w, j, w->step)) return 0;
    double gain = -w->price[j];
    for (int i = 0; i < k; i++) gain -= w->column[i] * w->step[i];
    if (!(gain > 0)) {
        w->factor.size--;
        return 0;
    }
    w->step[k] = gain / triangle_diagonal(&w->factor, k);
    w->corral[k] = j;
    w->weight[k] = 0;
    w->barred[j] = MEMBER;
    w->size++;
    w->steps++;
    return minor_cycles(w);
}

void wolfe_move(Wolfe *w, const double *heights) {
    int whole = w->size > 0 && w->factor.size == w->size;
    if (whole) { /* W'W gains the square of the new heights and loses that of the old */
        for (int i = 0; i < w->size; i++) {
            w->step[i] = heights[w->corral[i]];
            w->column[i] = w->value[w->start[w->corral[i]]];
        }
        triangle_update(&w->factor, w->step);
        whole = triangle_downdate(&w->factor, w->column, w->spare) == 0;
    }
    if (!whole) {
        w->factor.size = 0;
        w->factorizations++;
    }
    for (int j = 0; j < w->vertices; j++) w->value[w->start[j]] = heights[j];
    memset(w->residual, 0, sizeof(double) * w->dimension);
    memset(w->barred, FREE, w->vertices);
    w->residual[w->dimension - 1] = -1;
    for (int i = 0; i < w->size; i++) {
        add_vertex(w, w->corral[i], w->weight[i], w->residual);
        w->barred[w->corral[i]] = MEMBER;
    }
    w->unsettled = 1;
}

WolfeState wolfe_run(Wolfe *w, double mu, double epsilon, Meter *meter) {
    int refusals = 0, corrections = 0, last = w->dimension - 1;
    for (;;) {
        int64_t solve = (int64_t)w->factor.size * w->factor.size / FACTOR_ENTRIES_PER_WORK + w->dimension;
        if (meter_spend(meter, solve)) return WOLFE_STOPPED;
        if (triangle_reserve(&w->factor, w->size + 1, w->dimension + 1)) return WOLFE_NO_MEMORY;
        if (w->factor.size < w->size) {
            if (!extend(w, w->corral[w->factor.size], NULL)) remove_vertex(w, w->factor.size);
            continue;
        }
        if (w->unsettled) {
            meter_spend(meter, solve * settle(w));
            w->unsettled = 0;
        }

        /* With s = sum(u), the point is x = residual[:last] / s, and x'v_j = (price_j - residual[last]) / s. */
        double sum = 1 + w->residual[last], length = squared(w->residual, last) / sum;
        if (length <= epsilon * sum) return WOLFE_ARRIVED;
        double lowest = 0, tilt = 0;
        int entering = -1;
        for (int j = 0; j < w->vertices; j++) {
            double price = w->price[j] = times(w, j, w->residual);
            if (w->barred[j] == MEMBER) {
                tilt = fmax(tilt, fabs(price));
            } else if (price < lowest && w->barred[j] == FREE) {
                lowest = price;
                entering = j;
            }
        }
        meter_spend(meter, w->start[w->vertices]);
        double slack = -w->residual[last] - mu * length; /* test (2.1) is: every price >= -slack */
        if (fmax(-lowest, tilt) <= slack && !refusals) return WOLFE_SEPARATED;
        if (tilt > -lowest / 2 && corrections < CORRECTION_LIMIT) { /* the corral's prices should be 0 */
            corrections++;
            w->unsettled = 1;
            continue;
        }
        if (entering < 0 || refusals == REFUSAL_LIMIT) return WOLFE_STALLED;
        int cycles = major_cycle(w, entering);
        meter_spend(meter, solve * cycles);
        if (!cycles) {
            w->barred[entering] = REFUSED;
            refusals++;
            continue;
        }
        for (int j = 0; refusals && j < w->vertices; j++)
            if (w->barred[j] == REFUSED) w->barred[j] = FREE;
        refusals = corrections = 0;
    }
}
