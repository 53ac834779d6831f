/* The elimination tree and the column counts of a factor, in time nearly linear in the matrix's size. */
#include <stdlib.h>
#include <string.h>

#include "arrays.h"
#include "graph.h"

static void invert(int n, const int *order, int *place) {
    for (int k = 0; k < n; k++) place[order[k]] = k;
}

/* Liu's algorithm: row k of the matrix hangs the subtrees of its entries under k. */
static void grow_tree(Graph g, const int *order, const int *place, int *parent, int *ancestor) {
    for (int k = 0; k < g.n; k++) {
        parent[k] = ancestor[k] = -1;
        for (int t = g.start[order[k]]; t < g.start[order[k] + 1]; t++)
            for (int j = place[g.index[t]], above; j >= 0 && j < k; j = above) {
                above = ancestor[j], ancestor[j] = k;
                if (above < 0) parent[j] = k;
            }
    }
}

/* rank[j]: the place of j in a postorder that keeps siblings in their order. */
static void postorder(int n, const int *parent, int *rank, int *size) {
    for (int j = 0; j < n; j++) size[j] = 1;
    for (int j = 0; j < n; j++)
        if (parent[j] >= 0) size[parent[j]] += size[j];
    for (int j = n - 1, roots = n; j >= 0; j--) {
        int *end = parent[j] < 0 ? &roots : &size[parent[j]]; /* the end of the room left under the parent */
        rank[j] = *end - 1;
        *end -= size[j];
        size[j] = rank[j];
    }
}

static int find(int *set, int j) {
    while (set[j] != j) j = set[j] = set[set[j]];
    return j;
}

int count_columns(Graph g, int *order, int *parent, int *count) {
    int n = g.n, *work = new_array(3 * (size_t)n, sizeof(int));
    if (!work) return -1;
    int *place = work, *a = work + n, *b = work + 2 * (size_t)n;
    invert(n, order, place);
    grow_tree(g, order, place, count, a);
    postorder(n, count, a, b);
    for (int j = 0; j < n; j++) b[a[j]] = order[j], parent[a[j]] = count[j] < 0 ? -1 : a[count[j]];
    memcpy(order, b, n * sizeof(int));
    invert(n, order, place);

    /* Row i of the factor is the union of the paths from its entries up to i (Gilbert, Ng and Peyton). Put +1
     * on each entry, −1 where it joins the path of the one before, and −1 above i: subtree sums count rows.
     */
    int *set = a, *latest = b;
    for (int j = 0; j < n; j++) set[j] = j, latest[j] = -1, count[j] = 0;
    for (int j = 0; j < n; j++) {
        if (latest[j] < 0) count[j]++;
        for (int t = g.start[order[j]]; t < g.start[order[j] + 1]; t++) {
            int i = place[g.index[t]];
            if (i < j) continue;
            count[j]++;
            if (latest[i] >= 0) count[find(set, latest[i])]--;
            latest[i] = j;
        }
        if (parent[j] >= 0) count[parent[j]] += count[j] - 1, set[j] = parent[j];
    }
    free(work);
    return 0;
}

int lower_triangle(Graph g, const int *order, int *start, int *index) {
    int n = g.n, *place = new_array(2 * (size_t)n, sizeof(int)), *fill = place + n;
    if (!place) return -1;
    invert(n, order, place);
    start[0] = 0;
    for (int j = 0; j < n; j++) {
        int below = 1;
        for (int t = g.start[order[j]]; t < g.start[order[j] + 1]; t++) below += place[g.index[t]] > j;
        fill[j] = start[j], start[j + 1] = start[j] + below;
    }
    for (int i = 0; i < n; i++) {
        index[fill[i]++] = i;
        for (int t = g.start[order[i]]; t < g.start[order[i] + 1]; t++)
            if (place[g.index[t]] < i) index[fill[place[g.index[t]]]++] = i;
    }
    free(place);
    return 0;
}
