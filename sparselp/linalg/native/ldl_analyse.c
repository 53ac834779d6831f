/* The structure of the factor: supernodes, panels, who updates whom, and the tasks for the threads. */
#include <string.h>

#include "arrays.h"
#include "ldl.h"
#include "sparselp/platform/native/pages.h"

typedef struct {
    int first, width, height;
    int64_t entries; /* true nonzeros */
} Supernode;

enum { LEAST_BUNDLED = 10 };              /* rows below a supernode */
static const double BUNDLE_PADDING = 1.5; /* stored entries over true ones */

/* Stored zeros cost every solve, and narrow supernodes cost every update. */
static int worth_merging(const Supernode *child, const Supernode *s) {
    double width = child->width + s->width, height = child->width + s->height;
    double zeros = 1 - (child->entries + s->entries) / (width * height - width * (width - 1) / 2);
    return zeros <= (width <= 8 ? 0.2 : width <= 32 ? 0.12 : width <= PANEL ? 0.06 : 0.02);
}

static int find_supernodes(int n, const int *parent, const int *count, Supernode *list) {
    int found = 0;
    for (int j = 0; j < n;) {
        Supernode s = {j, 1, count[j], count[j]};
        for (j++; j < n && parent[j - 1] == j && count[j - 1] == count[j] + 1; j++)
            s.width++, s.entries += count[j];
        while (found && parent[s.first - 1] >= 0 && parent[s.first - 1] < j &&
               worth_merging(&list[found - 1], &s)) {
            const Supernode *child = &list[--found];
            s = (Supernode){child->first, child->width + s.width, child->width + s.height,
                            child->entries + s.entries};
        }
        list[found++] = s;
    }
    return found;
}

/* Row i belongs to every supernode on the paths from its entries up to i. Rising i leaves the lists sorted.
 */
static int find_rows(Ldl *f, const int *parent, const Supernode *list, int supernodes) {
    int n = f->n, *owner = new_zeros(n, sizeof(int)), *seen = new_zeros(supernodes, sizeof(int));
    int *row_end = new_zeros(n + 1, sizeof(int)), *row_owner = new_zeros(f->start[n], sizeof(int));
    int64_t *fill = new_zeros(supernodes, sizeof(int64_t)), total = 0;
    for (int s = 0; s < supernodes; s++) total += list[s].height;
    f->rows = new_zeros(total, sizeof(int));
    int enough = owner && seen && row_end && row_owner && fill && f->rows;
    if (enough) {
        for (int s = 0; s < supernodes; s++) {
            fill[s + 1] = fill[s] + list[s].height, seen[s] = -1;
            for (int k = 0; k < list[s].width; k++) owner[list[s].first + k] = s;
        }
        for (int t = 0; t < f->start[n]; t++) row_end[f->index[t] + 1]++;
        for (int i = 0; i < n; i++) row_end[i + 1] += row_end[i];
        for (int j = 0; j < n; j++)
            for (int t = f->start[j]; t < f->start[j + 1]; t++) row_owner[row_end[f->index[t]]++] = owner[j];
        for (int i = 0, t = 0; i < n; i++) {
            seen[owner[i]] = i, f->rows[fill[owner[i]]++] = i;
            for (; t < row_end[i]; t++)
                for (int s = row_owner[t]; seen[s] != i; s = owner[parent[list[s].first + list[s].width - 1]])
                    seen[s] = i, f->rows[fill[s]++] = i;
        }
    }
    free(owner), free(seen), free(row_end), free(row_owner), free(fill);
    return enough;
}

/* The union of two sorted lists; returns its length. */
static int unite(const int *a, const int *a_end, const int *b, const int *b_end, int *out) {
    int count = 0;
    while (a < a_end || b < b_end) {
        int row = out[count++] = b == b_end || (a < a_end && *a < *b) ? *a : *b;
        a += a < a_end && *a == row, b += b < b_end && *b == row;
    }
    return count;
}

/* Narrow neighbours with one parent and much the same rows, such as the observations of a regression, become
 * one supernode, so that the dense kernel can take their updates together. Returns how many are left. */
