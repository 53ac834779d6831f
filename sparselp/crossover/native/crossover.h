/* From a point of an LP to a basis, by the pushes of Megiddo's crossover.
 *
 * A superbasic is a nonbasic variable off its bounds (primal), or a basic one with a reduced cost (dual). Each push
 * removes one, and a point with none is a vertex. */
#ifndef SPARSELP_CROSSOVER_H
#define SPARSELP_CROSSOVER_H

#include "constants.h"
#include "sparselp/simplex/native/tableau.h"

typedef struct {
    Problem problem; /* in: the columns' x and the logicals' z; out: all of the vertex's, and its statuses */
    int has_duals;
    int rough; /* whether the guess at the optimal face stands, right or wrong */
    Limits limits;
    int pushes;
    int optimal; /* whether the vertex is primal and dual feasible */
    Need need;   /* after TASK_NO_MEMORY */
} Job;

int cross_over(Job *job, Meter *meter); /* returns a TASK_ ending */

/* The superbasics of one kind. */
typedef struct {
    int *item, count;
    double singly, jointly; /* the work that the rest would take either way, as last estimated */
} Queue;

void purify(Simplex *s, int has_duals);

/* Without duals, the objective decides the direction of each primal push. */
void push_primal_superbasics(Simplex *s, int has_duals);
void push_dual_superbasics(Simplex *s, const int *off_face, int count); /* only those columns can block */

/* Each of these returns 0 if the factor refused the pivot, and has been refreshed. */
int push_primal(Simplex *s, int j, int downhill);
int push_dual(Simplex *s, int j);

void push_jointly(Simplex *s, Queue *queue); /* all the way, or until single pushes look cheaper */

#endif
