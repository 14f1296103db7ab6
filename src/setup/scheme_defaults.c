#include "setup/scheme_defaults.h"

#include <string.h>

#include "scheme/default_rules.h"
#include "scheme/integrators.h"
#include "scheme/paper/lattice.h"
#include "scheme/paper/lifting.h"
#include "scheme/paper/paper.h"

// ---- The stratified scheme ----

static const char *stratified_unused(const Method *method) {
    return method->copies > 0 ? "-copies" : method->lattice_h[0] > 0 ? "-lattice_h" : NULL;
}

static void stratified_complete(const Flow *flow, Method *method) {
    (void)flow;
    method->copies = 0;
    memset(method->lattice_h, 0, sizeof method->lattice_h);
    memset(method->lattice_n, 0, sizeof method->lattice_n);
}

// ab4 lengthens the steps through eddies. Around a body in a stream the boundary layer sets the
// step, and ab2 gives the better pressure.
static IntegratorChoice stratified_integrator(const Flow *flow) {
    const bool has_eddies = flow->vortex_count > 0 || vorticity_varies_along(&flow->omega0, 0) ||
                            vorticity_varies_along(&flow->source, 0);
    return has_eddies && !(flow->domain.solids && flow_has_stream(flow)) ? INTEGRATOR_AB4
                                                                         : INTEGRATOR_AB2;
}

// Scales the limits from the reference population to the method's, and keeps the blobs overlapping.
static Resolution stratified_resolution(const Flow *flow, const ResolutionLimits *limits,
                                        const Method *method) {
    const double population = (double)method->particles;
    const double scarcity = REFERENCE_POPULATION / population;
    const double blob = limits->blob * pow(scarcity, BLOB_EXPONENT) *
                        pow(min(LOW_NOISE_POPULATION / population, 1), LOW_NOISE_BLOB_EXPONENT);
    const double layer_depth = lifting_epsilon(flow, method) * 2 / 3;
    const double area = limits->area + layer_depth * bounds_width(box_bounds(flow));
    return (Resolution){max(blob, SPACINGS_PER_BLOB * sqrt(area / population)),
                        reference_step(flow, limits) * pow(scarcity, STEP_EXPONENT)};
}

static double stratified_population(const Flow *flow, const Method *method) {
    (void)flow;
    return (double)method->particles;
}

// The adaptive cells number about 0.3 for each particle, and stop growing at a million particles.
static double stratified_cells(const Flow *flow, const Method *method) {
    const bool has_field =
        vorticity_varies_along(&flow->omega0, 0) || vorticity_varies_along(&flow->source, 0);
    return has_field ? 0.3 * min((double)method->particles, 1e6) : 0;
}

// ---- Schemes 1 and 2 ----

static const char *lattice_unused(const Method *method) {
    return method->particles > 0 ? "-particles" : NULL;
}

static IntegratorChoice lattice_integrator(const Flow *flow) {
    (void)flow;
    return INTEGRATOR_EULER;
}

// Chooses the spacings and counts that were not given, so that the lattice covers the box.
static void choose_lattice(const Flow *flow, Method *method) {
    double *h = method->lattice_h;
    int64_t *n = method->lattice_n;
    const Bounds box = box_bounds(flow);
    const double diffused = flow_diffusion_length(flow), depth = -box.low2;
    if (h[0] == 0) {
        h[0] = h[1] = two_digits(sqrt(bounds_width(box) * depth / DEFAULT_LATTICE_POINTS));
        h[2] = two_digits(
            clamp(diffused / ROWS_PER_DIFFUSION_LENGTH, h[0] / MAX_LATTICE_ASPECT, h[0]));
    }
    if (n[0] > 0 || n[1] > 0 || n[2] > 0) return;
    const double reach = max(-box.low1, box.high1),
                 fine_depth = min(FINE_ZONE_DEPTH * diffused, depth);
    n[1] = (int64_t)min(ceil(reach / h[1]), 1e15);
    n[2] = (int64_t)min(ceil(fine_depth / h[2]), 1e15);
    if (fine_depth < depth) n[0] = (int64_t)min(ceil(max(reach, depth - fine_depth) / h[0]), 1e15);
}

