/* Approximate minimum fill (Rothberg and Eisenstat), with the degrees of Amestoy, Davis and Duff.
 *
 * The quotient graph has variables, which are still to be ordered, and elements, the cliques left by
 * pivots. A variable's list holds its elements, then its variables, and never grows. An element's list
 * holds its variables, in an arena. Variables with equal lists merge and are ordered together. */
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "arrays.h"
#include "graph.h"

enum { LIST_COST = 20 }; /* of reaching a list, in entries scanned */

typedef struct {
    int64_t at; /* where the list starts */
    int64_t
        outside; /* element: stamp + the weight of its variables outside the new element; 0 once absorbed */
    int length, elements;
    int weight; /* variable: how many nodes it stands for, negated inside the new element; else 0 */
    int degree; /* variable: a bound on its external degree; element: the weight of its variables */
} Node;

typedef struct {
    int n, left, lowest; /* left: the weight still to order; lowest: no bucket below it is used */
    const char *late;
    Node *node;
    int *lists, *arena;
    int64_t used, room, stamp, work; /* work: the entries of variables' lists that have been scanned */
    int64_t degrees;                 /* summed over the nodes of the variables that have a score */
    int *head, *next, *previous, *bucket; /* variables by score */
    int *follower, *last;                 /* the chain of nodes that are ordered with a variable */
    int *hash_head, *hash, *seen, seen_stamp;
} Quotient;

static void enter(Quotient *q, int i, int score) {
    if (q->late && q->late[i]) score += q->n + 1;
    q->bucket[i] = score, q->previous[i] = -1, q->next[i] = q->head[score];
    if (q->head[score] >= 0) q->previous[q->head[score]] = i;
    q->head[score] = i;
    q->degrees += (int64_t)q->node[i].weight * q->node[i].degree;
    if (score < q->lowest) q->lowest = score;
}

static void leave(Quotient *q, int i) {
    q->degrees -= (int64_t)abs(q->node[i].weight) * q->node[i].degree;
    if (q->next[i] >= 0) q->previous[q->next[i]] = q->previous[i];
    if (q->previous[i] >= 0) q->next[q->previous[i]] = q->next[i];
    else q->head[q->bucket[i]] = q->next[i];
}

static void follow(Quotient *q, int leader, int i) {
    q->follower[q->last[leader]] = i;
    q->last[leader] = q->last[i];
    q->node[i].weight = 0;
}

static void gather(Quotient *q, const int *variables, int count, Node *element) {
    for (int k = 0; k < count; k++) {
        int i = variables[k], weight = q->node[i].weight;
        if (weight <= 0) continue;
        q->node[i].weight = -weight;
        element->degree += weight;
        q->arena[q->used++] = i;
        leave(q, i);
    }
}

/* Turns the pivot into an element: the union of its variables and of its elements, which it absorbs. */
static void form_element(Quotient *q, int pivot) {
    Node *p = &q->node[pivot];
    const int *list = q->lists + p->at;
    q->left -= p->weight;
    p->at = q->used, p->weight = 0, p->degree = 0;
    for (int k = 0; k < p->elements; k++) {
        Node *e = &q->node[list[k]];
        if (e->outside) gather(q, q->arena + e->at, e->length, p);
        e->outside = 0;
    }
    gather(q, list + p->elements, p->length - p->elements, p);
    p->length = (int)(q->used - p->at);
}

/* |e \ p| for every element e that meets the new element p. */
static void measure_outside(Quotient *q, const Node *p) {
    for (int k = 0; k < p->length; k++) {
        const Node *v = &q->node[q->arena[p->at + k]];
        const int *list = q->lists + v->at;
        for (int t = 0; t < v->elements; t++) {
            Node *e = &q->node[list[t]];
            if (e->outside >= q->stamp) e->outside += v->weight;
            else if (e->outside) e->outside = q->stamp + e->degree + v->weight;
        }
    }
}

/* Prunes the list of variable i, bounds its degree outside the new element, and hashes it. */
static void update_variable(Quotient *q, int i, int pivot) {
    Node *v = &q->node[i];
    int *list = q->lists + v->at, kept = 0;
    int64_t degree = 0;
    unsigned hash = 0;
    q->work += v->length + LIST_COST;
    for (int t = 0; t < v->elements; t++) {
        Node *e = &q->node[list[t]];
        if (e->outside > q->stamp) degree += e->outside - q->stamp, hash += list[t], list[kept++] = list[t];
        else e->outside = 0; /* it lies within the new element */
    }
    int elements = kept;
    for (int t = v->elements; t < v->length; t++) {
        int weight = q->node[list[t]].weight;
        if (weight > 0) degree += weight, hash += list[t], list[kept++] = list[t];
    }
    if (!kept) { /* it touches nothing else, so it goes with the pivot */
        q->node[pivot].degree += v->weight, q->left += v->weight;
        follow(q, pivot, i);
        return;
    }
    if (degree < v->degree) v->degree = (int)degree;
    list[kept] = list[elements], list[elements] = pivot; /* the pivot, or an element of it, has left a gap */
    v->elements = elements + 1, v->length = kept + 1;
    q->hash[i] = hash % q->n;
    q->next[i] = q->hash_head[q->hash[i]], q->hash_head[q->hash[i]] = i;
}

