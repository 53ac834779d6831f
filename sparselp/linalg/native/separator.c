/* From a bisection to a separator, and the improvement of that. */
#include "separator.h"

#include <limits.h>
#include <string.h>

/* How much lighter the separator gets if v leaves it, and pulls in its neighbours on the side `from`. */
static int gain_of(Weighted g, const char *side, int v, int from) {
    int gain = g.weight[v];
    for (int t = g.start[v]; t < g.start[v + 1]; t++) gain -= side[g.index[t]] == from ? g.weight[g.index[t]] : 0;
    return gain;
}

/* A Pass for the separator. */
static int lighten_separator(Splitter *s, Weighted g, char *side, int to, Weights *best) {
    int from = 1 - to, changed = 0, kept = 0, before = best->of[SEPARATOR];
    int64_t work = g.n;
    Weights now = *best;
    for (int v = 0; v < g.n; v++)
        if (side[v] == SEPARATOR) heap_raise(&s->heap, v, gain_of(g, side, v, from)), work += degree_of(g, v);
    for (int idle = 0; s->heap.size && idle < PATIENCE; idle++) {
        int v = heap_pop(&s->heap);
        if (now.of[to] + g.weight[v] > LARGER_SIDE * g.total) break;
        side[v] = to, now.of[to] += g.weight[v], now.of[SEPARATOR] -= g.weight[v], s->changes[changed++] = v;
        work += MOVE_WORK + degree_of(g, v);
        for (int t = g.start[v]; t < g.start[v + 1]; t++) {
            int u = g.index[t], gain = g.weight[u];
            if (side[u] != from) continue;
            side[u] = SEPARATOR, now.of[from] -= gain, now.of[SEPARATOR] += gain, s->changes[changed++] = u;
            for (int r = g.start[u]; r < g.start[u + 1]; r++) {
                int next = g.index[r];
                if (side[next] == from) gain -= g.weight[next];
                else if (side[next] == SEPARATOR) heap_raise(&s->heap, next, g.weight[u]);
            }
            heap_raise(&s->heap, u, gain);
            work += MOVE_WORK + EDGE_WORK * degree_of(g, u);
        }
        int lighter = best->of[SEPARATOR] - now.of[SEPARATOR];
        if (lighter > 0 || (!lighter && abs(now.of[0] - now.of[1]) < abs(best->of[0] - best->of[1])))
            *best = now, kept = changed, idle = -1;
    }
    while (changed > kept) {
        int v = s->changes[--changed];
        side[v] = side[v] == to ? SEPARATOR : from;
    }
    heap_clear(&s->heap);
    meter_spend(s->meter, work);
    return best->of[SEPARATOR] < before;
}

/* Makes a separator of the cut edges' ends, on the side where they weigh less. */
static void cover_cut(Weighted g, char *side, int *ends) {
    int count = 0, weight[2] = {0};
    for (int v = 0; v < g.n; v++)
        if (is_on_cut(g, side, v)) ends[count++] = v, weight[(int)side[v]] += g.weight[v];
    for (int k = 0; k < count; k++)
        if (side[ends[k]] == (weight[1] < weight[0])) side[ends[k]] = SEPARATOR;
}

int separate(Splitter *s, Weighted g, char *side) {
    char *trial = malloc(g.n);
    int status = trial ? 0 : -1;
    for (int k = 0, best = INT_MAX; !status && k < BISECTIONS && best > 0; k++) {
        if ((status = bisect(s, g, trial))) break;
        cover_cut(g, trial, s->changes);
        int weight = improve(s, g, trial, lighten_separator).of[SEPARATOR];
        if (weight < best) best = weight, memcpy(side, trial, g.n);
    }
    free(trial);
    return status;
}
