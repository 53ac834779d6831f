/* Dual steepest-edge pricing: the greatest violation² / weight, found from a short list. */
#include "dual.h"

static inline double merit(const Dual *d, int j) {
    double error = -clearance(d->s, j);
    return error > d->primal_tolerance ? error * error / d->weight[j] : 0;
}

/* The value that would have rank k in descending order. Hoare's selection; it shuffles the values. */
static double select_rank(double *value, int count, int k) {
    for (int low = 0, high = count - 1; low < high;) {
        double middle = value[k];
        int i = low, j = high;
        while (i <= j) {
            while (value[i] > middle)
                i++;
            while (value[j] < middle)
                j--;
            if (i <= j) {
                double swapped = value[i];
                value[i++] = value[j], value[j--] = swapped;
            }
        }
        low = j < k ? i : low, high = k < i ? j : high;
    }
    return value[k];
}

/* Raise the cutoff until `size` are left. Of those that tie with it, some stay. */
static void shorten(Dual *d) {
    Shortlist *list = &d->shortlist;
    for (int p = 0; p < list->count; p++)
        list->merits[p] = merit(d, list->item[p]);
    double cutoff = select_rank(list->merits, list->count, list->size);
    int kept = 0, ties = list->size;
    for (int p = 0; p < list->count; p++) {
        int j = list->item[p];
        double own = merit(d, j);
        list->item[kept] = j;
        kept += list->listed[j] = own > cutoff || (own == cutoff && ties-- > 0);
    }
    task_spend(d->s->task, 6 * (int64_t)list->count);
    list->count = kept;
    list->cutoff = cutoff > list->cutoff ? cutoff : list->cutoff;
}

void relist(Dual *d) {
    Shortlist *list = &d->shortlist;
    const LU *lu = &d->s->lu;
    while (list->count)
        list->listed[list->item[--list->count]] = 0;
    list->cutoff = 0;
    for (int k = 0; k < lu->slots; k++)
        if (lu->column[k] >= 0)
            consider(d, lu->column[k]);
    task_spend(d->s->task, lu->slots);
    if (list->count > 2 * list->size)
        shorten(d);
}

/* Those that have fallen below the cutoff leave the list. So does one that has left the basis, at its bound. */
static int best_listed(Dual *d) {
    Shortlist *list = &d->shortlist;
    int best = -1, kept = 0;
    double most = 0, cutoff = list->cutoff;
    for (int p = 0; p < list->count; p++) {
        int j = list->item[p];
        double own = merit(d, j);
        list->item[kept] = j;
        kept += list->listed[j] = (own > 0) & (own >= cutoff);
        if (own > most && own >= cutoff)
            most = own, best = j;
    }
    task_spend(d->s->task, 2 * (int64_t)list->count);
    list->count = kept;
    return best;
}

int choose_leaving(Dual *d) {
    if (d->shortlist.count > 4 * d->shortlist.size)
        shorten(d);
    int best = best_listed(d);
    if (best >= 0 || d->shortlist.cutoff == 0)
        return best;
    relist(d);
    return best_listed(d);
}
