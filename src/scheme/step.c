// One step of ∂t ω + u·∇ω = νΔω + G, in every scheme:
//
//   1. the source, and the paper's wall term, start particles;
//   2. the Biot-Savart sum gives each particle its velocity;
//   3. the particles move, X' = X + u dt + √(2ν dt) ξ, and the boundary absorbs some;
//   4. the scheme tidies them: the stratified one sorts them and makes them equally strong;
//   5. the boundary emits the sheet that cancels its slip.
#include "scheme/step.h"

#include <string.h>

#include "flow/sampling.h"
#include "scheme/integrators.h"
#include "scheme/schemes.h"
#include "scheme/source.h"

// The sets that a step moves: those of the state, and those born at its start. One more is born at
// its end.
enum { BORN_OF_SOURCE = SET_COUNT, BORN_OF_WALL, MOVING_COUNT, BORN_LATE = MOVING_COUNT };

typedef struct {
    double time;
    Complex stream; // U
} Instant;

struct Stepper {
    const StepContext *context;
    State *state;
    Boundaries *boundaries;
    Lifting *layer;
    const Scheme *scheme;
    const Integrator *integrator;
    Source source;
    bool has_stepped;

    // Working memory, none of which outlives a step.
    Particles *moving[MOVING_COUNT];
    Particles born_early, born_of_wall, born_late;
    Particles trials[MOVING_COUNT], trial_sheet;
    GlobalCount counts[MOVING_COUNT + 1];
    Cells wall_term;
    Buffer layer_amounts;
    Sorter sorter;
    Instant start, end; // of the step under way
};

Status stepper_create(StepperSetup setup, Stepper **created) {
    Comm *comm = setup.context->comm;
    Stepper *stepper = *created = allocate(&comm->error, 1, sizeof *stepper);
    TRY(comm_check_error(comm));
    Particles *sets = setup.state->sets;
    *stepper = (Stepper){
        .context = setup.context,
        .state = setup.state,
        .boundaries = setup.boundaries,
        .layer = setup.layer,
        .scheme = SCHEMES[setup.context->method->scheme],
        .integrator = &INTEGRATORS[setup.context->method->integrator],
        .moving = {&sets[CARRIED], &sets[SHEET], &stepper->born_early, &stepper->born_of_wall}};
    const unsigned extras = stepper->scheme->extras | stepper->integrator->extras;
    for (int s = 0; s < MOVING_COUNT; s++)
        stepper->moving[s]->extras = extras;
    stepper->born_late.extras = extras;
    stepper->trial_sheet.extras = stepper->scheme->extras;
    return OK;
}

void stepper_destroy(Stepper *stepper) {
    if (!stepper) return;
    source_release(&stepper->source);
    particles_release(&stepper->born_early);
    particles_release(&stepper->born_of_wall);
    particles_release(&stepper->born_late);
    for (int s = 0; s < MOVING_COUNT; s++)
        particles_release(&stepper->trials[s]);
    particles_release(&stepper->trial_sheet);
    cells_release(&stepper->wall_term);
    buffer_release(&stepper->layer_amounts);
    sorter_release(&stepper->sorter);
    free(stepper);
}

static Phase enter(const Stepper *stepper, Phase phase) {
    return profile_enter(&stepper->context->comm->profile, phase);
}

static Status sum_velocity(Stepper *stepper, Batches batches, Instant now, bool same_sources) {
    const Phase outer = enter(stepper, PHASE_VELOCITY);
    const SumRequest request = {batches, &stepper->state->counters.mesh,
                                .same_sources = same_sources};
    TRY(boundaries_velocity(stepper->boundaries, request, now.time, now.stream));
    enter(stepper, outer);
    return OK;
}

