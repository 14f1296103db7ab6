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
    Layer layer;
    Stepper *stepper;
    EvaluatorChoice evaluator;
};

static Status create_parts(Solver *solver) {
    Team *team = solver->context.team;
    const Flow *flow = &solver->flow;
    const Method *method = &solver->method;
    const Scheme *scheme = SCHEMES[method->scheme];
    TRY(velocity_create(
        team, (VelocitySetup){method_law(flow, method), method->velocity, method->kernels},
        &solver->velocity));
    BoundarySetup wall = {.closure = method->wall,
                          .law = method_law(flow, method),
                          .dt = method->dt,
                          .is_second_order = INTEGRATORS[method->integrator].order > 1,
                          .wake = method->wake};
    scheme->fit_boundary(flow, method, &wall);
    State *state = &solver->state;
    TRY(boundaries_create(team, flow, wall, solver->velocity,
                          (BoundaryStates){&state->wall, &state->surfaces, &state->wake},
                          &solver->boundaries));
    TRY(layer_create(team, flow, scheme->layer_grid(flow, method), &solver->layer));
    return stepper_create(
        (StepperSetup){&solver->context, state, solver->boundaries, &solver->layer},
        &solver->stepper);
}

Status solver_create(Team *team, const Flow *flow, const Method *method, int64_t replica,
                     Solver **created) {
    Solver *solver = allocate(&team->error, 1, sizeof *solver);
    if (solver)
        *solver = (Solver){
            .flow = *flow,
            .method = *method,
            .context = {team, &solver->flow, &solver->method, replica, &solver->state.counters}};
    if (team_agree(team) != OK || !solver || create_parts(solver) != OK) {
        solver_destroy(solver);
        solver = NULL;
    }
    *created = solver;
    return team->error.status;
}

void solver_destroy(Solver *solver) {
    if (!solver) return;
    stepper_destroy(solver->stepper);
    layer_release(&solver->layer);
    boundaries_destroy(solver->boundaries);
    velocity_destroy(solver->velocity);
    state_release(&solver->state);
    free(solver);
}

Status solver_start(Solver *solver) {
    stepper_start(solver->stepper);
    return team_agree(solver->context.team);
}

State *solver_state(Solver *solver) {
    return &solver->state;
}

Status solver_step(Solver *solver, double time) {
    Team *team = solver->context.team;
    const Phase outer = profile_enter(&team->profile, PHASE_MOVE);
    // Bad input that shows only now is no longer a refusal that has changed nothing.
    if (stepper_step(solver->stepper, time) != OK && team_agree(team) == BAD_INPUT)
        team->error.status = FAILED;
    solver->evaluator = velocity_evaluator(solver->velocity);
    profile_enter(&team->profile, outer);
    return team->error.status;
}

Solution solver_solution(Solver *solver) {
    const State *state = &solver->state;
    return (Solution){.context = &solver->context,
                      .state = state,
                      .velocity = solver->velocity,
                      .boundaries = solver->boundaries,
                      .vorticity = {as_sources(&state->sets[CARRIED]),
                                    as_sources(&state->sets[SHEET]),
                                    as_sources(layer_at(&solver->layer, state->counters.time))}};
}

EvaluatorChoice solver_evaluator(const Solver *solver) {
    return solver->evaluator;
}
