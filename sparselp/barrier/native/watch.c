#include "watch.h"

#include <math.h>
#include <string.h>

#include "newton.h"

/* The most drift of a settled margin, as a share of it. */
static const double SETTLED_COST = 1, SETTLED_ROOM = 0.5;
static const double OFF_CENTRE = 100; /* a parked column's slack × reduced cost is at most this times μ */

static inline int is_single(const Form *form, int j) { return form->start[j + 1] - form->start[j] == 1; }

/* Where a margin that went from `before` to `after` vanished, if that is sooner than `share`. */
static inline double vanishing(double share, double before, double after) {
    return after < 0 ? smaller(share, larger(before, 0) / (larger(before, 0) - after)) : share;
}

static void watch_costs(Watch *w, const double *x, const double *y, const double *known, double mu, double decay,
                        double gain) {
    const Form *form = w->form;
    Lines A = {form->n, form->start, form->index, form->value};
    double share = 1;
    int parked = 0;
    for (int j = 0; j < form->n; j++) {
        double before = w->reduced[j], d = w->reduced[j] = known ? known[j] : form->c[j] - line_dot(A, j, y);
        double drift = w->drift[j] = larger(decay * w->drift[j], gain * fabs(d - before));
        double sign = (w->role[j] == AT_LOWER) - (w->role[j] == AT_UPPER);
        share = vanishing(share, sign * before, sign * d);
        double low = j < form->bounded ? x[j] - form->lower[j] : INFINITY;
        double high = j < form->boxed ? form->upper[j] - x[j] : INFINITY;
        int near = smaller(low, high) * fabs(d) <= OFF_CENTRE * mu;
        int still = (near & (drift < SETTLED_COST * fabs(d))) | (sign != 0);
        int down = still & (d > 0) & (low < high), up = still & (d < 0) & (high < low);
        w->wish[j] = down * AT_LOWER + up * AT_UPPER;
        parked += down | up;
    }
    w->dual_share = share, w->parked = parked;
}

/* b − Ax, without the loose columns. */
static void find_residuals(Watch *w, const double *x) {
    const Form *form = w->form;
    memcpy(w->residual, form->b, form->m * sizeof(double));
    for (int j = 0; j < form->n; j++)
        if (x[j] != 0 && w->role[j] != LOOSE)
            for (int t = form->start[j]; t < form->start[j + 1]; t++)
                w->residual[form->index[t]] -= form->value[t] * x[j];
}

static void watch_rows(Watch *w, double *x, double mu, double decay, double gain) {
    const Form *form = w->form;
    w->primal_share = 1, w->loose = 0;
    memset(w->row_taken, 0, form->m);
    if (memchr(w->role, LOOSE, form->n)) find_residuals(w, x);
    for (int j = 0; j < form->n; j++) {
        if (!is_single(form, j)) continue;
        int i = form->index[form->start[j]];
        if (w->role[j] == LOOSE) x[j] = w->residual[i] / form->value[form->start[j]];
        if (j >= form->bounded) continue;
        double before = w->room[j];
        double room = w->room[j] = smaller(x[j] - form->lower[j], j < form->boxed ? form->upper[j] - x[j] : INFINITY);
        w->room_drift[j] = larger(decay * w->room_drift[j], gain * fabs(room - before));
        if (w->role[j] == LOOSE) w->primal_share = vanishing(w->primal_share, before, room);
        int still = w->role[j] == LOOSE ? room > 0 : w->room_drift[j] < SETTLED_ROOM * room;
        if (!still || w->row_taken[i]) continue;
        if (w->wish[j] != WORKING) { /* it cannot be both, so neither is sure */
            w->wish[j] = WORKING, w->parked--;
        } else if (room * fabs(w->reduced[j]) <= OFF_CENTRE * mu) {
            w->wish[j] = LOOSE, w->row_taken[i] = 1, w->loose++;
        }
    }
}

void watch_step(Watch *w, double *x, const double *y, const double *reduced, double mu, double decay, double gain) {
    watch_costs(w, x, y, reduced, mu, decay, gain);
    watch_rows(w, x, mu, decay, gain);
}
