/* One level of coarsening: a matching, and the graph that is left when its pairs are contracted. */
#include <string.h>

#include "separator.h"

enum { SHUFFLE = 512 }; /* nodes are shuffled within runs of this length, which stay in the cache */
enum { DEGREES = 256 }; /* larger degrees count as equal */

static int capped_degree(Weighted g, int v) {
    int degree = degree_of(g, v);
    return degree < DEGREES ? degree : DEGREES - 1;
}

/* Nodes with few neighbours come first, since they have the least choice. */
static void visiting_order(Splitter *s, Weighted g, int *shuffled, int *order) {
    int first[DEGREES + 1] = {0};
    for (int v = 0; v < g.n; v++) {
        int other = v - random_below(s, v % SHUFFLE + 1);
        shuffled[v] = v;
        shuffled[v] = shuffled[other], shuffled[other] = v;
        first[capped_degree(g, v) + 1]++;
    }
    for (int degree = 0; degree < DEGREES; degree++) first[degree + 1] += first[degree];
    for (int k = 0; k < g.n; k++) order[first[capped_degree(g, shuffled[k])]++] = shuffled[k];
}

/* Pairs v with the node that waits, or else lets it wait. */
static void pair_with_waiting(Weighted g, int v, int heaviest, int *waiting, int *mate) {
    if (*waiting < 0 || g.weight[v] + g.weight[*waiting] > heaviest) *waiting = v;
    else mate[v] = *waiting, mate[*waiting] = v, *waiting = -1;
}

static void match(Weighted g, const int *order, int heaviest, int *mate) {
    int unmatched = 0, isolated = -1;
    memset(mate, -1, g.n * sizeof(int));
    for (int k = 0; k < g.n; k++) {
        int v = order[k], best = -1, best_weight = 0, room = heaviest - g.weight[v];
        if (mate[v] >= 0) continue;
        for (int t = g.start[v]; t < g.start[v + 1]; t++) {
            int u = g.index[t];
            if (g.edge_weight[t] > best_weight && mate[u] < 0 && g.weight[u] <= room)
                best = u, best_weight = g.edge_weight[t];
        }
        if (best >= 0) mate[v] = best, mate[best] = v;
        else if (!degree_of(g, v)) pair_with_waiting(g, v, heaviest, &isolated, mate);
        else unmatched++;
    }
    if (unmatched <= UNMATCHED * g.n) return;
    for (int k = 0; k < g.n; k++) /* the leaves of a star have no edge to contract */
        for (int t = g.start[order[k]], waiting = -1; t < g.start[order[k] + 1]; t++)
            if (mate[g.index[t]] < 0) pair_with_waiting(g, g.index[t], heaviest, &waiting, mate);
}

/* `place` is where each coarse node last joined a list. */
static void contract(Weighted g, const int *mate, const int *coarse, int *place, Weighted c) {
    int used = 0;
    memset(place, -1, c.n * sizeof(int));
    for (int v = 0; v < g.n; v++) {
        if (mate[v] >= 0 && mate[v] < v) continue;
        int own = coarse[v], first = c.start[own] = used;
        c.weight[own] = 0;
        for (int member = v; member >= 0; member = member == v ? mate[v] : -1) {
            c.weight[own] += g.weight[member];
            for (int t = g.start[member], end = g.start[member + 1]; t < end; t++) {
                int u = coarse[g.index[t]];
                if (u == own) continue;
                if (place[u] >= first) c.edge_weight[place[u]] += g.edge_weight[t];
                else c.index[used] = u, c.edge_weight[used] = g.edge_weight[t], place[u] = used++;
            }
        }
    }
    c.start[c.n] = used;
}

Weighted coarsen(Splitter *s, Weighted g, int heaviest, int *coarse) {
    int *order = s->changes, *mate = s->changes + g.n, count = 0;
    meter_spend(s->meter, (int64_t)EDGE_WORK * g.start[g.n] + (int64_t)NODE_WORK * g.n);
    visiting_order(s, g, mate, order);
    match(g, order, heaviest, mate);
    for (int v = 0; v < g.n; v++) coarse[v] = mate[v] >= 0 && mate[v] < v ? coarse[mate[v]] : count++;
    Weighted c = weighted_new(count, g.start[g.n], g.total);
    if (c.start) contract(g, mate, coarse, order, c);
    return c;
}