// The layer's source needs the velocity, which takes a sum. The one for the step's start comes
// last, so that the step's own sum can use its field again.
static Status find_layer_source(Stepper *stepper, const Instant *ends, int count,
                                double **amounts) {
    Comm *comm = stepper->context->comm;
    const int64_t cells = stepper->layer->cells.count;
    if (cells == 0) return OK;
    double *room =
        buffer_reserve(&comm->error, &stepper->layer_amounts, count * cells, sizeof *room);
    TRY(comm_check_error(comm));
    for (int i = count; i-- > 0;) {
        const Batch batches[] = {as_sources(&stepper->state->sets[CARRIED]),
                                 as_both(lifting_at(stepper->layer, ends[i].time))};
        TRY(sum_velocity(stepper, (Batches){batches, COUNT_OF(batches)}, ends[i], false));
        TRY(lifting_source(stepper->layer, ends[i].time, room + i * cells));
        amounts[i] = room + i * cells;
    }
    return OK;
}

static bool has_source(const Stepper *stepper) {
    return vorticity_exists(&stepper->context->flow->source) || stepper->layer->cells.count > 0;
}

// 1. Second order needs the trapezoidal rule: half the source is born now, and half at the end.
static Status seed_source(Stepper *stepper, double dt) {
    if (!has_source(stepper)) return OK;
    const Phase outer = enter(stepper, PHASE_SOURCE);
    const int count = stepper->integrator->order > 1 ? 2 : 1;
    const Instant ends[] = {stepper->start, stepper->end};
    double *layer_amounts[2] = {0};
    const Purpose purposes[] = {DRAW_EARLY_SOURCE, DRAW_LATE_SOURCE};
    Particles *const born[] = {&stepper->born_early, &stepper->born_late};
    TRY(find_layer_source(stepper, ends, count, layer_amounts));
    for (int i = 0; i < count; i++) {
        Birth birth = {NULL, dt / count, purposes[i], TREATMENT_TWIN};
        TRY(source_at(stepper->context, stepper->scheme, &stepper->source, ends[i].time,
                      stepper->layer, layer_amounts[i], &birth.cells));
        TRY(stepper->scheme->seed(stepper->context, birth, born[i]));
    }
    enter(stepper, outer);
    return OK;
}

static Status seed_wall_term(Stepper *stepper, double dt) {
    Cells *cells = &stepper->wall_term;
    cells->count = 0;
    if (stepper->scheme->wall_term)
        TRY(stepper->scheme->wall_term(stepper->context, &stepper->state->wall, cells));
    if (cells->count == 0) return OK;
    return stepper->scheme->seed(stepper->context, (Birth){cells, dt, DRAW_SHEET, TREATMENT_NONE},
                                 &stepper->born_of_wall);
}

// It also spreads any failure.
static Status count_particles(Stepper *stepper) {
    Reduction reduction = {0};
    for (int s = 0; s <= BORN_LATE; s++) {
        Particles *set = s == BORN_LATE ? &stepper->born_late : stepper->moving[s];
        if (set->strongest == 0) particles_find_strongest(set);
        reduction.sums[s] = (double)set->count;
        reduction.maxima[s] = set->count > 0 ? set->strongest : 0;
    }
    TRY(comm_allreduce_mixed(stepper->context->comm, &reduction));
    for (int s = 0; s <= BORN_LATE; s++)
        stepper->counts[s] = (GlobalCount){(int64_t)reduction.sums[s], reduction.maxima[s]};
    return OK;
}

// 2. The newborn feel the velocity at the step's start, and add to it only from its end.
static Status find_velocity(Stepper *stepper) {
    Batch batches[MOVING_COUNT + 1] = {as_sources(lifting_at(stepper->layer, stepper->start.time))};
    for (int s = 0; s < MOVING_COUNT; s++)
        batches[1 + s] = (s < SET_COUNT ? as_both : as_targets)(stepper->moving[s]);
    if (first_sheet_is_bound(stepper->context))
        batches[1 + SHEET] = as_targets(stepper->moving[SHEET]);
    return sum_velocity(stepper, (Batches){batches, COUNT_OF(batches)}, stepper->start,
                        stepper->layer->cells.count > 0);
}

