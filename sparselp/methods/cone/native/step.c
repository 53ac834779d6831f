/* One step: a violated constraint enters the cone, and one of the cone's leaves. */
#include <math.h>
#include <string.h>

#include "cone.h"

#define ZERO 1e-9        /* a smaller coefficient in the representation of a normal counts as none */
#define SMALL_PIVOT 1e-5 /* a constraint that offers a smaller one waits until no other is violated */
#define PATIENCE 10      /* steps at one level before the multipliers are perturbed */

/* The violated end of a constraint outside the cone. */
static inline int violated_side(const Cone *c, int k) { return c->x[k] > c->upper[k] ? 1 : -1; }

static inline double violation(const Cone *c, int k) {
    double above = c->x[k] - c->upper[k], below = c->lower[k] - c->x[k];
    return above > below ? above : below;
}

/* A consequent inequality holds along every direction of the cone, and so along the probes. */
static int passes_probes(const Cone *c, int k, int side) {
    for (int v = 0; v < PROBES; v++)
        if (side * c->probe[k][v] > 1e-7) return 0;
    return 1;
}

/* Rule (11): gamma_k, the step along the outward normal that takes gamma to the plane of constraint k.
 * The constraints of T1 get positive keys in the order of gamma_k, and the others negative ones. */
static double rule_eleven(const Cone *c, int k, int side) {
    const Matrix *A = &c->rows;
    double product = k < c->n ? c->axis[k] : 0;
    if (k >= c->n)
        for (int e = A->start[k - c->n]; e < A->start[k - c->n + 1]; e++)
            product += c->axis[A->index[e]] * A->value[e];
    double gamma = side * product / (c->n * c->norm[k] * c->norm[k]);
    int in_t1 = gamma > 0 && -c->axis_gain / c->n + gamma * side * c->gain[k] <= 0;
    return in_t1 ? gamma : gamma / (1 + fabs(gamma)) - 1;
}

void cone_survey(Cone *c) {
    double best = 0, value = 0;
    for (int j = 0; j < c->n; j++) value += c->objective[j] * c->x[j];
    c->value = value;
    c->violation = 0;
    c->suspects = 0;
    c->chosen = -1;
    for (int p = 0; p < c->m; p++) {
        int k = c->outside[p];
        double by = violation(c, k);
        if (!(by > c->allowed[k])) continue;
        if (by > c->violation) c->violation = by;
        double merit = by * by * (c->deferred[k] ? 1e-30 : 1), weight = c->steepest ? c->weight[k] : 1;
        if (merit > best * weight) {
            best = merit / weight;
            c->chosen = k;
        }
        int side = violated_side(c, k);
        if (c->search && c->refuted[k] != side && !c->deferred[k] && passes_probes(c, k, side))
            c->ranked[c->suspects++] = (Ranked){rule_eleven(c, k, side), k};
    }
    task_spend(&c->task, c->n / 2 + c->m + 8 * (int64_t)c->suspects);
}

/* Express a_k in the normals of the cone: a_k = -sum of row[j] a_j. */
static void represent(Cone *c, int k) {
    const Matrix *A = &c->rows;
    Sparse *row = &c->row;
    double square = 0, *dense = c->dense;
    lu_inverse_row(&c->lu, k, &c->inverse);
    int64_t work = c->n;
    row->count = 0;
    for (int p = 0; p < c->inverse.count; p++) {
        int i = c->inverse.index[p];
        double y = c->inverse.value[p];
        square += y * y;
        work += 2 + A->start[i + 1] - A->start[i];
        for (int e = A->start[i]; e < A->start[i + 1]; e++) dense[A->index[e]] += y * A->value[e];
        if (in_cone(c, c->n + i)) sparse_put(row, c->n + i, -y);
    }
    int count = row->count;
    for (int j = 0; j < c->n; j++) {
        row->index[count] = j;
        row->value[count] = dense[j];
        count += (dense[j] != 0) & in_cone(c, j);
    }
    memset(dense, 0, c->n * sizeof *dense);
    row->count = count;
    c->weight[k] = square;
    task_spend(&c->task, work + 2 * (int64_t)count);
}

/* Entry p of the row as the paper's lambda: a coefficient of one outward normal in another. */
static inline double coefficient(const Cone *c, int side, int p) {
    int own = c->side[c->row.index[p]];
    return own ? -side * own * c->row.value[p] : fabs(c->row.value[p]);
}

/* Theorem 1. An equality is two inequalities, so its coefficient may have either sign. */
static int is_consequent(const Cone *c, int side) {
    for (int p = 0; p < c->row.count; p++) {
        int j = c->row.index[p];
        double lambda = coefficient(c, side, p);
        if (c->lower[j] < c->upper[j] && (c->side[j] ? -lambda : lambda) > ZERO) return 0;
    }
    return 1;
}

