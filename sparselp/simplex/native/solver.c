#include "solver.h"

void solver_create(Solver *solver, Problem problem, int allow_phase_one, Meter *meter) {
    *solver = (Solver){.problem = problem, .allow_phase_one = allow_phase_one};
    task_begin(&solver->task, meter);
}

void solver_destroy(Solver *solver) {
    task_end(&solver->task);
}

static Stage begin(Solver *solver) {
    Simplex *s = &solver->s;
    simplex_create(s, &solver->task, solver->problem);
    load_basis(s);
    for (int j = 0; j < s->total; j++) {
        double bound = s->problem.status[j] == AT_UPPER ? s->upper[j] : s->lower[j];
        s->x[j] = isinf(bound) ? 0 : bound;
    }
    dual_create(&solver->dual, s, FEASIBILITY_TOLERANCE, FEASIBILITY_TOLERANCE);
    dual_start_perturbed(&solver->dual, solver->allow_phase_one);
    return DUAL_METHOD;
}

static Stage iterate_dual(Solver *solver) {
    Dual *d = &solver->dual;
    Step step = dual_iterate(d);
    if (step != STEP_OPTIMAL && step != STEP_RAY)
        return d->refusals > MOST_REFUSALS ? GIVEN_UP : DUAL_METHOD;
    if (solver->confirmed != solver->s.pivots) { /* neither end is believed until x and z are solved afresh */
        solver->confirmed = solver->s.pivots;
        dual_refresh(d);
        return DUAL_METHOD;
    }
    if (step == STEP_RAY) /* the LP seems infeasible */
        return GIVEN_UP;
    if (d->phase == 1)
        return dual_start_phase_two(d) ? DUAL_METHOD : GIVEN_UP;
    dual_destroy(d);
    cleanup_begin(&solver->cleanup, &solver->s, PERTURBED_EFFORT);
    return CLEANING_UP;
}

static Stage iterate_cleanup(Solver *solver) {
    if (cleanup_iterate(&solver->cleanup))
        return CLEANING_UP;
    store_basis(&solver->s);
    return is_optimal(&solver->s) ? OPTIMAL : GIVEN_UP;
}

static void advance(Solver *solver, int64_t work) {
    if (solver->stage == NOT_BEGUN)
        solver->stage = begin(solver);
    for (int64_t began = solver->task.work; solver->stage < OPTIMAL && solver->task.work - began < work;)
        solver->stage = solver->stage == DUAL_METHOD ? iterate_dual(solver) : iterate_cleanup(solver);
}

int solver_advance(Solver *solver, int64_t work) {
    if (setjmp(solver->task.escape)) {
        solver->stage = GIVEN_UP;
        return solver->task.ending;
    }
    advance(solver, work);
    return TASK_DONE;
}

int solver_violations(const Solver *solver) {
    return solver->stage == DUAL_METHOD ? dual_violations(&solver->dual) : 0;
}
