/* Points to start from, with every slack s and multiplier z positive. */
#include <math.h>
#include <string.h>

#include "newton.h"

static void follow_slacks(Newton *k) {
    for (int j = 0; j < k->bounded; j++) k->x[j] = k->lower[j] + k->s[j];
}

static void reflect_and_shift(int count, double *v) {
    double least = 0;
    for (int i = 0; i < count; i++) least = smaller(least, v[i]);
    for (int i = 0; i < count; i++) v[i] = fabs(v[i]) + (1e-6 - SHIFT * least);
}

/* Raises every s and every z by as much as adds half to the gap. */
static void balance(Newton *k, double remote) {
    int sides = k->bounded + k->boxed;
    double *s = k->s, *z = k->z, gap = 0, s_sum = 0, z_sum = 0;
    for (int i = 0; i < sides; i++) {
        double near = smaller(s[i], remote);
        gap += near * z[i], s_sum += near, z_sum += z[i];
    }
    double ds = larger(gap / 2 / z_sum, LEAST_SHIFT), dz = larger(gap / 2 / s_sum, LEAST_SHIFT);
    for (int i = 0; i < sides; i++) {
        z[i] = (z[i] + dz) * (smaller(s[i], remote) + ds) / (s[i] + ds);
        s[i] += ds;
    }
}

/* A gap far below the distance between the two objectives would close before the residuals do, and jam the
 * steps. Raising z mends that; raising s does not. */
static void cover_objectives(Newton *k) {
    int sides = k->bounded + k->boxed;
    newton_measure(k);
    double distance = fabs(k->measures.objective - k->measures.dual_objective), s_sum = 0;
    if (!(distance > 2 * k->measures.gap)) return;
    for (int i = 0; i < sides; i++) s_sum += k->s[i];
    for (int i = 0; i < sides; i++) k->z[i] += distance / s_sum;
}

void newton_origin(Newton *k) {
    for (int j = 0; j < k->n; j++) k->x[j] = j < k->bounded ? larger(k->lower[j], 0) : 0;
    for (int j = 0; j < k->boxed; j++) k->x[j] = smaller(k->x[j], k->upper[j]);
    for (int i = 0; i < k->bounded + k->boxed; i++) k->s[i] = k->z[i] = 1;
    memset(k->y, 0, k->m * sizeof(double));
}

/* A start need not be accurate, but the cheaper modes must show that they are near. */
static int solve(Newton *k, const double *f, double *dy, double size) {
    Saddle *system = k->system;
    system->solve(system, f, k->g, k->direction.dx, dy);
    double goal = START_RESIDUALS[system->mode == SINGLE] * size;
    return system->mode == DOUBLE || system->refine(system, f, k->g, k->direction.dx, dy, goal) >= 0;
}

static double largest(int count, const double *v) {
    double most = 1e-3;
    for (int i = 0; i < count; i++) most = larger(most, fabs(v[i]));
    return most;
}

int newton_start(Newton *k) {
    Saddle *system = k->system;
    Direction d = k->direction;
    double x_size = 1;
    newton_origin(k);
    for (int j = 0; j < k->n; j++) k->theta[j] = 1, k->f[j] = 0;
    if (system->factor(system, k->theta, START_DELTA) < 0) return FAILED;

    for (int i = 0; i < k->m; i++) k->g[i] = k->b[i] - line_dot(system->rows, i, k->x);
    if (!solve(k, k->f, d.dy, largest(k->m, k->g))) return TOO_ROUGH; /* dx = Aᵀ(AAᵀ)⁻¹(b − Ax) */
    for (int j = 0; j < k->n; j++) k->x[j] += d.dx[j], x_size = larger(x_size, fabs(k->x[j]));
    memset(k->g, 0, k->m * sizeof(double));
    if (!solve(k, k->c, k->y, largest(k->n, k->c))) return TOO_ROUGH; /* y = (AAᵀ)⁻¹Ac, and dx = Aᵀy − c */

    for (int j = 0; j < k->bounded; j++) k->s[j] = k->x[j] - k->lower[j], k->z[j] = -d.dx[j];
    for (int j = 0; j < k->boxed; j++) { /* a box puts the reduced cost on the side where it is positive */
        k->s[k->bounded + j] = k->upper[j] - k->x[j];
        k->z[k->bounded + j] = larger(d.dx[j], 0);
        k->z[j] = larger(-d.dx[j], 0);
    }
    reflect_and_shift(k->bounded + k->boxed, k->s);
    reflect_and_shift(k->bounded + k->boxed, k->z);
    balance(k, REMOTE * x_size);
    follow_slacks(k);
    cover_objectives(k);
    return MOVED;
}
