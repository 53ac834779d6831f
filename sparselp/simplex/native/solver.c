#include "solver.h"

#include <string.h>

void solver_create(Solver *solver, Problem problem, double *ray) {
    *solver = (Solver){.problem = problem, .ray = ray};
    task_begin(&solver->task, NULL);
}

void solver_destroy(Solver *solver) {
    task_end(&solver->task);
}

/* Free what the stage holds, and give the state the problem's own costs and bounds again. */
static void leave_stage(Solver *solver) {
    if (solver->stage == DUAL_RUN) {
        task_free(solver->weight);
        solver->weight = solver->dual.weight, solver->dual.weight = NULL;
        dual_destroy(&solver->dual);
    } else if (solver->stage == PRIMAL_RUN)
        primal_destroy(&solver->primal);
    else if (solver->stage == CLEANING_UP)
        cleanup_abandon(&solver->cleanup);
}

static void load(Solver *solver, double primal_tolerance) {
    Simplex *s = &solver->s;
    if (!s->task)
        simplex_create(s, &solver->task, solver->problem);
    leave_stage(solver);
    solver->stage = LOADED, solver->runs = solver->has_ray = s->pivots = 0;
    s->primal_tolerance = primal_tolerance, s->harris_tolerance = HARRIS_TOLERANCE;
    solver->intact = load_basis(s);
    for (int j = 0; j < s->total; j++) {
        double bound = s->problem.status[j] == AT_UPPER ? s->upper[j] : s->lower[j];
        s->x[j] = isinf(bound) ? 0 : bound;
    }
    compute_basic_solution(s);
}

static Stage end(Solver *solver, Stage stage) {
    store_basis(&solver->s);
    return stage;
}

/* From a basic solution: start the method that has errors to remove, or the clean-up if they are slight. */
static Stage begin_run(Solver *solver) {
    Simplex *s = &solver->s;
    double violation = primal_infeasibility(s), wrong = dual_infeasibility(s);
    int first = solver->runs++ == 0, feasible = violation <= s->primal_tolerance;
    double slight = first ? FEASIBILITY_TOLERANCE : SLIGHT_ERROR;
    if (solver->has_ray && feasible)
        return end(solver, UNBOUNDED);
    if (((feasible || (!first && violation <= slight)) && wrong <= slight) || solver->runs > MOST_RUNS) {
        cleanup_begin_solved(&solver->cleanup, s, PERTURBED_EFFORT);
        return CLEANING_UP;
    }
    s->stalls = 0, solver->confirmed = s->pivots;
    if (first ? solver->strategy.primal : feasible) {
        primal_create(&solver->primal, s, FEASIBILITY_TOLERANCE / 2);
        if (!feasible)
            primal_refresh(&solver->primal, s->primal_tolerance);
        return PRIMAL_RUN;
    }
    int perturbed = first && solver->strategy.perturbed, phase_one = first && solver->strategy.phase_one;
    dual_create(&solver->dual, s, s->primal_tolerance, perturbed ? FEASIBILITY_TOLERANCE : HARRIS_TOLERANCE);
    if (solver->weight) /* only estimates after a change of basis, but they save a tenth of the work in re-solves */
        memcpy(solver->dual.weight, solver->weight, s->total * sizeof(double));
    (perturbed ? dual_start_perturbed : dual_start)(&solver->dual, phase_one);
    return DUAL_RUN;
}

static Stage end_run(Solver *solver, Stage ending) {
    leave_stage(solver);
    compute_basic_solution(&solver->s);
    return ending == OPTIMAL ? begin_run(solver) : end(solver, ending);
}

/* The duals y of a sum of violations that cannot fall are Farkas weights. `signs` is that sum's gradient. */
static void find_farkas_weights(Solver *solver, const double *signs) {
    Simplex *s = &solver->s;
    s->cost = signs;
    solve_for_z(s, 2);
    for (int j = s->n; j < s->total; j++) {
        double y = s->z[j] - signs[j];
        solver->ray[j] = fabs(y) > DROP_TOLERANCE ? y : 0;
    }
}

/* The edge along which nonbasic xⱼ moves. */
static void find_edge(Solver *solver, int j) {
    Simplex *s = &solver->s;
    s->x = memset(solver->ray, 0, s->total * sizeof(double));
    s->x[j] = s->z[j] < 0 ? 1 : -1;
    solve_for_x(s, 2);
    s->x = s->problem.x;
    solver->has_ray = 1;
}

/* No verdict is believed until x and z have been solved afresh. Returns whether they have, and expects it if not. */
static int is_confirmed(Solver *solver) {
    int before = solver->confirmed;
    solver->confirmed = solver->s.pivots;
    return before == solver->s.pivots;
}

static int has_stalled(Simplex *s, int limit) {
    int stalled = s->stalls >= limit;
    s->stalls = stalled ? 0 : s->stalls;
    return stalled;
}