/* Merges the variables of one hash chain that have equal lists. */
static void merge_twins(Quotient *q, int first) {
    for (int i = first; i >= 0 && q->next[i] >= 0; i = q->next[i]) {
        Node *v = &q->node[i];
        if (!v->weight) continue;
        int marked = 0;
        for (int j = q->next[i]; j >= 0; j = q->next[j]) {
            const Node *u = &q->node[j];
            if (!u->weight || u->length != v->length || u->elements != v->elements) continue;
            if (!marked++) {
                q->seen_stamp++;
                for (int t = 0; t < v->length; t++) q->seen[q->lists[v->at + t]] = q->seen_stamp;
            }
            int t = 0;
            while (t < u->length && q->seen[q->lists[u->at + t]] == q->seen_stamp) t++;
            if (t == u->length) v->weight += u->weight, follow(q, i, j);
        }
    }
}

static void rescore(Quotient *q, Node *p) {
    int *members = q->arena + p->at, kept = 0;
    for (int k = 0; k < p->length; k++) {
        Node *v = &q->node[members[k]];
        if (!v->weight) continue;
        v->weight = -v->weight;
        int clique = p->degree - v->weight, most = q->left - v->weight;
        v->degree = v->degree + clique < most ? v->degree + clique : most;
        /* Twice the fill is d² − c², as the new element is a clique already; its root is at most n. */
        double fill = (double)v->degree * v->degree - (double)clique * clique;
        if (v->weight > 1) fill /= sqrt(v->weight);
        enter(q, members[k], (int)sqrt(fill));
        members[kept++] = members[k];
    }
    p->length = kept, q->used = p->at + kept;
}

static int eliminate(Quotient *q, int pivot) {
    if (q->used + q->n > q->room) {
        int *larger = realloc(q->arena, (q->room *= 2) * sizeof(int));
        if (!larger) return -1;
        q->arena = larger;
    }
    Node *p = &q->node[pivot];
    leave(q, pivot);
    form_element(q, pivot);
    q->stamp += q->n + 1;
    measure_outside(q, p);
    const int *members = q->arena + p->at;
    for (int k = 0; k < p->length; k++) update_variable(q, members[k], pivot);
    for (int k = 0; k < p->length; k++) {
        if (!q->node[members[k]].weight) continue;
        int *chain = &q->hash_head[q->hash[members[k]]];
        merge_twins(q, *chain);
        *chain = -1;
    }
    rescore(q, p);
    p->outside = 1;
    return 0;
}

/* Whether a factor with so many entries and operations so far will pass a limit. Each edge that is left becomes an
 * entry, and the operations are fewest if the columns share them equally. A degree may count an edge twice. */
static int is_hopeless(const Quotient *q, double entries, double operations, Limits most) {
    double edges = q->degrees / 4.0;
    return q->work > most.scans || entries + edges > most.entries ||
           operations + edges * edges / q->left > most.operations;
}

int greedy_order_within(Graph graph, const char *late, Limits most, Meter *meter, int *order) {
    int n = graph.n, placed = 0, end = n;
    double dense = dense_above(graph), entries = 0, operations = 0;
    size_t size = (size_t)n + 1;
    Quotient q = {.n = n, .late = late, .room = 4 * (int64_t)size, .stamp = 1};
    int *work = new_array((9 + !!late) * size, sizeof(int));
    q.node = new_array(n, sizeof(Node));
    q.lists = new_array(graph.start[n], sizeof(int));
    q.arena = malloc(q.room * sizeof(int));
    int status = work && q.node && q.lists && q.arena ? 0 : -1;
    if (!status) {
        memset(work, -1, (9 + !!late) * size * sizeof(int));
        int **arrays[] = {&q.next,      &q.previous, &q.bucket, &q.follower, &q.last,
                          &q.hash_head, &q.hash,     &q.seen,   &q.head}; /* the last may be twice as long */
        for (int k = 0; k < 9; k++) *arrays[k] = work + k * size;
        memcpy(q.lists, graph.index, graph.start[n] * sizeof(int));
        for (int i = 0; i < n; i++) {
            int length = graph.start[i + 1] - graph.start[i];
            q.node[i] = (Node){graph.start[i], 1, length, 0, length <= dense, length};
            q.last[i] = i;
            if (length > dense) order[--end] = i;
        }
        for (int i = 0; i < n; i++) {
            if (!q.node[i].weight) continue;
            if (end < n)
                for (int t = graph.start[i]; t < graph.start[i + 1]; t++)
                    q.node[i].degree -= !q.node[graph.index[t]].weight;
            enter(&q, i, q.node[i].degree);
        }
        q.left = end;
    }
    while (!status && placed < end) {
        while (q.head[q.lowest] < 0) q.lowest++;
        int pivot = q.head[q.lowest];
        int64_t before = q.work;
        status = is_hopeless(&q, entries, operations, most) ? 1 : eliminate(&q, pivot);
        if (meter_spend(meter, q.work - before + LIST_COST) && !status) status = 1;
        double below = q.node[pivot].degree;
        for (int i = pivot; i >= 0; i = q.follower[i]) order[placed++] = i, entries += below, operations += below * below;
    }
    free(work), free(q.node), free(q.lists), free(q.arena);
    return status;
}
