/* Orderings and elimination trees of a symmetric pattern. Functions that return int give 0, or -1 without
 * memory. */
#ifndef SPARSELP_GRAPH_H
#define SPARSELP_GRAPH_H

#include <math.h>

#include "sparselp/core/native/meter.h"

/* The neighbours of node i are index[start[i] .. start[i + 1]): both triangles, no diagonal, no repeats. */
typedef struct {
    int n;
    const int *start, *index;
} Graph;

/* A node of a higher degree would be scanned at most pivots, and would come late anyway, so it is put last. */
static inline double dense_above(Graph graph) {
    enum { DENSE = 100, DENSE_OVER_MEAN = 6 };
    return fmax(DENSE, (double)DENSE_OVER_MEAN * graph.start[graph.n] / (graph.n + 1));
}

typedef struct {
    double scans;               /* of entries of the order's own lists */
    double entries, operations; /* of the factor */
} Limits;

/* A greedy order by the fill that a pivot would cause: order[k] is the kth pivot. Unless `late` is null, the
 * nodes that it marks come after the others.
 *
 * Returns 1, with no order, as soon as it sees that a limit will be passed, or when the meter says to stop. */
int greedy_order_within(Graph graph, const char *late, Limits most, Meter *meter, int *order);

/* The same, with no limit on the entries. */
static inline int greedy_order(Graph graph, const char *late, double scans, double operations, Meter *meter, int *order) {
    return greedy_order_within(graph, late, (Limits){scans, INFINITY, operations}, meter, order);
}

/* Marks the separators of a nested dissection that is so many levels deep. Returns 1 if it was stopped. */
int dissect(Graph graph, int levels, Meter *meter, char *marks);

/* Rearranges order into a postorder of its elimination tree, and gives the parent (-1 at a root) and the
 * number of entries of each column of the factor, diagonal included. */
int count_columns(Graph graph, int *order, int *parent, int *count);

/* The lower triangle of the reordered pattern, by sorted columns with the diagonal. */
int lower_triangle(Graph graph, const int *order, int *start, int *index);

#endif
