// The stratified scheme has the expectation of the paper's, with far less noise:
//
//   - particles start in proportion to |ω0| and |G|, all with the same strength |Γ|;
//   - the wall multiplies Γ by the chance of not having touched it, which is a twin's mean effect;
//   - after each move they are sorted along a Hilbert curve and resampled to equal strengths, and
//     opposite signs that lie close together cancel;
//   - neighbours on the curve get opposite increments (increments.c).
#include "scheme/stratified.h"

#include "flow/sampling.h"
#include "particles/seeding.h"

// Scattering particles over a cell of side h blurs a field as diffusion over a time h²/24ν would.
static const double MOST_CELLS = 1 << 21, FEWEST_INITIAL_CELLS = 1 << 14,
                    FEWEST_SOURCE_CELLS = 1024;

// Changing the particles' strength adds noise, so it waits until the population leaves this band.
static const double FEWEST = 0.9, MOST = 1.05;

static void fit_boundary(const Flow *flow, const Method *method, BoundarySetup *setup) {
    (void)flow;
    setup->panel_width = setup->row_depth = method->blob / 2;
    setup->emits_theta = method->layer == 0;
}

static LayerGrid layer_grid(const Flow *flow, const Method *method) {
    const double width = method->blob / 4;
    return layer_grid_of(flow, method, width, min(width, layer_epsilon(flow, method) / 48), false);
}

// Appends about `count` cells, as nearly square as can be.
static Status tile_evenly(Cells *cells, Bounds bounds, double count, Error *error) {
    count = min(count, MOST_CELLS);
    const double aspect = bounds_width(bounds) / bounds_height(bounds);
    const double columns = clamp(round(sqrt(count * aspect)), 1, count);
    return cells_tile(cells, bounds, (int64_t)columns, (int64_t)ceil(count / columns), error);
}

static Status lay_source(const Flow *flow, const Method *method, Cells *cells, Error *error) {
    const Bounds box = box_bounds(flow);
    const double count = bounds_area(box) / square(method->blob / 2);
    return tile_evenly(cells, box, max(count, FEWEST_SOURCE_CELLS), error);
}

// The part of the box outside which the amounts are negligible.
static Bounds support_of(const Cells *cells, Bounds box) {
    const double negligible = 1e-10 * span_magnitude(span_of(cells->amount, cells->count));
    Bounds support = NO_BOUNDS;
    for (int64_t c = 0; c < cells->count; c++)
        if (fabs(cells->amount[c]) > negligible)
            support = bounds_add(support, cells->cell[c].x1, cells->cell[c].x2);
    if (bounds_empty(support)) return box;
    return bounds_meet(bounds_widen(support, 2 * cells->cell[0].width, 2 * cells->cell[0].height),
                       box);
}

static Status sample_initial(const StepContext *context, Bounds bounds, Cells *cells) {
    Team *team = context->team;
    cells->count = 0;
    tile_evenly(cells, bounds, max(2 * (double)context->method->particles, FEWEST_INITIAL_CELLS),
                &team->error);
    TRY(team_agree(team));
    return cells_sample(team, cells, (Range){0, cells->count}, context->flow,
                        &context->flow->omega0, 0);
}

// Samples the whole box, and then closer if the field fills little of it.
static Status lay_initial(const StepContext *context, Cells *cells) {
    const Bounds box = box_bounds(context->flow);
    TRY(sample_initial(context, box, cells));
    const Bounds support = support_of(cells, box);
    return bounds_area(support) > 0.7 * bounds_area(box) ? OK
                                                         : sample_initial(context, support, cells);
}

// The cells lie along a Hilbert curve, so the particles need no sorting.
static Status start(const StepContext *context, const Cells *cells, Sorter *sorter,
                    Particles *carried) {
    (void)sorter;
    const double strength = cells_mass(cells) / (double)context->method->particles;
    context->counters->strength = strength;
    return seed_equal(context->team, cells, 1, strength,
                      random_draw(step_key(context, DRAW_INITIAL), 0), carried);
}

// A step's births are few, and so a rough sample. The offsets of their combs follow the
// golden-ratio sequence through the run, so that each birth fills the gaps of earlier ones.
static Draw interleaving_draw(RandomKey key) {
    const bool is_source = key.purpose == DRAW_EARLY_SOURCE || key.purpose == DRAW_LATE_SOURCE;
    const uint64_t turn = is_source ? 2 * key.step + (key.purpose == DRAW_LATE_SOURCE) : key.step;
    const Draw start = random_draw(
        (RandomKey){key.seed, key.replica, 0, is_source ? DRAW_EARLY_SOURCE : key.purpose}, 1);
    Draw draw = random_draw(key, 0);
    for (int sign = 0; sign < 2; sign++)
        draw.bits[sign] = golden_term(start.bits[sign], turn);
    return draw;
}

// While a flow is starting up, no one birth may outnumber a quarter of the population.
static Status seed(const StepContext *context, Birth birth, Particles *born) {
    Team *team = context->team;
    const double mass = cells_mass(birth.cells) * birth.factor;
    if (!isfinite(mass)) return fail(&team->error, FAILED, "the circulation is not finite");
    const double strength =
        max(context->counters->strength, 4 * mass / (double)context->method->particles);
    return seed_equal(team, birth.cells, birth.factor, strength,
                      interleaving_draw(step_key(context, birth.purpose)), born);
}

// Σ|Γ| of a set whose particles are equally strong.
static double mass_of(Team *team, const Particles *set) {
    return (double)team_sum(team, set->count) *
           team_max(team, set->count ? fabs(set->gamma[0]) : 0);
}

// Estimates Σ|Γ| after the step by its value before: emission roughly balances absorption.
static void hold_population(const StepContext *context, const Particles *const *sets, int count) {
    double mass = 0;
    for (int s = 0; s < count; s++)
        mass += mass_of(context->team, sets[s]);
    const double wanted = mass / (double)context->method->particles;
    double *strength = &context->counters->strength;
    if (wanted > 0 && (wanted < FEWEST * *strength || wanted > MOST * *strength))
        *strength = wanted / ((FEWEST + MOST) / 2);
}

// Resampling drops what the wall has absorbed, so only a wake needs a pass of its own.
static Status resample(const StepContext *context, double dt, Bounds kept, Sorter *sorter,
                       Particles *carried) {
    if (isfinite(bounds_width(kept))) particles_drop_outside(carried, kept);
    const Resampling resampling = {context->counters->strength, sorting_reach(context, dt),
                                   step_key(context, DRAW_RESAMPLING),
                                   domain_bounds(&context->flow->domain)};
    return sort_resample(context->team, sorter, resampling, carried);
}

const Scheme STRATIFIED = {.fit_boundary = fit_boundary,
                           .layer_grid = layer_grid,
                           .lay_source = lay_source,
                           .lay_initial = lay_initial,
                           .start = start,
                           .seed = seed,
                           .before_move = hold_population,
                           .after_move = resample};
