// The stratified scheme has the same expectation as the paper's schemes, with far less noise:
//
//   - particles are seeded in proportion to |ω0| and |G|, all with the same strength |Γ|;
//   - the wall multiplies Γ by the survival probability, which is a mirror twin's mean effect;
//   - after each move they are sorted along a Hilbert curve and resampled to equal strengths, and
//     opposite signs that lie close together cancel;
//   - neighbours on the curve get opposite increments (increments.c).
#include "scheme/stratified.h"

#include "boundary/wake.h"
#include "particles/seeding.h"

// Beyond this number of particles the cells get no finer, since they smooth far less than the blob.
static const double MAX_RESOLVED = 1e6;

// Changing the particles' strength adds noise, so it is done only when the ratio of their number to
// the target leaves this band.
static const double MIN_COUNT_RATIO = 0.9, MAX_COUNT_RATIO = 1.05;

// The square of a weaker circulation would underflow.
static const double MIN_STRENGTH = 1e-140;

static void fit_boundary(const Flow *flow, const Method *method, BoundarySetup *setup) {
    (void)flow;
    setup->panel_width = setup->row_depth = method->blob / 2;
    // With under one particle per panel, each sheet would leave more slip than it cancels, and
    // grow.
    setup->open_panels = max((double)method->particles / 8, 64);
    setup->emits_theta = method->layer == 0;
}

static Complex lifting_cell(const Method *method, double epsilon) {
    const double width = method->blob / 4;
    return complex_of(width, min(width, epsilon / 48));
}

// Particles are scattered uniformly over a cell, which blurs the field. The initial state gets
// finer cells, since its particles are all seeded at once.
static Status sample(const Population *population, FieldRequest request, LeafCells *leaves,
                     Cells *cells) {
    const StepContext *context = population->context;
    Comm *comm = context->comm;
    const double particles = clamp((double)population->size, 1e4, MAX_RESOLVED);
    const double blur = request.is_initial ? 0.1 / particles : 2e-4 * sqrt(1e5 / particles);
    TRY(quadrature_apply(comm, request.field, request.time,
                         (QuadratureTolerance){blur, context->method->blob, particles}, leaves));
    cells->count = 0;
    if (cells_extend(cells, leaves->count, &comm->error) == OK) {
        for (int64_t c = 0; c < cells->count; c++) {
            cells->cell[c] = cell_over(leaves->leaf[c].bounds);
            cells->amount[c] = leaves->leaf[c].integral;
        }
    }
    return cells_distribute(comm, cells);
}

// Zeroes the particles that were seeded inside a solid, since cells overlap the solids slightly.
static void clear_solids(const Domain *domain, Particles *born) {
    for (int64_t i = 0; domain->solids && i < born->count; i++)
        if (!domain_is_fluid(domain, born->x1[i], born->x2[i])) born->gamma[i] = 0;
}

// A cell may be a long strip, so the particles are sorted to bring neighbours together.
static Status start(Population *population, const Cells *cells, Sorter *sorter) {
    const StepContext *context = population->context;
    Particles *carried = &population->sets[CARRIED];
    const double mass = cells_mass(context->comm, cells),
                 strength = mass / (double)population->size;
    if (!isfinite(mass))
        return fail(&context->comm->error, FAILED, "the circulation is not finite");
    population->strength = strength;
    TRY(seed_equal(context->comm,
                   &(Seeding){cells, 1, strength, mass,
                              random_draw(population_key(population, DRAW_INITIAL), 0)},
                   carried));
    clear_solids(&context->flow->domain, carried);
    if (context->flow->domain.solids) particles_drop_outside(carried, EVERYWHERE);
    const Resampling only_sort = {.cancellation_size =
                                      cancellation_size_for(population, context->method->dt),
                                  .key = population_key(population, DRAW_RESAMPLING)};
    return sort_resample(context->comm, sorter, only_sort, carried);
}

