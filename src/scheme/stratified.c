// The stratified scheme has the expectation of the paper's, with far less noise:
//
//   - particles start in proportion to |ω0| and |G|, all with the same strength |Γ|;
//   - the wall multiplies Γ by the chance of not having touched it, which is a twin's mean effect;
//   - after each move they are sorted along a Hilbert curve and resampled to equal strengths, and
//     opposite signs that lie close together cancel;
//   - neighbours on the curve get opposite increments (increments.c).
#include "scheme/stratified.h"

#include "boundary/wake.h"
#include "particles/seeding.h"

// Beyond this population the cells get no finer, since their blur is far below the blob's.
static const double MAX_RESOLVED = 1e6;

// Changing the particles' strength adds noise, so it waits until the population leaves this band.
static const double FEWEST = 0.9, MOST = 1.05;

// The square of a weaker circulation would underflow.
static const double WEAKEST = 1e-140;

static void fit_boundary(const Flow *flow, const Method *method, BoundarySetup *setup) {
    (void)flow;
    setup->panel_width = setup->row_depth = method->blob / 2;
    // With less than a particle a panel, each sheet leaves more slip than it cancels, and grows.
    setup->open_panels = max((double)method->particles / 8, 64);
    setup->emits_theta = method->layer == 0;
}

static Complex lifting_cell(const Method *method, double epsilon) {
    const double width = method->blob / 4;
    return complex_of(width, min(width, epsilon / 48));
}

// Particles are scattered evenly over a cell, which blurs the field. The initial state's cells are
// the finer, since its particles are all born at once.
static Status sample(const Population *population, FieldRequest request, Leaves *leaves,
                     Cells *cells) {
    const StepContext *context = population->context;
    Comm *comm = context->comm;
    const double particles = clamp((double)population->size, 1e4, MAX_RESOLVED);
    const double blur = request.is_initial ? 0.1 / particles : 2e-4 * sqrt(1e5 / particles);
    TRY(quadrature_apply(comm, request.field, request.time,
                         (Accuracy){blur, context->method->blob, particles}, leaves));
    cells->count = 0;
    if (cells_extend(cells, leaves->count, &comm->error) == OK) {
        for (int64_t c = 0; c < cells->count; c++) {
            cells->cell[c] = cell_over(leaves->leaf[c].bounds);
            cells->amount[c] = leaves->leaf[c].amount;
        }
    }
    return cells_distribute(comm, cells);
}

// Cells reach into the solids a little.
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
    const Resampling only_sort = {.reach = sorting_reach(population, context->method->dt),
                                  .key = population_key(population, DRAW_RESAMPLING)};
    return sort_resample(context->comm, sorter, only_sort, carried);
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
static Status seed(Population *population, Birth birth, Particles *born) {
    const StepContext *context = population->context;
    Comm *comm = context->comm;
    const double mass = cells_mass(comm, birth.cells) * birth.factor;
    if (!isfinite(mass)) return fail(&comm->error, FAILED, "the circulation is not finite");
    const double strength =
        max(max(population->strength, WEAKEST), 4 * mass / (double)population->size);
    TRY(seed_equal(comm,
                   &(Seeding){birth.cells, birth.factor, strength, mass,
                              interleaving_draw(population_key(population, birth.purpose))},
                   born));
    if (birth.treatment == TREATMENT_TWIN) clear_solids(&context->flow->domain, born);
    return OK;
}

// Estimates Σ|Γ| after the step by its value before: emission roughly balances absorption. The
// stronger particles of a wake count as the others do.
static void hold_population(Population *population, const GlobalCount *sets, int count) {
    double mass = 0;
    for (int s = 0; s < count; s++)
        mass += (double)sets[s].count * (s == CARRIED ? population->strength : sets[s].strongest);
    const double wanted = mass / (double)population->size;
    double *strength = &population->strength;
    if (wanted > 0 && (wanted < FEWEST * *strength || wanted > MOST * *strength))
        *strength = max(wanted / ((FEWEST + MOST) / 2), WEAKEST);
}

// Divides each circulation by the wake's coarseness there, or with a `power` of 1 multiplies it.
HOT_LOOP static void weigh_wake(WakeZone zone, int power, Particles *particles) {
    for (int64_t i = 0; i < particles->count; i++) {
        const double coarseness = wake_coarseness(zone, particles->x1[i], particles->x2[i]);
        particles->gamma[i] *= power > 0 ? coarseness : 1 / coarseness;
    }
    particles->strongest = 0;
}

// Resampling drops what the wall has absorbed, so only a wake needs a pass of its own.
static Status resample(Population *population, double dt, Bounds kept, Sorter *sorter) {
    const StepContext *context = population->context;
    Particles *carried = &population->sets[CARRIED];
    if (isfinite(bounds_width(kept))) particles_drop_outside(carried, kept);
    const Resampling resampling = {population->strength, sorting_reach(population, dt),
                                   population_key(population, DRAW_RESAMPLING),
                                   domain_bounds(&context->flow->domain)};
    const WakeZone zone = wake_zone(context->flow, context->method->wake);
    if (zone.length > 0) weigh_wake(zone, -1, carried);
    TRY(sort_resample(context->comm, sorter, resampling, carried));
    if (zone.length > 0) weigh_wake(zone, 1, carried);
    return OK;
}

const Scheme STRATIFIED = {.distributes_cells = true,
                           .fit_boundary = fit_boundary,
                           .lifting_cell = lifting_cell,
                           .sample = sample,
                           .start = start,
                           .seed = seed,
                           .before_move = hold_population,
                           .after_move = resample};
