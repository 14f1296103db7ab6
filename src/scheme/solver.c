// The solver's life, and the services that the parts of a step share. The step is in step.c.
#include "scheme/internal.h"
#include "scheme/source.h"

enum { ALL_SETS = 2 * MOVING_COUNT + 3 };

static void list_sets(Solver *solver, Particles *sets[ALL_SETS]) {
    for (int s = 0; s < MOVING_COUNT; s++) {
        sets[s] = solver_moving(solver, s);
        sets[MOVING_COUNT + 1 + s] = &solver->predicted[s];
    }
    sets[MOVING_COUNT] = &solver->born_late;
    sets[ALL_SETS - 2] = &solver->predicted_sheet;
    sets[ALL_SETS - 1] = &solver->layer_points;
}

Status solver_create(Team *team, const Flow *flow, const Method *method, int64_t replica,
                     Solver **created) {
    Solver *solver = *created = allocate(&team->error, 1, sizeof *solver);
    TRY(team_agree(team));
    *solver = (Solver){.team = team, .flow = *flow, .method = *method, .replica = replica};
    const unsigned labels = solver_is_stratified(solver) ? 0 : WITH_LABEL;
    Particles *sets[ALL_SETS];
    list_sets(solver, sets);
    for (int s = 0; s <= MOVING_COUNT; s++)
        sets[s]->extras = labels | (method->integrator == INTEGRATOR_AB2 ? WITH_LAST_VELOCITY : 0);
    solver->predicted_sheet.extras = labels;

    const VelocitySetup setup = {solver_law(solver), method->velocity, NULL};
    if (velocity_create(team, setup, &solver->velocity) != OK || source_prepare(solver) != OK) {
        solver_destroy(solver);
        *created = NULL;
    }
    return team->error.status;
}

void solver_destroy(Solver *solver) {
    if (!solver) return;
    Particles *sets[ALL_SETS];
    list_sets(solver, sets);
    for (int s = 0; s < ALL_SETS; s++)
        particles_release(sets[s]);
    free(solver->state.theta);
    cells_release(&solver->source);
    cells_release(&solver->wall);
    velocity_destroy(solver->velocity);
    regrouping_release(&solver->regrouping);
    slip_release(&solver->slip);
    if (solver->measuring) solver->release_measuring(solver->measuring);
    free(solver);
}

State *solver_state(Solver *solver) {
    return &solver->state;
}

Evaluator solver_evaluator(const Solver *solver) {
    return solver->evaluator;
}

Status solver_vorticity(Solver *solver, Batch batches[VORTICITY_BATCHES]) {
    TRY(source_set_layer(solver, solver->state.counters.time));
    for (int s = 0; s < SET_COUNT; s++)
        batches[s] = as_sources(&solver->state.sets[s]);
    batches[SET_COUNT] = as_sources(&solver->layer_points);
    return OK;
}

Status solver_sum(Solver *solver, Batches batches, double time, bool for_step) {
    Ledger *ledger = &solver->team->ledger;
    const Phase outer = ledger_enter(ledger, for_step ? PHASE_VELOCITY : ledger->phase);
    MeshShape *shape = &solver->state.counters.mesh, copy = *shape;
    TRY(velocity_sum(solver->velocity, batches, for_step ? shape : &copy));
    if (for_step) solver->evaluator = velocity_evaluator(solver->velocity);
    // The paper's kernel gives u = 0 on the wall, so the wall's sheets already carry the stream.
    if (solver->method.kernel == KERNEL_IMAGE && solver->flow.stream.at) {
        const double stream = field_at(&solver->flow.stream, 0, 0, time);
        for (const Batch *batch = batches.batch; batch < batches.batch + batches.count; batch++)
            for (int64_t i = 0; batch->u1 && i < batch->count; i++)
                batch->u1[i] += stream;
    }
    ledger_enter(ledger, outer);
    return OK;
}

Status solver_sample(Solver *solver, int64_t count, const double *x1, const double *x2, double *u1,
                     double *u2) {
    Batch batches[VORTICITY_BATCHES + 1] = {{count, x1, x2, NULL, u1, u2}};
    TRY(solver_vorticity(solver, batches + 1));
    return solver_sum(solver, (Batches){batches, COUNT_OF(batches)}, solver->state.counters.time,
                      false);
}

// A step's births are few, and so a rough sample. The offsets of their combs follow the
// golden-ratio sequence through the run, so that each birth fills the gaps of earlier ones.
static Draw interleaving_draw(Dice dice) {
    const bool is_source = dice.purpose == DRAW_EARLY_SOURCE || dice.purpose == DRAW_LATE_SOURCE;
    const uint64_t turn =
        is_source ? 2 * dice.step + (dice.purpose == DRAW_LATE_SOURCE) : dice.step;
    const Draw start = dice_roll(
        (Dice){dice.seed, dice.replica, 0, is_source ? DRAW_EARLY_SOURCE : dice.purpose}, 1);
    Draw draw = dice_roll(dice, 0);
    for (int sign = 0; sign < 2; sign++)
        draw.bits[sign] = golden_term(start.bits[sign], turn);
    return draw;
}

Status solver_seed(Solver *solver, const Cells *cells, double factor, Purpose purpose, Fate fate,
                   Particles *born) {
    const Method *method = &solver->method;
    Counters *counters = &solver->state.counters;
    const Dice dice = solver_dice(solver, purpose);
    if (!solver_is_stratified(solver)) {
        // Stratified noise goes by a particle's place, so then the shares must stay in rank order.
        const Copying copying = {method->copies, fate, method->noise != NOISE_STRATIFIED,
                                 &counters->births};
        return seed_copies(solver->team, cells, factor, copying, dice, born);
    }
    // While a flow is starting up, no one birth may outnumber a quarter of the population.
    const double mass = cells_mass(cells) * factor;
    if (!isfinite(mass)) return fail(&solver->team->error, FAILED, "the circulation is not finite");
    const double strength = greater(counters->strength, 4 * mass / (double)method->particles);
    return seed_equal(solver->team, cells, factor, strength, interleaving_draw(dice), born);
}