/* Step 1: the consequent inequality that rule (11) puts first, represented; or -1. */
static int find_consequent(Cone *c) {
    for (int tried = 0, suspects = c->suspects; tried < c->search && suspects > 0; tried++) {
        int best = 0;
        for (int p = 1; p < suspects; p++)
            if (c->ranked[p].key > c->ranked[best].key) best = p;
        int k = c->ranked[best].constraint;
        c->ranked[best] = c->ranked[--suspects];
        represent(c, k);
        if (is_consequent(c, violated_side(c, k))) return k;
        c->refuted[k] = (signed char)violated_side(c, k);
    }
    return -1;
}

static inline double height(const Cone *c, int j) { return -c->side[j] * c->multiplier[j]; }

/* Bring the candidates from `from` on whose ratio is at most `limit` to the front, and give their end.
 * `excess` falls by the violation that moving them to their other ends would remove. */
static int gather_within(Cone *c, int from, int count, double limit, double *excess) {
    for (int p = from; p < count; p++) {
        Ranked candidate = c->ranked[p];
        int j = candidate.constraint;
        if (height(c, j) > limit * candidate.key) continue;
        *excess -= candidate.key * (c->upper[j] - c->lower[j]);
        c->ranked[p] = c->ranked[from];
        c->ranked[from++] = candidate;
    }
    return from;
}

static double harris_limit(const Cone *c, int from, int count) {
    double limit = INFINITY;
    for (int p = from; p < count; p++) {
        double room = height(c, c->ranked[p].constraint), lambda = c->ranked[p].key;
        room = (room > 0 ? room : 0) + c->slack;
        if (room < limit * lambda) limit = room / lambda;
    }
    return limit;
}

/* Theorem 4: the constraint whose multiplier reaches zero first leaves. With `far`, constraints that have
 * another end change to it instead, for as long as k stays violated; they are the first *passed of `ranked`.
 * Gives a place in `ranked`, whose key is the pivot, or -1 if nothing can mend the violation. */
static int choose_leaving(Cone *c, int k, int side, int far, int *passed) {
    int count = 0, end = 0, chosen = -1;
    for (int p = 0; p < c->row.count; p++) {
        int j = c->row.index[p];
        double lambda = coefficient(c, side, p);
        c->ranked[count] = (Ranked){lambda, j};
        count += (lambda > ZERO) & (c->lower[j] < c->upper[j]);
    }
    /* A coarse pass discards the candidates that lie well beyond the end of the step. */
    c->excess = violation(c, k);
    for (double limit = 0; end < count && c->excess > 0;) {
        limit = fmax(4 * limit, harris_limit(c, end, count));
        end = gather_within(c, end, count, limit, &c->excess);
        if (!far) break;
    }
    if (end == 0 || (far && c->excess > c->allowed[k])) return -1;

    double excess = violation(c, k);
    for (int from = 0, to; from < end && excess > 0; from = to) {
        to = gather_within(c, from, end, harris_limit(c, from, end) * (1 + 1e-15), &excess);
        int largest = from;
        for (int p = from + 1; p < to; p++)
            if (c->ranked[p].key > c->ranked[largest].key) largest = p;
        if (chosen < 0 || c->ranked[largest].key > 0.1 * fmin(1, c->ranked[chosen].key)) {
            chosen = largest;
            *passed = from;
        }
        if (!far || to == from) break;
    }
    return chosen;
}

/* Raise the multipliers by small random amounts, so that ties break and no cone can come twice. */
static void perturb(Cone *c) {
    for (int j = 0; j < c->n + c->m; j++) {
        double change = c->shake * (1 + fabs(c->objective[j])) * (1 + cone_draw(c));
        if (c->lower[j] == c->upper[j] || height(c, j) > change) continue;
        c->cost[j] -= c->side[j] * change;
        c->multiplier[j] -= c->side[j] * change;
    }
    c->stalled = 0;
}

/* (10): the objective in the normals of the new cone. */
static void update_multipliers(Cone *c, int k, int leaving, double pivot) {
    if (height(c, leaving) <= 0) {
        c->cost[leaving] -= c->multiplier[leaving];
        c->multiplier[leaving] = 0;
    }
    double step = c->multiplier[leaving] / pivot;
    c->stalled = height(c, leaving) > c->slack ? 0 : c->stalled + 1;
    for (int p = 0; p < c->row.count; p++) c->multiplier[c->row.index[p]] -= step * c->row.value[p];
    c->multiplier[leaving] = 0;
    c->multiplier[k] = -step;
}