static Stage iterate_dual(Solver *solver) {
    Simplex *s = &solver->s;
    Dual *d = &solver->dual;
    if (has_stalled(s, solver->strategy.bounding ? LONG_STALL : STALL))
        dual_break_ties(d);
    Step step = dual_iterate(d);
    if (step != STEP_OPTIMAL && step != STEP_RAY)
        return d->refusals > MOST_REFUSALS ? end_run(solver, GIVEN_UP) : DUAL_RUN;
    if (step == STEP_OPTIMAL && d->phase == 2)
        return end_run(solver, OPTIMAL);
    if (!is_confirmed(solver)) {
        dual_refresh(d);
    } else if (d->phase == 1) {
        dual_start_phase_two(d);
    } else {
        memset(d->cost, 0, s->total * sizeof(double));
        d->cost[d->leaving] = s->x[d->leaving] > s->upper[d->leaving] ? 1 : -1;
        find_farkas_weights(solver, d->cost);
        return end_run(solver, INFEASIBLE);
    }
    return DUAL_RUN;
}

static Stage iterate_primal(Solver *solver) {
    Simplex *s = &solver->s;
    Primal *primal = &solver->primal;
    if (has_stalled(s, STALL))
        primal_break_ties(primal);
    Step step = primal_iterate_in_phases(primal);
    if (step != STEP_OPTIMAL && step != STEP_RAY)
        return primal->refusals > MOST_REFUSALS ? end_run(solver, GIVEN_UP) : PRIMAL_RUN;
    if (step == STEP_OPTIMAL && !primal->violated)
        return end_run(solver, OPTIMAL);
    if (!is_confirmed(solver)) {
        primal_refresh(primal, fmax(SLIGHT_ERROR, s->primal_tolerance));
        return PRIMAL_RUN;
    }
    if (step == STEP_RAY) {
        find_edge(solver, primal->entering);
        return end_run(solver, OPTIMAL); /* the point may yet have to be made feasible for the true bounds */
    }
    find_farkas_weights(solver, primal->cost);
    return end_run(solver, INFEASIBLE);
}

static Stage iterate(Solver *solver) {
    switch (solver->stage) {
    case LOADED:
        return begin_run(solver);
    case DUAL_RUN:
        return iterate_dual(solver);
    case PRIMAL_RUN:
        return iterate_primal(solver);
    default:
        if (cleanup_iterate(&solver->cleanup))
            return CLEANING_UP;
        return end(solver, is_optimal(&solver->s) ? OPTIMAL : GIVEN_UP);
    }
}

static void advance(Solver *solver, int64_t work, int pivot_limit, double cutoff) {
    int64_t began = solver->task.work;
    while (solver->stage < OPTIMAL && solver->task.work - began < work && solver->s.pivots < pivot_limit) {
        if (solver->stage == DUAL_RUN && solver->dual.phase == 2 && solver->dual.objective >= cutoff)
            return;
        solver->stage = iterate(solver);
    }
}

static int abandon(Solver *solver) {
    solver->stage = ABANDONED;
    return solver->task.ending;
}

int solver_load(Solver *solver, Meter *meter, double primal_tolerance) {
    solver->task.meter = meter;
    if (setjmp(solver->task.escape))
        return abandon(solver);
    load(solver, primal_tolerance);
    return TASK_DONE;
}

int solver_advance(Solver *solver, Meter *meter, int64_t work, int pivot_limit, double cutoff) {
    solver->task.meter = meter;
    if (setjmp(solver->task.escape))
        return abandon(solver);
    advance(solver, work, pivot_limit, cutoff);
    return TASK_DONE;
}

Infeasibilities solver_infeasibilities(const Solver *solver) {
    const Simplex *s = &solver->s;
    Infeasibilities found = {solver->stage == PRIMAL_RUN ? solver->primal.violated : 0, 0, 0};
    for (int j = 0; j < s->total && solver->stage != ABANDONED; j++) {
        int wrong = wrong_sign(s, j) > FEASIBILITY_TOLERANCE;
        found.violated += -clearance(s, j) > s->primal_tolerance;
        found.wrong += wrong;
        found.unbounded += wrong && isinf(s->upper[j] - s->lower[j]);
    }
    return found;
}

/* The solves are those of a copy of the state, so that not even the counts of work change. */
void solver_inspect(const Solver *solver, double *x, double *z) {
    Simplex s = solver->s;
    Meter meter = {0};
    Task task;
    task_begin(&task, &meter);
    s.task = s.lu.task = &task;
    s.cost = s.problem.cost, s.lower = s.problem.lower, s.upper = s.problem.upper;
    s.x = memcpy(x, s.problem.x, s.total * sizeof(double)), s.z = z;
    if (solver->stage == ABANDONED)
        return;
    if (solver->stage == LOADED || solver->stage >= OPTIMAL)
        memcpy(z, solver->s.z, s.total * sizeof(double));
    else
        compute_basic_solution(&s);
    if (solver->stage < OPTIMAL)
        store_basis(&s);
}
