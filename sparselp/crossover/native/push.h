/* The parts of a single push, for which `column` or `row` must hold its line of the tableau. */
#ifndef SPARSELP_CROSSOVER_PUSH_H
#define SPARSELP_CROSSOVER_PUSH_H

#include "tableau.h"

#define GOOD_PIVOT 1e-3 /* for a smaller one, the opposite direction is tried too */

/* A small pivot spoils the basis, and a long step the digits of the point. Below 1, a move does neither. */
static inline double harm(Move move) {
    double by_step = fabs(move.step) / FAR, by_pivot = move.blocker < 0 ? 0 : GOOD_PIVOT / fabs(move.pivot);
    return by_step > by_pivot ? by_step : by_pivot;
}

/* How far a superbasic of the given kind has to go; 0 for any other variable. */
static inline double distance(const Crossover *s, int j, int dual) {
    return is_basic(s, j) != dual ? 0 : fabs(dual ? s->z[j] : s->x[j] - resting_place(s, j));
}

Move choose_primal_move(Crossover *s, int j, double *target); /* where xⱼ ends if nothing blocks it */
Move choose_dual_move(Crossover *s, int j);

/* These move the point, and leave the basis to the caller. */
void move_primal(Crossover *s, int j, Move move, double target);
void move_dual(Crossover *s, int j, Move move);

void release_dependent_rows(Crossover *s); /* all their dual pushes at once */

#endif