// One step seeds few particles, which sample the source coarsely. The offsets of their sample
// points follow the golden-ratio sequence from step to step, so that each seeding fills the gaps of
// earlier ones.
static Draw interleaving_draw(RandomKey key) {
    const bool is_source = key.purpose == DRAW_EARLY_SOURCE || key.purpose == DRAW_LATE_SOURCE;
    const uint64_t term = is_source ? 2 * key.step + (key.purpose == DRAW_LATE_SOURCE) : key.step;
    const Draw start = random_draw(
        (RandomKey){key.seed, key.replica, 0, is_source ? DRAW_EARLY_SOURCE : key.purpose}, 1);
    Draw draw = random_draw(key, 0);
    for (int sign = 0; sign < 2; sign++)
        draw.bits[sign] = golden_term(start.bits[sign], term);
    return draw;
}

// While a flow starts up, the new particles are made stronger if they would otherwise exceed a
// quarter of the target number.
static Status seed(Population *population, Birth birth, Particles *born) {
    const StepContext *context = population->context;
    Comm *comm = context->comm;
    const double mass = cells_mass(comm, birth.cells) * birth.factor;
    if (!isfinite(mass)) return fail(&comm->error, FAILED, "the circulation is not finite");
    const double strength =
        max(max(population->strength, MIN_STRENGTH), 4 * mass / (double)population->size);
    TRY(seed_equal(comm,
                   &(Seeding){birth.cells, birth.factor, strength, mass,
                              interleaving_draw(population_key(population, birth.purpose))},
                   born));
    if (birth.treatment == TREATMENT_TWIN) clear_solids(&context->flow->domain, born);
    return OK;
}

// Population control: resets the strength so that the count stays near its target. Σ|Γ| after the
// step is estimated by its value before, since emission roughly balances absorption. A stronger
// particle in a wake counts as one, like any other.
static void control_population(Population *population, const GlobalCount *sets, int count) {
    double mass = 0;
    for (int s = 0; s < count; s++)
        mass += (double)sets[s].count * (s == CARRIED ? population->strength : sets[s].strongest);
    const double wanted = mass / (double)population->size;
    double *strength = &population->strength;
    if (wanted > 0 &&
        (wanted < MIN_COUNT_RATIO * *strength || wanted > MAX_COUNT_RATIO * *strength))
        *strength = max(wanted / ((MIN_COUNT_RATIO + MAX_COUNT_RATIO) / 2), MIN_STRENGTH);
}

// Multiplies each circulation by the wake's local coarseness raised to `power`, which is 1 or -1.
HOT_LOOP static void scale_by_coarseness(WakeZone zone, int power, Particles *particles) {
    for (int64_t i = 0; i < particles->count; i++) {
        const double coarseness = wake_coarseness(zone, particles->x1[i], particles->x2[i]);
        particles->gamma[i] *= power > 0 ? coarseness : 1 / coarseness;
    }
    particles->strongest = 0;
}

// Resampling drops the absorbed particles, so a separate pass is needed only to truncate a wake.
static Status resample(Population *population, double dt, Bounds kept, Sorter *sorter) {
    const StepContext *context = population->context;
    Particles *carried = &population->sets[CARRIED];
    if (isfinite(bounds_width(kept))) particles_drop_outside(carried, kept);
    const Resampling resampling = {population->strength, cancellation_size_for(population, dt),
                                   population_key(population, DRAW_RESAMPLING),
                                   domain_bounds(&context->flow->domain)};
    const WakeZone zone = wake_zone(context->flow, context->method->wake);
    if (zone.length > 0) scale_by_coarseness(zone, -1, carried);
    TRY(sort_resample(context->comm, sorter, resampling, carried));
    if (zone.length > 0) scale_by_coarseness(zone, 1, carried);
    return OK;
}

const Scheme STRATIFIED = {.distributes_cells = true,
                           .fit_boundary = fit_boundary,
                           .lifting_cell = lifting_cell,
                           .sample = sample,
                           .start = start,
                           .seed = seed,
                           .before_move = control_population,
                           .after_move = resample};