// In every scheme the boundary absorbs its sheet again: it soon goes, and twins would leave noise.
static Status emit_sheet(Stepper *stepper, const BoundaryStep *step, Particles *sheet) {
    const bool is_trial = sheet == &stepper->trial_sheet;
    const Phase outer = enter(stepper, PHASE_WALL);
    const Cells *cells;
    sheet->count = 0;
    TRY(boundaries_find_sheet(stepper->boundaries, step, is_trial, &cells));
    if (cells) {
        TRY(stepper->scheme->seed(stepper->context, (Birth){cells, 1, DRAW_SHEET, TREATMENT_ABSORB},
                                  sheet));
        boundaries_place_sheet(stepper->boundaries, step, sheet);
    }
    enter(stepper, outer);
    return OK;
}

// For an integrator's second stage: the trial particles, with all that the step's end adds to them.
static Status velocity_at_end(void *context, Particles *trials) {
    Stepper *stepper = context;
    const Counters *counters = &stepper->state->counters;
    Batch batches[MOVING_COUNT + 3];
    for (int s = 0; s < MOVING_COUNT; s++)
        batches[s] = as_both(&trials[s]);
    batches[MOVING_COUNT] = as_sources(&stepper->born_late);
    const BoundaryStep step = {
        counters->step,      stepper->end.time,           stepper->end.time - counters->time,
        stepper->end.stream, {batches, MOVING_COUNT + 1}, counters->mesh};
    TRY(emit_sheet(stepper, &step, &stepper->trial_sheet));
    batches[MOVING_COUNT + 1] = as_sources(&stepper->trial_sheet);
    batches[MOVING_COUNT + 2] = as_sources(lifting_at(stepper->layer, stepper->end.time));
    return sum_velocity(stepper, (Batches){batches, COUNT_OF(batches)}, stepper->end, false);
}

// 3. Afterwards all the particles are in the carried set.
static Status move(Stepper *stepper, StepLengths lengths) {
    const Integrator *integrator = stepper->integrator;
    Error *error = &stepper->context->comm->error;
    const Motion motion = {stepper->context, stepper->boundaries, integrator->drift, lengths};
    double bound = 0;
    for (int s = 0; s < MOVING_COUNT; s++)
        bound += (double)stepper->counts[s].count * stepper->counts[s].strongest;
    boundaries_expect(stepper->boundaries, bound);
    if (integrator->correct)
        TRY(integrator->correct(&(Stage){&motion, MOVING_COUNT, stepper->moving, stepper->trials,
                                         velocity_at_end, stepper}));
    Particles *carried = stepper->moving[CARRIED];
    for (int s = 0; s < MOVING_COUNT; s++) {
        motion_advance(&motion, s, stepper->moving[s], stepper->moving[s]);
        if (s != CARRIED) particles_take(carried, stepper->moving[s], error);
    }
    particles_take(carried, &stepper->born_late, error);
    return OK;
}

// 5. It also sets θ. The sheet is as thick as diffusion over `dt` makes it.
static Status close_boundary(Stepper *stepper, double dt) {
    State *state = stepper->state;
    Batch batches[SET_COUNT] = {as_sources(&state->sets[CARRIED])};
    BoundaryStep step = {state->counters.step, state->counters.time, dt,
                         stepper->end.stream,  {batches, 1},         state->counters.mesh};
    const Phase outer = enter(stepper, PHASE_WALL);
    TRY(emit_sheet(stepper, &step, &state->sets[SHEET]));
    batches[step.vorticity.count++] = as_sources(&state->sets[SHEET]);
    TRY(boundaries_find_theta(stepper->boundaries, &step));
    enter(stepper, outer);
    return OK;
}

