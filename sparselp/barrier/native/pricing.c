#include "pricing.h"

#include <math.h>
#include <string.h>

#include "newton.h"

static inline int is_single(const Form *form, int j) { return form->start[j + 1] - form->start[j] == 1; }

/* Where a margin that went from `before` to `after` vanished, if that is sooner than `share`. */
static inline double vanishing(double share, double before, double after) {
    return after < 0 ? smaller(share, larger(before, 0) / (larger(before, 0) - after)) : share;
}

static void price_costs(Pricing *w, const double *x, const double *y, const double *known, double mu, double decay,
                        double gain) {
    const Form *form = w->form;
    Lines A = {form->n, form->start, form->index, form->value};
    double share = 1;
    int fixed = 0;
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
        w->proposal[j] = down * AT_LOWER + up * AT_UPPER;
        fixed += down | up;
    }
    w->dual_share = share, w->fixed = fixed;
}

/* b − Ax, without the basic columns. */
static void find_residuals(Pricing *w, const double *x) {
    const Form *form = w->form;
    memcpy(w->residual, form->b, form->m * sizeof(double));
    for (int j = 0; j < form->n; j++)
        if (x[j] != 0 && w->role[j] != BASIC)
            for (int t = form->start[j]; t < form->start[j + 1]; t++)
                w->residual[form->index[t]] -= form->value[t] * x[j];
}

static void price_rows(Pricing *w, double *x, double mu, double decay, double gain) {
    const Form *form = w->form;
    w->primal_share = 1, w->basic = 0;
    memset(w->row_taken, 0, form->m);
    if (memchr(w->role, BASIC, form->n)) find_residuals(w, x);
    for (int j = 0; j < form->n; j++) {
        if (!is_single(form, j)) continue;
        int i = form->index[form->start[j]];
        if (w->role[j] == BASIC) x[j] = w->residual[i] / form->value[form->start[j]];
        if (j >= form->bounded) continue;
        double before = w->room[j];
        double room = w->room[j] = smaller(x[j] - form->lower[j], j < form->boxed ? form->upper[j] - x[j] : INFINITY);
        w->room_drift[j] = larger(decay * w->room_drift[j], gain * fabs(room - before));
        if (w->role[j] == BASIC) w->primal_share = vanishing(w->primal_share, before, room);
        int still = w->role[j] == BASIC ? room > 0 : w->room_drift[j] < SETTLED_ROOM * room;
        if (!still || w->row_taken[i]) continue;
        if (w->proposal[j] != WORKING) { /* it cannot be both, so neither is sure */
            w->proposal[j] = WORKING, w->fixed--;
        } else if (room * fabs(w->reduced[j]) <= OFF_CENTRE * mu) {
            w->proposal[j] = BASIC, w->row_taken[i] = 1, w->basic++;
        }
    }
}

void price_step(Pricing *w, double *x, const double *y, const double *reduced, double mu, double decay, double gain) {
    price_costs(w, x, y, reduced, mu, decay, gain);
    price_rows(w, x, mu, decay, gain);
}