static int bundle_siblings(Ldl *f, Supernode *list, int supernodes) {
    int *united = new_zeros(f->n, sizeof(int)), *owner = new_zeros(f->n, sizeof(int)), count = 0;
    if (!united || !owner) return free(united), free(owner), supernodes;
    for (int s = 0; s < supernodes; s++)
        for (int k = 0; k < list[s].width; k++) owner[list[s].first + k] = s;
    int *end = f->rows; /* of the lists that have been rewritten; they never grow */
    for (int s = 0, *rows = f->rows, height; s < supernodes; s++, rows += height) {
        Supernode next = list[s], *last = &list[count - (count > 0)];
        int below = (height = next.height) - next.width, width = last->width + next.width;
        int *last_below = count ? end - last->height + last->width : end;
        if (below >= LEAST_BUNDLED && next.width < TILE && last_below < end &&
            width <= (below < 4 * TILE ? TILE : below < 16 * TILE ? 2 * TILE : 4 * TILE) &&
            owner[*last_below] == owner[rows[next.width]]) {
            int shared = unite(last_below, end, rows + next.width, rows + height, united);
            if ((double)shared * width <= BUNDLE_PADDING * (last->entries + next.entries)) {
                for (int k = 0; k < next.width; k++) last_below[k] = next.first + k;
                end = (int *)memcpy(last_below + next.width, united, shared * sizeof(int)) + shared;
                *last = (Supernode){last->first, width, width + shared, last->entries + next.entries};
                continue;
            }
        }
        end = (int *)memmove(end, rows, height * sizeof(int)) + height;
        list[count++] = next;
    }
    free(united), free(owner);
    return count;
}

static int64_t panel_size(const Panel *p) {
    return p->width == 1 ? p->height : (int64_t)((p->height + TILE - 1) & -TILE) * p->width;
}

static int cut_panels(Ldl *f, const Supernode *list, int supernodes) {
    if (!(f->panels = new_zeros(supernodes + f->n / (PANEL / 2), sizeof(Panel)))) return 0;
    const int *rows = f->rows;
    int64_t size = TILE;
    for (const Supernode *s = list; s < list + supernodes; rows += s++->height) {
        int pieces = (s->width + PANEL - 1) / PANEL,
            step = ((s->width + pieces - 1) / pieces + TILE - 1) & -TILE;
        for (int k = 0; k < s->width; k += step) {
            Panel *p = &f->panels[f->panel_count++];
            *p = (Panel){s->first + k, s->width - k < step ? s->width - k : step, s->height - k, rows + k,
                         rows + k};
            size += panel_size(p) + (p->width > 1) * TILE;
        }
    }
    f->entries = size;
    if (!(f->storage = pages_allocate(size * sizeof(double)))) return 0;
    int64_t at = 0;
    for (Panel *p = f->panels; p < f->panels + f->panel_count; at += panel_size(p++)) {
        if (p->width > 1) at = (at + TILE - 1) & -TILE;
        p->at = at;
    }
    return 1;
}

/* Lists each panel's updates, and adds their operation counts to `work`. */
static int list_updates(Ldl *f, const int *owner, double *work) {
    int64_t *start = f->update_start = new_zeros(f->panel_count + 1, sizeof(int64_t));
    for (int pass = 0; pass < 2; pass++) { /* count, then fill */
        if (!start || (pass && !(f->updates = new_zeros(start[f->panel_count + 1], sizeof(Update))))) return 0;
        for (int s = 0; s < f->panel_count; s++) {
            const Panel *p = &f->panels[s];
            for (int from = p->width, to = from; from < p->height; from = to) {
                int target = owner[p->rows[from]];
                while (to < p->height && owner[p->rows[to]] == target) to++;
                if (!pass)
                    start[target + 2]++,
                        work[target] += (double)(to - from) * (p->height - from) * (p->width + 8);
                else f->updates[start[target + 1]++] = (Update){s, from, to};
            }
        }
        for (int s = 0; !pass && s < f->panel_count; s++) start[s + 2] += start[s + 1];
    }
    return 1;
}

/* A subtree that is a small share of the work is one task, with its neighbours if they are tiny. */
static int plan_tasks(Ldl *f, const int *owner, double *work) {
    int count = f->panel_count;
    double total = 0, *below = new_zeros(count, sizeof(double)), gathered = 0;
    if (!(f->tasks = new_zeros(count, sizeof(Span))) || !below) return free(below), 0;
    for (int s = 0; s < count; s++) {
        Panel *p = &f->panels[s];
        work[s] += 200 + (double)p->height * p->width * (p->width + 16);
        total += work[s], below[s] += work[s];
        p->parent = p->height > p->width ? owner[p->rows[p->width]] : -1;
        if (p->parent >= 0) below[p->parent] += below[s];
    }
    double share = total > 2e6 ? total / 32 : 2 * total;
    for (int s = 0, open = 0; s < count; s++) {
        if (below[s] > share) {
            open = 0;
            continue;
        }
        if (!open) f->tasks[f->task_count++].from = s, gathered = 0;
        f->tasks[f->task_count - 1].to = s + 1;
        gathered += work[s];
        const Panel *p = &f->panels[s];
        int is_root = p->parent < 0 || below[p->parent] > share;
        open = !is_root || gathered < share / 4;
    }
    f->subtree_count = f->task_count;
    for (int s = 0; s < count; s++)
        if ((f->panels[s].above = below[s] > share)) f->tasks[f->task_count++] = (Span){s, s + 1};
    free(below);
    return 1;
}

