#include "nearest.h"

#include <math.h>
#include <string.h>

#define PARALLEL 1e-8 /* the sine below which a violated constraint cannot be approached along the face */
#define NUDGE 1e-10   /* the size of an entering multiplier, relative to the line's direction */

static void choose_violated(Nearest *p) {
    const Face *f = p->face;
    double worst = 0;
    for (int k = 0; k < f->n + f->m; k++) {
        double above = p->x[k] - f->upper[k], below = f->lower[k] - p->x[k];
        double violation = above > below ? above : below;
        if (violation <= p->allowed[k] || violation <= worst * f->norm[k] || f->side[k]) continue;
        worst = violation / f->norm[k];
        p->entering = k;
        p->side = above > below ? 1 : -1;
    }
}

static void advance(Nearest *p, double t) {
    int total = p->face->n + p->face->m;
    add_multiple(total, t, p->direction, p->x);
    add_multiple(total, t, p->rates, p->multipliers);
}

Event nearest_restore(Nearest *p) {
    Face *f = p->face;
    if (p->entering < 0) choose_violated(p);
    if (p->entering < 0) return ARRIVED;
    int k = p->entering;

    /* Raising the multiplier of k moves x along the projection of its inward normal. */
    memset(p->direction, 0, f->n * sizeof *p->direction);
    memset(p->rates, 0, ((size_t)f->n + f->m) * sizeof *p->rates);
    face_accumulate(f, k, -p->side, p->direction);
    face_project(f, p->direction, NULL, p->rates);
    p->rates[k] = p->side;

    double square = dot(f->n, p->direction, p->direction), least = PARALLEL * f->norm[k];
    double violation = p->side * (p->x[k] - face_end(f, k, p->side));
    double full = square > least * least ? fmax(violation, 0) / square : INFINITY;
    Block release = face_release(f, p->multipliers, p->rates);
    if (release.length < full) {
        advance(p, release.length);
        p->multipliers[release.constraint] = 0;
        face_drop(f, release.constraint);
        return MOVED;
    }
    if (full == INFINITY) return EMPTY;
    advance(p, full);
    face_add(f, k, p->side, square);
    p->entering = -1;
    return MOVED;
}

/* Uniform on [1, 2). */
static double draw(Nearest *p) {
    p->random = p->random * 6364136223846793005u + 1442695040888963407u;
    return 1 + (double)(p->random >> 11) * 0x1p-53;
}

static double squared_distance(int count, const double *a, const double *b) {
    double sum = 0;
    for (int k = 0; k < count; k++) sum += (a[k] - b[k]) * (a[k] - b[k]);
    return sum;
}

Event nearest_follow(Nearest *p) {
    Face *f = p->face;
    int n = f->n;

    /* (8): s = direction + sum of rates[k] a_k holds throughout, so the last projection starts this one. */
    face_project(f, p->direction, NULL, p->rates);
    double along = dot(n, p->direction, p->direction);
    double across = along == 0 ? p->speed * p->speed : squared_distance(n, p->line, p->direction);

    /* t1, t2 and t3. In (9), s'B' inverse(BB') Bs is `across`, which Cauchy and Schwarz bound from below. */
    Block release = face_release(f, p->multipliers, p->rates), block = {INFINITY, -1, 0};
    if (along > 0) block = face_ratio(f, p->x, p->direction, p->slack);
    double nearest = p->slope >= 0 ? 0 : -p->slope / fmax(across, pow(p->slope / p->gap, 2));
    if (along > 0 && block.constraint < 0 &&
        dot(n, p->cost, p->direction) < -1e-7 * sqrt(along * dot(n, p->cost, p->cost)))
        return RAY;

    double t = fmin(nearest, fmin(release.length, block.length));
    if (!(t < INFINITY)) return ARRIVED;
    advance(p, t);
    p->slope += t * across;
    if (t == nearest) return ARRIVED;
    if (t == release.length) {
        int k = release.constraint;
        face_drop(f, k);
        face_accumulate(f, k, p->rates[k], p->direction);
        p->multipliers[k] = p->rates[k] = 0;
    } else {
        /* A multiplier that enters just above zero makes the next step positive, so no face comes twice. */
        int k = block.constraint;
        if (!face_add(f, k, block.side, 0)) return ARRIVED;
        p->multipliers[k] = block.side * NUDGE * draw(p) * p->speed / f->norm[k];
    }
    return MOVED;
}
