/* Small vertex separators of a graph, by the multilevel scheme of Hendrickson and Rothberg, and of Karypis and
 * Kumar: contract a matching until the graph is tiny, bisect that, and improve the cut at each finer level.
 * The ends of the last cut become the separator, which is improved in its turn.
 *
 * METIS does this too, but its entries take over SIGTERM and SIGABRT, reseed rand(), and cannot be stopped. */
#ifndef SPARSELP_SEPARATOR_H
#define SPARSELP_SEPARATOR_H

#include <stdint.h>
#include <stdlib.h>

#include "graph.h"
#include "heap.h"

/* With these values, the factors of the public LPs take as much work as in METIS's orders (1% more on the
 * mean of eleven), and the search takes as long. Values near them do no better. */
enum { COARSEST = 100 };          /* nodes */
enum { SEEDS = 6 };               /* from which a bisection of the coarsest graph is grown */
enum { CYCLES = 4, CYCLED = 30 }; /* so many tries begin where 1/CYCLED of the nodes are left */
enum { BISECTIONS = 2 };          /* of the whole graph, for one separator */
enum { MOST_PASSES = 20 };
enum { PATIENCE = 300 }; /* moves that find nothing better, after which a pass ends */
#define LARGER_HALF 0.55 /* the most of the weight on one side of a cut */
#define LARGER_SIDE 0.62 /* and of a separator */
#define HEAVIEST 1.5     /* a coarse node, over the mean at the coarsest level */
#define STALLED 0.9      /* coarsening ends at a level that keeps this share of the nodes */
#define UNMATCHED 0.25   /* beyond this share, nodes that have a common neighbour pair up too */

enum { EDGE_WORK = 3, NODE_WORK = 12, MOVE_WORK = 25 };

enum { SEPARATOR = 2 }; /* the side of a node, besides 0 and 1 */

/* A node's weight is the number of original nodes that it stands for, and likewise an edge's. */
typedef struct {
    int n, total; /* the second is the weight of all nodes */
    int *start, *index, *edge_weight, *weight;
} Weighted;

typedef struct {
    int of[3]; /* each side */
} Weights;

/* The workspace for a graph of some size, and for all smaller ones. */
typedef struct {
    Meter *meter;
    uint64_t random;
    int switch_at, by_edges;
    Heap heap;
    int *changes; /* room for two for each node */
} Splitter;

static inline int random_below(Splitter *s, int bound) {
    s->random = s->random * 6364136223846793005u + 1442695040888963407u; /* Knuth's generator */
    return (int)((s->random >> 32) * (uint64_t)bound >> 32);
}

static inline int degree_of(Weighted g, int v) { return g.start[v + 1] - g.start[v]; }

static inline int is_on_cut(Weighted g, const char *side, int v) {
    for (int t = g.start[v]; t < g.start[v + 1]; t++)
        if (side[g.index[t]] != side[v]) return 1;
    return 0;
}

/* A pass after Fiduccia and Mattheyses moves nodes to the side `to`, best first, and takes back the moves that
 * follow the best split on the way. It returns whether that is better than the first. */
typedef int (*Pass)(Splitter *s, Weighted g, char *side, int to, Weights *weights);

/* Passes towards each side in turn, until both fail. */
static inline Weights improve(Splitter *s, Weighted g, char *side, Pass pass) {
    Weights w = {0};
    for (int v = 0; v < g.n; v++) w.of[(int)side[v]] += g.weight[v];
    int to = w.of[1] < w.of[0];
    for (int k = 0, failures = 0; k < MOST_PASSES && failures < 2 && !meter_stopped(s->meter); k++, to = !to)
        failures = pass(s, g, side, to, &w) ? 0 : failures + 1;
    return w;
}

/* One block holds the arrays, so free(start) releases them. `start` is null without memory. */
static inline Weighted weighted_new(int n, int edges, int total) {
    int *at = malloc((2 * (size_t)n + 1 + 2 * (size_t)edges) * sizeof(int));
    if (!at) return (Weighted){0};
    return (Weighted){n, total, at, at + 2 * (size_t)n + 1, at + 2 * (size_t)n + 1 + edges, at + n + 1};
}

/* Contracts a matching of heavy edges into nodes of at most `heaviest`; node v becomes coarse[v]. */
Weighted coarsen(Splitter *s, Weighted g, int heaviest, int *coarse);

/* These give each node its side. They return 0, or 1 if they were stopped, or −1 without memory. */
int bisect(Splitter *s, Weighted g, char *side);
int separate(Splitter *s, Weighted g, char *side);

#endif