/* Subtrees run side by side in the forward solve, so each gets places of its own for the rows above it. */
static int plan_debts(Ldl *f, const int *owner) {
    if (f->subtree_count == f->task_count) return 1;
    size_t total = 0;
    for (const Panel *p = f->panels; p < f->panels + f->panel_count; p++) total += p->above ? 0 : p->height;
    int *place = new_zeros(f->n, sizeof(int)), *sink = f->sinks = new_zeros(total, sizeof(int));
    f->creditors = new_zeros(total, sizeof(int));
    int enough = place && sink && f->creditors;
    for (const Span *task = f->tasks; enough && task < f->tasks + f->subtree_count; task++) {
        int first_place = f->n + f->debts;
        for (Panel *p = f->panels + task->from; p < f->panels + task->to; p++) {
            p->sinks = sink;
            for (const int *row = p->rows; row < p->rows + p->height; row++) {
                int above = f->panels[owner[*row]].above;
                if (above && place[*row] < first_place) {
                    place[*row] = f->n + f->debts;
                    f->creditors[f->debts++] = *row;
                }
                *sink++ = above ? place[*row] : *row;
            }
        }
    }
    free(place);
    return enough;
}

static int list_updates_above(Ldl *f) {
    int count = f->task_count - f->subtree_count;
    if (!(f->above_start = new_zeros(count, sizeof(int64_t)))) return 0;
    for (int pass = 0; pass < 2; pass++) { /* count, then fill */
        if (pass && !(f->above = new_zeros(f->above_start[count], sizeof(Update)))) return 0;
        for (int64_t task = 0, found = 0; task < count; f->above_start[++task] = found) {
            int j = f->tasks[f->subtree_count + task].from;
            for (const Update *u = f->updates + f->update_start[j]; u < f->updates + f->update_start[j + 1];
                 u++) {
                if (!f->panels[u->source].above) continue;
                if (pass) f->above[found] = *u;
                found++;
            }
        }
    }
    return 1;
}

static int link_panels(Ldl *f) {
    int *owner = new_zeros(f->n, sizeof(int));
    double *work = new_zeros(f->panel_count, sizeof(double));
    for (int s = 0; owner && s < f->panel_count; s++)
        for (int k = 0; k < f->panels[s].width; k++) owner[f->panels[s].first + k] = s;
    int enough = owner && work && list_updates(f, owner, work) && plan_tasks(f, owner, work) &&
                 plan_debts(f, owner) && list_updates_above(f);
    free(owner), free(work);
    return enough;
}

static int make_scratch(Ldl *f) {
    f->d = new_zeros(f->n, sizeof(double)), f->inverse = new_zeros(f->n, sizeof(double));
    f->x = new_zeros((size_t)f->n + f->debts, sizeof(double));
    f->terms = new_zeros(f->n, sizeof(double));
    f->finished = new_zeros(f->panel_count, sizeof(atomic_int));
    f->scratch = new_zeros(pool_threads(f->pool), sizeof(Scratch));
    if (!f->d || !f->inverse || !f->terms || !f->x || !f->finished || !f->scratch) return 0;
    for (Scratch *s = f->scratch; s < f->scratch + pool_threads(f->pool); s++) {
        s->place = new_zeros(f->n, sizeof(int)), s->offset = new_zeros(f->n + TILE, sizeof(int));
        s->packed = malloc((PANEL + TILE) * PANEL * sizeof(double));
        if (!s->place || !s->offset || !s->packed) return 0;
    }
    return 1;
}

Ldl *ldl_analyse(int n, const int *start, const int *index, const int *parent, const int *count, Pool *pool,
                 Meter *meter) {
    Ldl *f = new_zeros(0, sizeof(Ldl));
    Supernode *list = new_zeros(n, sizeof(Supernode));
    int enough = f && list;
    if (enough) {
        f->n = n, f->start = start, f->index = index, f->pool = pool, f->meter = meter, f->guard = 1e-15;
        ldl_choose_kernels(f, 512);
        int supernodes = find_supernodes(n, parent, count, list);
        enough = find_rows(f, parent, list, supernodes) && cut_panels(f, list, bundle_siblings(f, list, supernodes)) &&
                 link_panels(f) && make_scratch(f);
    }
    free(list);
    if (!enough) ldl_free(f);
    return enough ? f : NULL;
}

void ldl_free(Ldl *f) {
    if (!f) return;
    for (int t = 0; f->scratch && t < pool_threads(f->pool); t++)
        free(f->scratch[t].place), free(f->scratch[t].offset), free(f->scratch[t].packed);
    free(f->panels), free(f->update_start), free(f->updates), free(f->tasks), free(f->rows);
    pages_free(f->storage);
    free(f->sinks), free(f->creditors), free(f->x), free(f->above), free(f->above_start);
    free(f->d), free(f->inverse), free(f->terms), free(f->finished), free(f->scratch), free(f);
}
