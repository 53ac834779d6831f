/* Nested dissection (George): split the graph by a separator, and then each side likewise. */
#include "separator.h"

/* The graph of the nodes on one side. `place` gets the number there of each, and `own` their original names. */
static Weighted part_of(Weighted g, const char *side, int which, const int *names, int *place, int *own) {
    int n = 0, edges = 0;
    for (int v = 0; v < g.n; v++)
        if (side[v] == which) own[n] = names[v], place[v] = n++, edges += g.start[v + 1] - g.start[v];
    Weighted part = weighted_new(n, edges, n);
    if (!part.start) return part;
    edges = 0;
    for (int v = 0; v < g.n; v++) {
        if (side[v] != which) continue;
        part.start[place[v]] = edges, part.weight[place[v]] = 1;
        for (int t = g.start[v]; t < g.start[v + 1]; t++)
            if (side[g.index[t]] == which) part.index[edges] = place[g.index[t]], part.edge_weight[edges++] = 1;
    }
    part.start[n] = edges;
    return part;
}

static int split(Splitter *s, Weighted g, const int *names, int levels, char *marks) {
    if (!levels || g.n <= COARSEST || !g.start[g.n]) return 0;
    int *own = malloc(g.n * (sizeof(int) + 1));
    if (!own) return -1;
    char *side = (char *)(own + g.n);
    int status = separate(s, g, side);
    for (int v = 0; !status && v < g.n; v++)
        if (side[v] == SEPARATOR) marks[names[v]] = 1;
    for (int which = 0; which < 2 && !status; which++) {
        Weighted part = part_of(g, side, which, names, s->changes, own);
        meter_spend(s->meter, (int64_t)g.start[g.n] + g.n);
        status = part.start ? split(s, part, own, levels - 1, marks) : -1;
        free(part.start);
    }
    free(own);
    return status;
}

int dissect(Graph graph, int levels, Meter *meter, char *marks) {
    size_t n = graph.n, ones = n > (size_t)graph.start[n] ? n : (size_t)graph.start[n];
    int *work = malloc((4 * n + ones + 1) * sizeof(int)), status = -1;
    Keyed *heap = malloc((n + 1) * sizeof(Keyed));
    if (work && heap) {
        int *names = work + 3 * n, *one = work + 4 * n;
        Splitter s = {.meter = meter, .random = 1, .heap = {heap, 0, work}, .changes = work + n};
        for (int v = 0; v < graph.n; v++) s.heap.place[v] = -1, names[v] = v, marks[v] = 0;
        for (size_t t = 0; t < ones; t++) one[t] = 1;
        Weighted g = {graph.n, graph.n, (int *)graph.start, (int *)graph.index, one, one};
        status = split(&s, g, names, levels, marks);
    }
    free(work), free(heap);
    return status;
}
