// Each population carries a field c with ∂t c + u·∇c = κΔc + G. For the vorticity, c = ω and κ = ν.
// In every scheme a step has five stages:
//
//   1. the sources seed particles;
//   2. the Biot-Savart sum gives each particle its velocity;
//   3. the particles move, X' = X + u dt + √(2κ dt) ξ, and the boundary absorbs some;
//   4. the scheme sorts them, and the stratified one resamples them to equal weights;
//   5. the boundary emits a sheet, which for the vorticity cancels the slip.
#include "scheme/step.h"

#include <string.h>

#include "flow/checked_evaluation.h"

enum { START, END };

#define FOR_EACH_POPULATION(step, stepper)                                                         \
    for (PopulationStep * (step) = (stepper)->populations;                                         \
         (step) < (stepper)->populations + (stepper)->state->population_count; (step)++)

_Static_assert(MAX_POPULATIONS *STEP_SETS <= REDUCTION_LENGTH, "one reduction counts every set");

// Counts every set over the ranks, and checks for errors in the same collective.
static Status count_particles(Stepper *stepper) {
    Reduction reduction = {0};
    int at = 0;
    FOR_EACH_POPULATION (step, stepper)
        for (int s = 0; s < STEP_SETS; s++, at++) {
            Particles *set = step->sets[s];
            if (set->strongest == 0) particles_find_strongest(set);
            reduction.sums[at] = (double)set->count;
            reduction.maxima[at] = set->count > 0 ? set->strongest : 0;
        }
    TRY(comm_allreduce_mixed(stepper->context->comm, &reduction));
    at = 0;
    FOR_EACH_POPULATION (step, stepper)
        for (int s = 0; s < STEP_SETS; s++, at++)
            step->counts[s] = (GlobalCount){(int64_t)reduction.sums[at], reduction.maxima[at]};
    return OK;
}

// Stage 1. The counts from the end of the last step are valid, unless particles have been seeded
// since.
static Status seed_sources(Stepper *stepper) {
    bool must_count = !stepper->has_stepped;
    FOR_EACH_POPULATION (step, stepper) {
        if (!stepper->has_stepped) TRY(population_align(step));
        TRY(population_seed_sources(step, stepper->ends));
        must_count |= population_has_births(step);
    }
    stepper->has_stepped = true;
    if (must_count) TRY(count_particles(stepper));
    FOR_EACH_POPULATION (step, stepper)
        if (step->scheme->before_move)
            step->scheme->before_move(step->population, step->counts, STEP_SETS);
    return OK;
}

static Status sum_velocity(Stepper *stepper, const BatchList *points, Instant now,
                           bool same_sources) {
    Profile *profile = &stepper->context->comm->profile;
    const Phase outer = profile_enter(profile, PHASE_VELOCITY);
    const SumRequest request = {batches_in(points), &stepper->state->counters.mesh,
                                .same_sources = same_sources};
    TRY(boundaries_velocity(stepper->boundaries, request, now.time, now.stream));
    profile_enter(profile, outer);
    return OK;
}

// Stage 2. Newly seeded particles are targets at the step's start, and become sources only at its
// end.
static Status find_velocity(Stepper *stepper) {
    Error *error = &stepper->context->comm->error;
    const Instant now = stepper->ends[START];
    const int source_sets = first_sheet_is_bound(stepper->context) ? SHEET : SET_COUNT;
    BatchList points = {0};
    FOR_EACH_POPULATION (step, stepper) {
        const bool induces = step->population->induces_velocity;
        if (induces)
            batch_list_add(&points, population_lifted_part(step->population, now.time), error);
        for (int s = 0; s < MOVING_SETS; s++)
            batch_list_add(
                &points, (induces && s < source_sets ? as_both : as_targets)(step->sets[s]), error);
    }
    const Source *source = stepper->state->populations[VORTICITY].sources[VOLUME_SOURCE];
    return sum_velocity(stepper, &points, now, source && source->ops->sum_velocity);
}

// Gives the trial particles of an integrator's second stage their velocity.
static Status velocity_at_end(void *context) {
    Stepper *stepper = context;
    BatchList points = {0};
    FOR_EACH_POPULATION (step, stepper)
        TRY(population_add_trials(step, stepper->ends[END], &points));
    return sum_velocity(stepper, &points, stepper->ends[END], false);
}

