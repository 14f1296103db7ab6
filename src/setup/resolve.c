#include "setup/resolve.h"

#include "base/ieee_check.h"
#include "boundary/flat/closures.h"
#include "geometry/thin_parts.h"
#include "scheme/default_rules.h"
#include "scheme/integrators.h"
#include "scheme/schemes.h"
#include "setup/checks.h"
#include "setup/geometry_setup.h"
#include "setup/scheme_defaults.h"

static KernelChoice kernel_for(const Flow *flow) {
    const Domain *domain = &flow->domain;
    if (!domain_has_wall(domain)) return KERNEL_FREE;
    const bool is_even = !domain_has_plate(domain) && !domain_has_surfaces(domain) &&
                         !field_varies_along(&flow->wall_velocity[0], 0);
    return is_even ? KERNEL_PAPER : KERNEL_IMAGE;
}

static void choose_by_scheme(const Flow *flow, Method *method) {
    const SchemeDefaults *defaults = scheme_defaults(method);
    defaults->complete(flow, method);
    if (method->noise == NOISE_DEFAULT) method->noise = defaults->noise;
    if (method->kernel == KERNEL_DEFAULT) method->kernel = kernel_for(flow);
    if (method->wake == 0 && flow->domain.period == 0 && !flow->domain.solids)
        method->wake = WAKE_PER_PLATE_LENGTH * plate_length(&flow->domain);
}

static bool has_long_thin_part(const Solids *solids, double blob) {
    return solids && thin_parts_length(&solids->segments, THIN_PART_PER_BLOB * blob) >
                         LONG_PART_PER_BLOB * blob;
}

// Chooses the blob, the time step and the sum's tolerance, unless they were given.
static void choose_resolution(const Flow *flow, const ResolutionLimits *limits, Method *method) {
    Resolution chosen = scheme_defaults(method)->resolution(flow, limits, method);
    // The source of Theorem 6 changes sign within ε/6, which a step's diffusion must not outrun.
    if (method->layer > 0)
        chosen.dt =
            min(chosen.dt, square(method->layer / STEP_DIFFUSIONS_PER_LIFTING_LAYER) / flow->nu);
    if (method->adapt == ADAPT_DEFAULT) method->adapt = method->dt == 0 ? ADAPT_ON : ADAPT_OFF;
    if (method->blob == 0) method->blob = two_digits(chosen.blob);
    if (method->dt == 0)
        method->dt = two_digits(min(min(chosen.dt, limits->stable_dt), flow->t_end / MIN_STEPS));
    if (method->velocity_tol == 0)
        method->velocity_tol = has_long_thin_part(flow->domain.solids, method->blob)
                                   ? THIN_PART_VELOCITY_TOLERANCE
                                   : DEFAULT_VELOCITY_TOLERANCE;
}

static void warn_of_method(const Flow *flow, const Method *method, const ResolutionLimits *limits,
                           Warnings *warnings) {
    if (!CLOSURES[method->wall].solves_no_slip)
        warnings_add(
            warnings,
            "with -wall %s the result does not satisfy no-slip Navier-Stokes; -wall noslip does",
            CLOSURE_NAMES[method->wall]);
    else if (method->blob > limits->widest_blob)
        warnings_add(warnings, "%s is unresolved: the blob is %g, and should be about %.2g; use %s",
                     isinf(limits->layer) ? "the vorticity" : "the boundary layer", method->blob,
                     limits->blob, scheme_defaults(method)->finer_blob);
    if (method->dt >
        min(WARN_STEP_FACTOR * limits->dt, WARN_STABLE_STEP_FACTOR * limits->stable_dt))
        warnings_add(warnings, "the time step %g is too long for this flow; use -dt %.2g or less",
                     method->dt, min(ADVISED_STEP_FACTOR * limits->dt, limits->stable_dt));
    if (method->wall == WALL_NONE && method->kernel == KERNEL_PAPER && flow_has_stream(flow))
        warnings_add(warnings, "with -wall none and the paper's kernel, the uniform part of the "
                               "flow is lost; use -kernel image");
}

// Divides the boundary into patches, and gives each its velocity.
static Status assign_patches(Flow *flow, Setup *setup, Error *error) {
    TRY(patches_build(&flow->domain, flow->surfaces, &setup->patches, error));
    setup->patch_velocity = allocate(error, setup->patches.count, sizeof(PatchVelocity));
    for (int p = 0; setup->patch_velocity && p < setup->patches.count; p++)
        setup->patch_velocity[p] =
            (PatchVelocity){{flow->wall_velocity[0], flow->wall_velocity[1]}};
    flow->patches = &setup->patches;
    flow->patch_velocity = setup->patch_velocity;
    return error->status;
}

Status method_resolve(Comm *comm, Flow *flow, Method *method, Bounds watched, Setup *setup) {
    Error *error = &comm->error;
    if (ieee_check(error) == OK && check_settings(flow, method, error) == OK &&
        place_solids(flow, &setup->solids, error) == OK)
        place_box(flow, method, error);
    TRY(comm_check_error(comm));
    const char *unused = scheme_defaults(method)->unused_option(method);
    choose_by_scheme(flow, method);
    method->simd = velocity_common_simd(comm, simd_kernels(0));

    Scales scales;
    TRY(input_analysis_run(comm, flow, &setup->analysis, &scales, &setup->warnings));
    if (method->integrator == INTEGRATOR_DEFAULT)
        method->integrator = scheme_defaults(method)->integrator(flow);
    ResolutionLimits limits = resolution_limits(flow, &scales);
    if (method->scheme == SCHEME_STRATIFIED && method->particles == 0)
        method->particles = (int64_t)limits.population;
    limits.dt = min(limits.dt, integrator_stride(method) * limits.eddy_dt);
    choose_resolution(flow, &limits, method);
    place_wake(flow, watched, method, &setup->warnings);
    if (place_panels(flow, method, &setup->surfaces, error) == OK)
        assign_patches(flow, setup, error);
    TRY(comm_check_error(comm));
    setup->estimate = estimate_run(flow, method, &scales);
    warn_of_method(flow, method, &limits, &setup->warnings);
    if (unused)
        warnings_add(&setup->warnings,
                     "%s has no effect with -scheme %s; is that the scheme you want?", unused,
                     SCHEME_NAMES[method->scheme]);
    return OK;
}

void setup_release(Setup *setup) {
    input_analysis_release(&setup->analysis);
    solids_release(&setup->solids);
    surfaces_release(&setup->surfaces);
    patches_release(&setup->patches);
    free(setup->patch_velocity);
    setup->patch_velocity = NULL;
}
