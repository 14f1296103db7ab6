// One step of ∂t ω + u·∇ω = νΔω + G, in every scheme:
//
//   1. the source, and the paper's wall term, start particles;
//   2. the Biot-Savart sum gives each particle its velocity;
//   3. the particles move, X' = X + u dt + √(2ν dt) ξ, and the wall absorbs some;
//   4. the stratified scheme puts them in order along a curve, and makes them equally strong;
//   5. the wall emits the sheet that cancels its slip.
#include "scheme/closure.h"
#include "scheme/motion.h"
#include "scheme/sampling.h"
#include "scheme/source.h"

// Changing the particles' strength adds noise, so it waits until the population leaves this band.
static const double FEWEST = 0.9, MOST = 1.05;

// The newborn belong to this step: they feel the velocity at its start, and count from its end.
static Status find_velocity(Solver *solver) {
    const double time = solver->state.counters.time;
    TRY(source_set_layer(solver, time));
    Batch batches[MOVING_COUNT + 1] = {as_sources(&solver->layer_points)};
    for (int s = 0; s < MOVING_COUNT; s++)
        batches[1 + s] = (s < SET_COUNT ? as_both : as_targets)(solver_moving(solver, s));
    return solver_sum(solver, (Batches){batches, COUNT_OF(batches)}, time, true);
}

// Heun: takes the whole step on trial, with the same noise, and averages its two velocities.
static Status correct_velocity(Solver *solver, double time, double dt) {
    Batch batches[MOVING_COUNT + 3];
    for (int s = 0; s < MOVING_COUNT; s++) {
        TRY(motion_advance(solver, s, dt, &solver->predicted[s]));
        batches[s] = as_both(&solver->predicted[s]);
    }
    batches[MOVING_COUNT] = as_sources(&solver->born_late);
    TRY(closure_emit(solver, (Batches){batches, MOVING_COUNT + 1}, time, dt,
                     &solver->predicted_sheet));
    TRY(source_set_layer(solver, time));
    batches[MOVING_COUNT + 1] = as_sources(&solver->predicted_sheet);
    batches[MOVING_COUNT + 2] = as_sources(&solver->layer_points);
    TRY(solver_sum(solver, (Batches){batches, COUNT_OF(batches)}, time, true));
    for (int s = 0; s < MOVING_COUNT; s++) {
        const Particles *start = solver_moving(solver, s), *end = &solver->predicted[s];
        for (int64_t i = 0; i < start->count; i++) {
            start->u1[i] = (start->u1[i] + end->u1[i]) / 2;
            start->u2[i] = (start->u2[i] + end->u2[i]) / 2;
        }
    }
    return OK;
}

// Σ|Γ| of a set whose particles are equally strong.
static double mass_of(Team *team, const Particles *set) {
    return (double)team_sum(team, set->count) *
           team_max(team, set->count ? fabs(set->gamma[0]) : 0);
}

// The wall gives back about what it absorbs, so Σ|Γ| before the move foretells it after.
static void hold_population(Solver *solver) {
    Team *team = solver->team;
    double mass = mass_of(team, &solver->born_late);
    for (int s = 0; s <= BORN_OF_SOURCE; s++)
        mass += mass_of(team, solver_moving(solver, s));
    const double wanted = mass / (double)solver->method.particles;
    double *strength = &solver->state.counters.strength;
    if (wanted > 0 && (wanted < FEWEST * *strength || wanted > MOST * *strength))
        *strength = wanted / ((FEWEST + MOST) / 2);
}

// Drops what the wall has absorbed, and what has drifted more than -wake from a plate.
static void drop_the_lost(const Solver *solver, Particles *particles) {
    const Flow *flow = &solver->flow;
    const bool has_wake = flow_has_plate(flow) && flow->period == 0;
    if (!has_wake && solver_is_stratified(solver)) return; // resampling drops the absorbed
    const Bounds box = box_bounds(flow);
    const double wake = has_wake ? solver->method.wake : INFINITY;
    const double low = lesser(flow->plate[0] - wake, box.low1);
    const double high = greater(flow->plate[1] + wake, box.high1);
    for (int64_t i = particles->count; i-- > 0;)
        if (particles->gamma[i] == 0 || particles->x1[i] < low || particles->x1[i] > high)
            particles_remove(particles, i);
}

// Cancelling draws opposite signs together, which acts as extra diffusion where ω changes sign.
// That bias goes as the square of its reach over a step's diffusion, so the reach is kept short.
static Status put_in_order(Solver *solver, double dt) {
    if (!solver_is_stratified(solver) && solver->method.noise != NOISE_STRATIFIED) return OK;
    const Phase outer = ledger_enter(&solver->team->ledger, PHASE_REGROUP);
    const double reach = lesser(sqrt(2 * solver->flow.nu * dt), solver->method.blob) / 5;
    const Resampling resampling = {solver->state.counters.strength, reach,
                                   solver_dice(solver, DRAW_RESAMPLING)};
    TRY(regroup(solver->team, &solver->regrouping, resampling, &solver->state.sets[CARRIED]));
    ledger_enter(&solver->team->ledger, outer);
    return OK;
}

static Status move_and_join(Solver *solver, double dt) {
    Particles *carried = &solver->state.sets[CARRIED];
    for (int s = 0; s < MOVING_COUNT; s++) {
        Particles *set = solver_moving(solver, s);
        TRY(motion_advance(solver, s, dt, set));
        if (set != carried) particles_take(carried, set, &solver->team->error);
    }
    particles_take(carried, &solver->born_late, &solver->team->error);
    drop_the_lost(solver, carried);
    return team_agree(solver->team);
}

static Status take_step(Solver *solver, double time) {
    Counters *counters = &solver->state.counters;
    const Integrator integrator = solver->method.integrator;
    const double dt = time - counters->time;
    counters->step++;

    // Second order needs the trapezoidal rule: half the source is born now, and half at the end.
    const double early = integrator == INTEGRATOR_EULER ? dt : dt / 2;
    TRY(source_seed(solver, counters->time, early, DRAW_EARLY_SOURCE,
                    solver_moving(solver, BORN_OF_SOURCE)));
    if (early < dt)
        TRY(source_seed(solver, time, dt - early, DRAW_LATE_SOURCE, &solver->born_late));
    TRY(closure_seed_pairs(solver, dt, solver_moving(solver, BORN_OF_WALL)));
    if (solver_is_stratified(solver)) hold_population(solver);

    TRY(find_velocity(solver));
    if (integrator == INTEGRATOR_HEUN) TRY(correct_velocity(solver, time, dt));
    TRY(move_and_join(solver, dt));
    counters->time = time;
    counters->last_dt = dt;

    TRY(put_in_order(solver, dt));
    return closure_finish(solver, dt);
}

Status solver_step(Solver *solver, double time) {
    const Phase outer = ledger_enter(&solver->team->ledger, PHASE_MOVE);
    Error *error = &solver->team->error;
    if (take_step(solver, time) == BAD_INPUT) error->status = FAILED; // work has been done by now
    ledger_enter(&solver->team->ledger, outer);
    return error->status;
}

Status solver_start(Solver *solver) {
    TRY(source_seed_initial(solver));
    // The stratified scheme has seeded along a curve already.
    if (!solver_is_stratified(solver)) TRY(put_in_order(solver, solver->method.dt));
    return closure_start(solver);
}
