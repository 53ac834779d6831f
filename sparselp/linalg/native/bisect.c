/* A multilevel bisection: two sides of about equal weight, with a light cut of edges between them. */
#include <limits.h>
#include <string.h>

#include "separator.h"

/* How much lighter the cut gets if v changes sides. */
static int gain_of(Weighted g, const char *side, int v) {
    int gain = 0;
    for (int t = g.start[v]; t < g.start[v + 1]; t++)
        gain += side[g.index[t]] != side[v] ? g.edge_weight[t] : -g.edge_weight[t];
    return gain;
}

static int weight_of_cut(Weighted g, const char *side) {
    int cut = 0;
    for (int v = 0; v < g.n; v++)
        for (int t = g.start[v]; side[v] && t < g.start[v + 1]; t++) cut += side[g.index[t]] ? 0 : g.edge_weight[t];
    return cut;
}

/* Moves the first node of the heap to the other side, and returns it. */
static int cross(Splitter *s, Weighted g, char *side) {
    int v = heap_pop(&s->heap), from = side[v];
    side[v] = !from;
    for (int t = g.start[v]; t < g.start[v + 1]; t++) {
        int u = g.index[t];
        if (side[u] == from) heap_raise(&s->heap, u, s->heap.place[u] < 0 ? gain_of(g, side, u) : 2 * g.edge_weight[t]);
    }
    meter_spend(s->meter, MOVE_WORK + (int64_t)EDGE_WORK * degree_of(g, v));
    return v;
}

/* A Pass for the cut. */
static int lighten_cut(Splitter *s, Weighted g, char *side, int to, Weights *best) {
    int moved = 0, kept = 0, weight = best->of[to], gain = 0, best_gain = 0;
    for (int v = 0; v < g.n; v++)
        if (side[v] != to && is_on_cut(g, side, v)) heap_raise(&s->heap, v, gain_of(g, side, v));
    meter_spend(s->meter, (int64_t)g.start[g.n] + g.n);
    while (s->heap.size && moved - kept < PATIENCE) {
        Keyed next = s->heap.entries[0];
        if ((weight += g.weight[next.node]) > LARGER_HALF * g.total) break;
        s->changes[moved++] = cross(s, g, side);
        if ((gain += next.key) <= best_gain) continue;
        best_gain = gain, kept = moved;
        best->of[to] = weight, best->of[!to] = g.total - weight;
    }
    while (moved > kept) side[s->changes[--moved]] = !to;
    heap_clear(&s->heap);
    return kept > 0;
}

/* Grows side 0 from a random node to half the weight, always by the node that leaves the lightest cut. */
static void grow(Splitter *s, Weighted g, char *side) {
    memset(side, 1, g.n);
    for (int weight = 0, seed = random_below(s, g.n); 2 * (int64_t)weight < g.total;) {
        if (!s->heap.size) {
            while (side[seed] == 0) seed = (seed + 1) % g.n;
            heap_raise(&s->heap, seed, 0);
        }
        weight += g.weight[cross(s, g, side)];
    }
    heap_clear(&s->heap);
}

static int best_of_tries(Splitter *s, Weighted g, int repeat_below, int is_coarsest, char *side);

/* Bisects a coarser graph, and gives each node the side of its coarse node. */
static int bisect_coarser(Splitter *s, Weighted g, int repeat_below, char *side) {
    int *coarse = malloc(g.n * (sizeof(int) + 1)), status = -1;
    if (!coarse) return -1;
    char *coarse_side = (char *)(coarse + g.n);
    Weighted c = coarsen(s, g, 2 + (int)(HEAVIEST * g.total / COARSEST), coarse);
    if (c.start) status = best_of_tries(s, c, repeat_below, c.n <= COARSEST || c.n > STALLED * g.n, coarse_side);
    for (int v = 0; !status && v < g.n; v++) side[v] = coarse_side[coarse[v]];
    free(c.start), free(coarse);
    return status;
}

/* There are several tries at the coarsest level, and at the first with at most `repeat_below` nodes. */
static int best_of_tries(Splitter *s, Weighted g, int repeat_below, int is_coarsest, char *side) {
    int repeats = g.n <= repeat_below, tries = is_coarsest ? SEEDS : repeats ? CYCLES : 1;
    char *trial = malloc(g.n);
    int status = trial ? 0 : -1;
    for (int k = 0, best = INT_MAX; !status && k < tries && best > 0; k++) {
        if (meter_stopped(s->meter)) status = 1;
        else if (is_coarsest) grow(s, g, trial);
        else status = bisect_coarser(s, g, repeats ? 0 : repeat_below, trial);
        if (status) break;
        improve(s, g, trial, lighten_cut);
        int cut = tries > 1 ? weight_of_cut(g, trial) : 0;
        if (cut < best) best = cut, memcpy(side, trial, g.n);
    }
    free(trial);
    return status;
}

int bisect(Splitter *s, Weighted g, char *side) { return best_of_tries(s, g, g.n / CYCLED, g.n <= COARSEST, side); }