// Stage 3. An integrator with a second stage corrects the velocities first.
static Status move(Stepper *stepper, StepLengths lengths) {
    const Integrator *integrator = &INTEGRATORS[stepper->context->method->integrator];
    MovingSet sets[MAX_POPULATIONS * MOVING_SETS];
    Stage stage = {sets, 0, velocity_at_end, stepper};
    FOR_EACH_POPULATION (step, stepper) {
        population_begin_moves(step);
        for (int s = 0; s < MOVING_SETS; s++)
            sets[stage.count++] = population_moving_set(step, s, lengths);
    }
    if (integrator->correct) TRY(integrator->correct(&stage));
    FOR_EACH_POPULATION (step, stepper)
        population_move(step, lengths);
    return OK;
}

// Returns the stream's change due to the force's uniform part. It uses the same quadrature in time
// as the seeding of the force's curl.
static double driven_change(const StepContext *context, int axis, double from, double to) {
    const Flow *flow = context->flow;
    Error *error = &context->comm->error;
    if (!flow->force_drives_stream[axis]) return 0;
    const double first = flow_uniform_part(flow, &flow->source, axis, from, error);
    const double last = INTEGRATORS[context->method->integrator].order > 1
                            ? flow_uniform_part(flow, &flow->source, axis, to, error)
                            : first;
    return (first + last) / 2 * (to - from);
}

static Instant instant_at(const StepContext *context, double time, const double driven[2]) {
    return (Instant){time, vector_checked(context->flow->stream, 0, time, &context->comm->error) +
                               complex_of(driven[0], driven[1])};
}

static StepLengths lengths_of(const Counters *counters, double dt) {
    const double age = counters->last_dt + counters->short_step_time,
                 *earlier = counters->earlier_dt;
    return (StepLengths){dt,
                         {age, age + earlier[0], age + earlier[0] + earlier[1]},
                         counters->short_step_time + dt < counters->last_dt / 8};
}

static void record_length(Counters *counters, StepLengths lengths) {
    counters->short_step_time = lengths.is_short_step ? counters->short_step_time + lengths.dt : 0;
    if (lengths.is_short_step) return;
    counters->earlier_dt[1] = counters->earlier_dt[0];
    counters->earlier_dt[0] = lengths.ages[0];
    counters->last_dt = lengths.dt;
}

Status stepper_step(Stepper *stepper, double time) {
    const StepContext *context = stepper->context;
    Counters *counters = context->counters;
    Instant *ends = stepper->ends;
    const double dt = time - counters->time;
    const StepLengths lengths = lengths_of(counters, dt);
    double driven[2];
    for (int axis = 0; axis < 2; axis++)
        driven[axis] = counters->stream[axis] + driven_change(context, axis, counters->time, time);
    ends[START] = instant_at(context, counters->time, counters->stream);
    ends[END] = instant_at(context, time, driven);
    counters->step++;

    TRY(seed_sources(stepper));
    TRY(find_velocity(stepper));
    TRY(move(stepper, lengths));
    counters->time = time;
    memcpy(counters->stream, driven, sizeof driven);
    record_length(counters, lengths);

    FOR_EACH_POPULATION (step, stepper) {
        TRY(population_resample(step, dt, (ends[START].stream + ends[END].stream) * (dt / 2)));
        TRY(population_emit(step, dt, ends[END]));
    }
    return count_particles(stepper);
}

// An initial state that slips gets a sheet of no thickness, so that the first velocity is right.
// The first step absorbs all of it, and emits it again with the spread that reflection would give
// it.
Status stepper_start(Stepper *stepper) {
    const StepContext *context = stepper->context;
    context->counters->stream[0] = creal(context->flow->initial_stream);
    context->counters->stream[1] = cimag(context->flow->initial_stream);
    const Instant now = instant_at(context, 0, context->counters->stream);
    TRY(comm_check_error(context->comm));
    FOR_EACH_POPULATION (step, stepper) {
        TRY(population_seed_initial(step));
        TRY(population_emit(step, 1e-24 * context->method->dt, now));
    }
    return OK;
}
