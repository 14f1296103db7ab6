#include "scheme/solver.h"

#include "scheme/field_source.h"
#include "scheme/paper/lifting.h"
#include "scheme/schemes.h"
#include "scheme/step.h"

struct Solver {
    const Surfaces *reference_surfaces; // the set-up's, at the bodies' reference poses
    Flow flow;                          // with the geometry at the bodies' present poses
    Method method;
    StepContext context;
    State state;
    Velocity *velocity;
    Boundaries boundaries;                     // the vorticity's conditions
    ConditionList conditions[MAX_POPULATIONS]; // those of each other population
    Stepper stepper;
    EvaluatorChoice evaluator;
};

static Population *append_population(Solver *solver, const char *name, double diffusivity,
                                     ConditionList *conditions) {
    const int number = solver->state.population_count++;
    Population *population = &solver->state.populations[number];
    *population = (Population){.context = &solver->context,
                               .number = number,
                               .name = name,
                               .diffusivity = diffusivity,
                               .size = solver->method.particles,
                               .conditions = conditions};
    population_step_init(&solver->stepper.populations[number], population);
    return population;
}

Population *solver_add_population(Solver *solver, const char *name, double diffusivity) {
    Comm *comm = solver->context.comm;
    if (solver->state.population_count == MAX_POPULATIONS) {
        fail(&comm->error, FAILED, "a solver can have %d populations", MAX_POPULATIONS);
        return NULL;
    }
    ConditionList *conditions = &solver->conditions[solver->state.population_count];
    if (conditions_create(comm, &solver->flow, conditions) != OK) return NULL;
    return append_population(solver, name, diffusivity, conditions);
}

// The vorticity is stored at the root of a checkpoint. It is not collective.
static void add_vorticity(Solver *solver) {
    const Flow *flow = &solver->flow;
    const Scheme *scheme = SCHEMES[solver->method.scheme];
    Population *vorticity = append_population(solver, "", flow->nu, &solver->boundaries.conditions);
    vorticity->induces_velocity = true;

    Source *source =
        field_source_create(vorticity, (PrescribedFields){&flow->omega0, &flow->source,
                                                          flow->vortices, flow->vortex_count});
    const LiftingGrid grid = lifting_grid(flow, &solver->method, scheme);
    if (source && grid.rows > 0)
        source = lifting_create(vorticity, &solver->boundaries, grid, source);
    vorticity->sources[VOLUME_SOURCE] = source;
    if (scheme->wall_source)
        vorticity->sources[BOUNDARY_SOURCE] =
            scheme->wall_source(&solver->context, &solver->boundaries.wall);
}

static Status create_parts(Solver *solver) {
    Comm *comm = solver->context.comm;
    const Flow *flow = &solver->flow;
    const Method *method = &solver->method;
    TRY(velocity_create(
        comm, (VelocitySetup){method_kernel(flow, method), method->velocity, method->simd},
        &solver->velocity));

    BoundarySetup setup = {.closure = method->wall,
                           .kernel = method_kernel(flow, method),
                           .dt = method->dt,
                           .is_second_order = INTEGRATORS[method->integrator].order > 1,
                           .is_multistep =
                               INTEGRATORS[method->integrator].extras & WITH_LAST_VELOCITY,
                           .wake = method->wake};
    SCHEMES[method->scheme]->fit_boundary(flow, method, &setup);
    TRY(boundaries_create(comm, flow, setup, solver->velocity, &solver->boundaries));

    bodies_create(&flow->domain, &solver->state.bodies, &comm->error);
    add_vorticity(solver);
    return comm_check_error(comm);
}

Status solver_create(Comm *comm, const Flow *flow, const Method *method, int64_t replica,
                     Solver **created) {
    Solver *solver = allocate(&comm->error, 1, sizeof *solver);
    if (solver)
        *solver = (Solver){
            .reference_surfaces = flow->surfaces,
            .flow = *flow,
            .method = *method,
            .context = {comm, &solver->flow, &solver->method, replica, &solver->state.counters},
            .stepper = {&solver->context, &solver->state, .boundaries = &solver->boundaries}};
    if (comm_check_error(comm) != OK || !solver || create_parts(solver) != OK) {
        solver_destroy(solver);
        solver = NULL;
    }
    *created = solver;
    return comm->error.status;
}

void solver_destroy(Solver *solver) {
    if (!solver) return;
    for (int p = 0; p < solver->state.population_count; p++)
        population_step_release(&solver->stepper.populations[p]);
    state_release(&solver->state);
    for (int p = 0; p < MAX_POPULATIONS; p++)
        conditions_release(&solver->conditions[p]);
    boundaries_release(&solver->boundaries);
    velocity_destroy(solver->velocity);
    free(solver);
}

Status solver_start(Solver *solver) {
    stepper_start(&solver->stepper);
    return comm_check_error(solver->context.comm);
}

// Points the flow to the geometry at the state's poses.
static Status follow_bodies(Solver *solver) {
    Comm *comm = solver->context.comm;
    Flow *flow = &solver->flow;
    State *state = &solver->state;
    bodies_place(&flow->domain, solver->reference_surfaces, &state->bodies, &comm->error);
    TRY(comm_check_error(comm));
    flow_set_geometry(flow, &state->bodies.solids, &state->bodies.surfaces);
    for (int p = 0; p < state->population_count; p++)
        TRY(conditions_follow_geometry(state->populations[p].conditions));
    return OK;
}

Status solver_place_bodies(Solver *solver, const Pose *poses) {
    Bodies *bodies = &solver->state.bodies;
    for (int b = 0; b < bodies->count; b++)
        bodies->body[b].pose = poses[b];
    return bodies->count > 0 ? follow_bodies(solver) : OK;
}

Status solver_serialize(Solver *solver, Archive *archive) {
    TRY(state_serialize(&solver->state, archive));
    const bool must_follow = archive_is_loading(archive) && archive_is_sound(archive) &&
                             bodies_have_moved(&solver->state.bodies);
    return must_follow ? follow_bodies(solver) : comm_check_error(archive->comm);
}

Status solver_step(Solver *solver, double time) {
    Comm *comm = solver->context.comm;
    const Phase outer = profile_enter(&comm->profile, PHASE_MOVE);
    // Bad input that is found during a step is a failure, since the state has already changed.
    if (stepper_step(&solver->stepper, time) != OK && comm_check_error(comm) == BAD_INPUT)
        comm->error.status = FAILED;
    solver->evaluator = velocity_evaluator(solver->velocity);
    profile_enter(&comm->profile, outer);
    return comm->error.status;
}

const StepContext *solver_context(const Solver *solver) {
    return &solver->context;
}

Solution solver_solution(Solver *solver) {
    const Population *vorticity = &solver->state.populations[VORTICITY];
    return (Solution){.context = &solver->context,
                      .population = vorticity,
                      .vorticity = {as_sources(&vorticity->sets[CARRIED]),
                                    as_sources(&vorticity->sets[SHEET]),
                                    population_lifted_part(vorticity, solver->state.counters.time)},
                      .velocity = solver->velocity,
                      .boundaries = &solver->boundaries};
}

EvaluatorChoice solver_evaluator(const Solver *solver) {
    return solver->evaluator;
}
