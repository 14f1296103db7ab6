// Puts the parts of a solver together. The step is in step.c.
#include "scheme/solver.h"

#include "scheme/integrators.h"
#include "scheme/schemes.h"
#include "scheme/step.h"

struct Solver {
    Flow flow;
    Method method;
    StepContext context;
    State state;
    Velocity *velocity;
    Boundaries *boundaries;
    Lifting layer;
    Stepper *stepper;
    EvaluatorChoice evaluator;
};

static Status create_parts(Solver *solver) {
    Comm *comm = solver->context.comm;
    const Flow *flow = &solver->flow;
    const Method *method = &solver->method;
    const Scheme *scheme = SCHEMES[method->scheme];
    TRY(velocity_create(
        comm, (VelocitySetup){method_kernel(flow, method), method->velocity, method->simd},
        &solver->velocity));
    BoundarySetup wall = {.closure = method->wall,
                          .kernel = method_kernel(flow, method),
                          .dt = method->dt,
                          .is_second_order = INTEGRATORS[method->integrator].order > 1,
                          .wake = method->wake};
    scheme->fit_boundary(flow, method, &wall);
    State *state = &solver->state;
    TRY(boundaries_create(comm, flow, wall, solver->velocity,
                          (BoundaryStates){&state->wall, &state->surfaces, &state->wake},
                          &solver->boundaries));
    TRY(lifting_create(comm, flow, scheme->lifting_grid(flow, method), &solver->layer));
    return stepper_create(
        (StepperSetup){&solver->context, state, solver->boundaries, &solver->layer},
        &solver->stepper);
}

Status solver_create(Comm *comm, const Flow *flow, const Method *method, int64_t replica,
                     Solver **created) {
    Solver *solver = allocate(&comm->error, 1, sizeof *solver);
    if (solver)
        *solver = (Solver){
            .flow = *flow,
            .method = *method,
            .context = {comm, &solver->flow, &solver->method, replica, &solver->state.counters}};
    if (comm_check_error(comm) != OK || !solver || create_parts(solver) != OK) {
        solver_destroy(solver);
        solver = NULL;
    }
    *created = solver;
    return comm->error.status;
}

void solver_destroy(Solver *solver) {
    if (!solver) return;
    stepper_destroy(solver->stepper);
    lifting_release(&solver->layer);
    boundaries_destroy(solver->boundaries);
    velocity_destroy(solver->velocity);
    state_release(&solver->state);
    free(solver);
}

Status solver_start(Solver *solver) {
    stepper_start(solver->stepper);
    return comm_check_error(solver->context.comm);
}

State *solver_state(Solver *solver) {
    return &solver->state;
}

Status solver_step(Solver *solver, double time) {
    Comm *comm = solver->context.comm;
    const Phase outer = profile_enter(&comm->profile, PHASE_MOVE);
    // Bad input that shows only now is no longer a refusal that has changed nothing.
    if (stepper_step(solver->stepper, time) != OK && comm_check_error(comm) == BAD_INPUT)
        comm->error.status = FAILED;
    solver->evaluator = velocity_evaluator(solver->velocity);
    profile_enter(&comm->profile, outer);
    return comm->error.status;
}

Solution solver_solution(Solver *solver) {
    const State *state = &solver->state;
    return (Solution){.context = &solver->context,
                      .state = state,
                      .velocity = solver->velocity,
                      .boundaries = solver->boundaries,
                      .vorticity = {as_sources(&state->sets[CARRIED]),
                                    as_sources(&state->sets[SHEET]),
                                    as_sources(lifting_at(&solver->layer, state->counters.time))}};
}

EvaluatorChoice solver_evaluator(const Solver *solver) {
    return solver->evaluator;
}
