#include "scheme/population_step.h"

#include "scheme/schemes.h"

void population_step_init(PopulationStep *step, Population *population) {
    const Method *method = population->context->method;
    *step = (PopulationStep){.population = population,
                             .scheme = SCHEMES[method->scheme],
                             .integrator = &INTEGRATORS[method->integrator],
                             .sets = {&population->sets[CARRIED], &population->sets[SHEET]}};
    for (int s = 0; s < SOURCE_COUNT; s++) {
        step->sets[SET_COUNT + s] = &step->born[0][s];
        step->sets[MOVING_SETS + s] = &step->born[1][s];
    }
    for (int s = 0; s < STEP_SETS; s++)
        step->sets[s]->extras = step->scheme->extras | step->integrator->extras;
    step->trial_sheet.extras = step->scheme->extras;
}

void population_step_release(PopulationStep *step) {
    for (int s = SET_COUNT; s < STEP_SETS; s++)
        particles_release(step->sets[s]);
    for (int s = 0; s < MOVING_SETS; s++)
        particles_release(&step->trials[s]);
    particles_release(&step->trial_sheet);
    sorter_release(&step->sorter);
}

static Comm *comm_of(const PopulationStep *step) {
    return step->population->context->comm;
}

static Phase enter(const PopulationStep *step, Phase phase) {
    return profile_enter(&comm_of(step)->profile, phase);
}

Status population_seed_initial(PopulationStep *step) {
    Source *source = step->population->sources[VOLUME_SOURCE];
    Cells cells = {0};
    if (!source || !source->ops->initial || source->ops->initial(source, &cells) == OK)
        step->scheme->start(step->population, &cells, &step->sorter);
    cells_release(&cells);
    return comm_check_error(comm_of(step));
}

Status population_align(PopulationStep *step) {
    const Method *method = step->population->context->method;
    if (method->noise != NOISE_STRATIFIED && method->scheme != SCHEME_STRATIFIED) return OK;
    for (int s = 0; s < SET_COUNT; s++)
        TRY(repartition_evenly(comm_of(step), &step->sorter.repartition, step->sets[s]));
    return OK;
}

bool population_has_births(const PopulationStep *step) {
    Source *const *sources = step->population->sources;
    for (int s = 0; s < SOURCE_COUNT; s++)
        if (sources[s] && sources[s]->has_rate) return true;
    return false;
}

// Second order needs the trapezoidal rule: half is seeded at the start, and half at the end.
static Status seed_source(PopulationStep *step, int which, const Instant *ends) {
    Source *source = step->population->sources[which];
    const int count = step->integrator->order > 1 && !source->is_explicit ? 2 : 1;
    if (source->ops->sum_velocity) TRY(source->ops->sum_velocity(source, ends, count));
    for (int end = 0; end < count; end++) {
        Birth birth = {NULL, (ends[1].time - ends[0].time) / count, source->purposes[end],
                       source->treatment};
        TRY(source->ops->rate(source, end, ends[end].time, &birth.cells));
        TRY(step->scheme->seed(step->population, birth, &step->born[end][which]));
    }
    return OK;
}

Status population_seed_sources(PopulationStep *step, const Instant *ends) {
    for (int s = 0; s < SOURCE_COUNT; s++) {
        const Source *source = step->population->sources[s];
        if (!source || !source->has_rate) continue;
        const Phase outer = enter(step, PHASE_SOURCE);
        TRY(seed_source(step, s, ends));
        enter(step, outer);
    }
    return OK;
}

MovingSet population_moving_set(PopulationStep *step, int set, StepLengths lengths) {
    return (MovingSet){{step->population, set, step->integrator->drift, lengths},
                       step->sets[set],
                       &step->trials[set]};
}

void population_begin_moves(PopulationStep *step) {
    double bound = 0;
    for (int s = 0; s < MOVING_SETS; s++)
        bound += (double)step->counts[s].count * step->counts[s].strongest;
    conditions_begin_moves(step->population->conditions, bound);
}

void population_move(PopulationStep *step, StepLengths lengths) {
    for (int s = 0; s < STEP_SETS; s++) {
        if (s < MOVING_SETS) {
            const MovingSet moving = population_moving_set(step, s, lengths);
            motion_advance(&moving.motion, moving.particles, moving.particles);
        }
        if (s != CARRIED) particles_take(step->sets[CARRIED], step->sets[s], &comm_of(step)->error);
    }
}

Status population_resample(PopulationStep *step, double dt, Complex drift) {
    const Phase outer = enter(step, PHASE_REGROUP);
    const Bounds kept =
        conditions_truncate(step->population->conditions, drift, step->sets[CARRIED]);
    TRY(step->scheme->after_move(step->population, dt, kept, &step->sorter));
    enter(step, outer);
    return OK;
}

// The boundary absorbs its sheet in every scheme. Most of the sheet is soon absorbed, whereas
// mirror twins would remain as noise.
static Status seed_sheet(PopulationStep *step, const BoundaryStep *boundary, Particles *sheet) {
    ConditionList *conditions = step->population->conditions;
    sheet->count = 0;
    TRY(conditions_find_sheet(conditions, boundary, sheet == &step->trial_sheet));
    if (!conditions->emitted) return OK;
    TRY(step->scheme->seed(step->population,
                           (Birth){conditions->emitted, 1, DRAW_SHEET, TREATMENT_ABSORB}, sheet));
    conditions_place_sheet(conditions, boundary, sheet);
    return OK;
}

static BoundaryStep boundary_step(const PopulationStep *step, double dt, Instant now) {
    const Counters *counters = step->population->context->counters;
    return (BoundaryStep){counters->step, now.time, dt, now.stream, .mesh = counters->mesh};
}

Status population_emit(PopulationStep *step, double dt, Instant now) {
    Error *error = &comm_of(step)->error;
    const Phase outer = enter(step, PHASE_WALL);
    BoundaryStep boundary = boundary_step(step, dt, now);
    batch_list_add(&boundary.particles, as_sources(step->sets[CARRIED]), error);
    TRY(seed_sheet(step, &boundary, step->sets[SHEET]));
    batch_list_add(&boundary.particles, as_sources(step->sets[SHEET]), error);
    TRY(conditions_update(step->population->conditions, &boundary));
    enter(step, outer);
    return OK;
}

Status population_add_trials(PopulationStep *step, Instant end, BatchList *sum) {
    const Population *population = step->population;
    Error *error = &comm_of(step)->error;
    BoundaryStep boundary =
        boundary_step(step, end.time - population->context->counters->time, end);
    for (int s = 0; s < STEP_SETS; s++)
        batch_list_add(&boundary.particles,
                       as_sources(s < MOVING_SETS ? &step->trials[s] : step->sets[s]), error);
    const Phase outer = enter(step, PHASE_WALL);
    TRY(seed_sheet(step, &boundary, &step->trial_sheet));
    enter(step, outer);

    for (int s = 0; s < MOVING_SETS; s++)
        batch_list_add(sum, (population->induces_velocity ? as_both : as_targets)(&step->trials[s]),
                       error);
    if (!population->induces_velocity) return OK;
    for (int s = MOVING_SETS; s < STEP_SETS; s++)
        batch_list_add(sum, as_sources(step->sets[s]), error);
    batch_list_add(sum, as_sources(&step->trial_sheet), error);
    batch_list_add(sum, population_lifted_part(population, end.time), error);
    return OK;
}