static void lattice_complete(const Flow *flow, Method *method) {
    if (method->copies == 0)
        method->copies = method->scheme == SCHEME_2 ? DEFAULT_COPIES_OF_SCHEME_2 : 1;
    method->particles = 0;
    choose_lattice(flow, method);
}

// Blobs must overlap. Further copies fill the gaps between lattice points as they diffuse.
static Resolution lattice_resolution(const Flow *flow, const ResolutionLimits *limits,
                                     const Method *method) {
    const double *h = method->lattice_h;
    const double spacing = max(max(h[1], h[2]), method->lattice_n[0] > 0 ? h[0] : 0);
    const double dt = reference_step(flow, limits) * INTEGRATORS[method->integrator].order;
    return (Resolution){LATTICE_SPACINGS_PER_BLOB * spacing,
                        method->wall == WALL_PRINTED ? min(dt, square(h[2]) / (2 * flow->nu)) : dt};
}

// The length of wall on which no slip is enforced. On an open wall that is the box and a few depths
// to each side of it.
static double no_slip_length(const Flow *flow) {
    if (domain_has_plate(&flow->domain)) return plate_length(&flow->domain);
    return flow->domain.period > 0 ? flow->domain.period
                                   : 2 * bounds_width(flow->box) + 8 * bounds_height(flow->box);
}

// An upper estimate: it assumes that every lattice point emits particles, though those where a
// field is 0 do not.
static double lattice_population(const Flow *flow, const Method *method) {
    const Lattice lattice = lattice_of(method->lattice_h, method->lattice_n, flow->domain.period);
    const LiftingGrid layer = lifting_grid(flow, method, &PAPER);
    const double points = lattice_points(&lattice);
    const double layer_cells = 2 * (double)layer.rows * (double)layer.columns;
    const double initial =
        (vorticity_exists(&flow->omega0) ? points : 0) + (double)flow->vortex_count + layer_cells;
    double each_step = ((vorticity_exists(&flow->source) ? points : 0) + layer_cells) *
                       INTEGRATORS[method->integrator].order;
    const double steps = ceil(flow->t_end / method->dt), columns = (double)lattice.fine.columns;
    double sheets = 0;
    if (method->wall == WALL_NOSLIP) // about 1/√n of a sheet survives n steps
        sheets = 2 * sqrt(steps) * no_slip_length(flow) / method->lattice_h[1];
    else if (method->wall != WALL_NONE && method->layer == 0)
        each_step += columns;
    return (double)method->copies * (2 * (initial + each_step * steps) + sheets);
}

static double lattice_cells(const Flow *flow, const Method *method) {
    const Lattice lattice = lattice_of(method->lattice_h, method->lattice_n, flow->domain.period);
    return lattice_points(&lattice);
}

#define LATTICE_DEFAULTS(its_noise)                                                                \
    {                                                                                              \
        .noise = (its_noise), .integrator = lattice_integrator, .bytes_per_particle = 8,           \
        .samples_per_blob = LATTICE_SAMPLES_PER_BLOB,                                              \
        .finer_blob = "a finer -lattice_h, or a smaller -blob and more -copies",                   \
        .unused_option = lattice_unused, .complete = lattice_complete,                             \
        .resolution = lattice_resolution, .population = lattice_population, .cells = lattice_cells \
    }

static const SchemeDefaults DEFAULTS[SCHEME_COUNT] = {
    [SCHEME_STRATIFIED] = {.noise = NOISE_STRATIFIED,
                           .integrator = stratified_integrator,
                           .bytes_per_particle = 4,
                           .samples_per_blob = STRATIFIED_SAMPLES_PER_BLOB,
                           .finer_blob = "more -particles, or a smaller -blob",
                           .unused_option = stratified_unused,
                           .complete = stratified_complete,
                           .resolution = stratified_resolution,
                           .population = stratified_population,
                           .cells = stratified_cells},
    [SCHEME_1] = LATTICE_DEFAULTS(NOISE_INDEPENDENT),
    [SCHEME_2] = LATTICE_DEFAULTS(NOISE_SHARED),
};

const SchemeDefaults *scheme_defaults(const Method *method) {
    return &DEFAULTS[method->scheme];
}