/* Forrest and Goldfarb's update of the steepest-edge weights, with work = inverse(B) times the row of k. */
static void update_weights(Cone *c, int k, int leaving, double pivot) {
    for (int p = 0; p < c->work.count; p++) c->dense[c->work.index[p]] = c->work.value[p];
    double own = c->weight[k];
    for (int p = 0; p < c->column.count; p++) {
        int i = c->column.index[p];
        double ratio = c->column.value[p] / pivot;
        double weight = c->weight[i] + ratio * (ratio * own - 2 * c->dense[i]);
        c->weight[i] = weight > 1e-4 ? weight : 1e-4;
    }
    for (int p = 0; p < c->work.count; p++) c->dense[c->work.index[p]] = 0;
    c->weight[leaving] = fmax(own / (pivot * pivot), 1e-4);
}

/* Slide the apex and the probes along the edge that leaves `leaving`, until they agree with constraint k. */
static void slide(Cone *c, int k, int leaving, double pivot) {
    double end = c->side[k] > 0 ? c->upper[k] : c->lower[k], step = (c->x[k] - end) / pivot, steps[PROBES];
    for (int v = 0; c->search && v < PROBES; v++) {
        steps[v] = (c->probe[k][v] - cone_probe_rate(c, k)) / pivot;
        c->probe[leaving][v] += steps[v];
    }
    for (int p = 0; p < c->column.count; p++) {
        int i = c->column.index[p];
        double rate = c->column.value[p];
        c->x[i] -= step * rate;
        c->refuted[i] = 0;
        if (c->search)
            for (int v = 0; v < PROBES; v++) c->probe[i][v] -= steps[v] * rate;
    }
    c->x[leaving] += step;
    c->x[k] = end;
}

/* Constraint k enters. Gives 0 if the factor had lost accuracy, and nothing was changed. */
static int exchange(Cone *c, int k, int side, int leaving, int passed) {
    double pivot = 0;
    for (int p = 0; p < c->row.count; p++)
        if (c->row.index[p] == leaving) pivot = c->row.value[p];
    if (c->steepest) {
        c->work.count = c->inverse.count;
        memcpy(c->work.index, c->inverse.index, c->inverse.count * sizeof(int));
        memcpy(c->work.value, c->inverse.value, c->inverse.count * sizeof(double));
        lu_solve(&c->lu, &c->work);
    }
    lu_column(&c->lu, leaving, &c->column);
    if (!lu_replace(&c->lu, k, leaving, pivot)) return 0;
    if (c->steepest) update_weights(c, k, leaving, pivot);
    update_multipliers(c, k, leaving, pivot);
    cone_set_side(c, leaving, 0);
    cone_set_side(c, k, side);
    c->place[leaving] = c->place[k];
    c->outside[c->place[k]] = leaving;
    slide(c, k, leaving, pivot);
    for (int p = 0; p < passed; p++) {
        int j = c->ranked[p].constraint;
        cone_set_side(c, j, -c->side[j]);
        cone_move(c, j, c->side[j] > 0 ? c->upper[j] : c->lower[j]);
    }
    if (passed) {
        cone_shift_apex(c);
        memset(c->refuted, 0, (size_t)c->n + c->m);
    }
    return 1;
}

/* A verdict is drawn only from a fresh factor. */
static ConeEvent confirm(Cone *c, ConeEvent verdict) {
    return c->age == 0 ? verdict : cone_renew(c);
}

ConeEvent cone_step(Cone *c) {
    int passed = 0;
    if (c->chosen < 0) return confirm(c, FEASIBLE);
    if (c->stalled >= PATIENCE) perturb(c);

    int k = find_consequent(c), consequent = k >= 0;
    if (!consequent) represent(c, k = c->chosen);
    int side = violated_side(c, k), place = choose_leaving(c, k, side, !consequent, &passed);
    c->entering = k;
    if (place < 0) {
        memset(c->duals, 0, c->m * sizeof *c->duals);
        for (int p = 0; p < c->inverse.count; p++) c->duals[c->inverse.index[p]] = side * c->inverse.value[p];
        return confirm(c, EMPTY);
    }
    if (c->ranked[place].key < SMALL_PIVOT && !c->deferred[k]) {
        c->deferred[k] = 1;
        return REPEAT;
    }
    int entered = exchange(c, k, side, c->ranked[place].constraint, passed);
    c->age++;
    if (c->lu.slots == c->m) cone_refresh(c); /* the factor has renewed itself */
    if (!entered) c->deferred[k] = 1;
    return !entered ? REPEAT : consequent ? REPLACED : PIVOTED;
}