// The force's uniform part speeds the stream up, by the same rule in time as its curl is born.
static double driven_change(const Stepper *stepper, int axis, double from, double to) {
    const Flow *flow = stepper->context->flow;
    Error *error = &stepper->context->comm->error;
    if (!flow->force_drives_stream[axis]) return 0;
    const double first = flow_uniform_part(flow, &flow->source, axis, from, error);
    const double last = stepper->integrator->order > 1
                            ? flow_uniform_part(flow, &flow->source, axis, to, error)
                            : first;
    return (first + last) / 2 * (to - from);
}

static Instant instant_at(const Stepper *stepper, double time, const double driven[2]) {
    const StepContext *context = stepper->context;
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

static void remember_length(Counters *counters, StepLengths lengths) {
    counters->short_step_time = lengths.is_short_step ? counters->short_step_time + lengths.dt : 0;
    if (lengths.is_short_step) return;
    counters->earlier_dt[1] = counters->earlier_dt[0];
    counters->earlier_dt[0] = lengths.ages[0];
    counters->last_dt = lengths.dt;
}

Status stepper_step(Stepper *stepper, double time) {
    const StepContext *context = stepper->context;
    const Scheme *scheme = stepper->scheme;
    Counters *counters = &stepper->state->counters;
    Particles *sets = stepper->state->sets;
    const double dt = time - counters->time;
    const StepLengths lengths = lengths_of(counters, dt);
    double driven[2];
    for (int axis = 0; axis < 2; axis++)
        driven[axis] = counters->stream[axis] + driven_change(stepper, axis, counters->time, time);
    stepper->start = instant_at(stepper, counters->time, counters->stream);
    stepper->end = instant_at(stepper, time, driven);
    counters->step++;
    // A state that was stored may have been cut in any way.
    for (int s = 0; s < SET_COUNT && !stepper->has_stepped && noise_needs_places(context->method);
         s++)
        TRY(repartition_evenly(context->comm, &stepper->sorter.repartition, &sets[s]));

    TRY(seed_source(stepper, dt));
    TRY(seed_wall_term(stepper, dt));
    // The census at the end of the last step holds, unless particles have been born since.
    if (!stepper->has_stepped || has_source(stepper) || stepper->wall_term.count > 0)
        TRY(count_particles(stepper));
    stepper->has_stepped = true;
    if (scheme->before_move)
        scheme->before_move(context, stepper->counts, COUNT_OF(stepper->counts));

    TRY(find_velocity(stepper));
    TRY(move(stepper, lengths));
    counters->time = time;
    memcpy(counters->stream, driven, sizeof driven);
    remember_length(counters, lengths);

    const Phase outer = enter(stepper, PHASE_REGROUP);
    const Bounds kept =
        boundaries_let_go(stepper->boundaries,
                          (stepper->start.stream + stepper->end.stream) * (dt / 2), &sets[CARRIED]);
    TRY(scheme->after_move(context, dt, kept, &stepper->sorter, &sets[CARRIED]));
    enter(stepper, outer);
    TRY(close_boundary(stepper, dt));
    return count_particles(stepper);
}

// An initial state that slips gets a sheet of no thickness, so that the first velocity is right.
// The first step absorbs it whole, and emits it again with the spread that reflection would give
// it.
Status stepper_start(Stepper *stepper) {
    const StepContext *context = stepper->context;
    context->counters->stream[0] = creal(context->flow->initial_stream);
    context->counters->stream[1] = cimag(context->flow->initial_stream);
    stepper->end = instant_at(stepper, 0, context->counters->stream);
    Cells cells = {0};
    TRY(comm_check_error(context->comm));
    if (source_lay_initial(context, stepper->scheme, stepper->layer, &cells) == OK)
        stepper->scheme->start(context, &cells, &stepper->sorter, &stepper->state->sets[CARRIED]);
    cells_release(&cells);
    TRY(comm_check_error(context->comm));
    return close_boundary(stepper, 1e-24 * context->method->dt);
}
