#include "setup/resolve.h"

#include "boundary/flat/closures.h"
#include "scheme/lattice.h"
#include "scheme/schemes.h"
#include "setup/checks.h"
#include "setup/sizing.h"

// The box of a flow that was given none: its lattice, or its vortices and the wall's layer.
static Bounds implied_box(const Flow *flow, const Method *method) {
    const double diffused = flow_diffusion_length(flow);
    const Lattice lattice = lattice_of(method->lattice_h, method->lattice_n, flow->domain.period);
    Bounds bounds = method->lattice_h[0] > 0 ? lattice_bounds(&lattice) : NO_BOUNDS;
    for (const Vortex *v = flow->vortices; v < flow->vortices + flow->vortex_count; v++) {
        const double margin = 6 * diffused + domain_distance(&flow->domain, v->x1, v->x2) / 2;
        bounds =
            bounds_join(bounds, bounds_widen((Bounds){v->x1, v->x1, v->x2, v->x2}, margin, margin));
    }
    if (bounds_empty(bounds)) bounds = (Bounds){-6 * diffused, 6 * diffused, -6 * diffused, 0};
    if (domain_has_plate(&flow->domain) && flow->vortex_count == 0 && method->lattice_h[0] == 0)
        bounds = (Bounds){flow->domain.plate[0], flow->domain.plate[1], bounds.low2, 0};
    else if (flow->domain.period > 0)
        bounds = domain_period_over(&flow->domain, bounds);
    return domain_to_wall(&flow->domain, bounds);
}

static void choose_by_scheme(const Flow *flow, Method *method) {
    const Sizing *sizing = sizing_of(method);
    sizing->complete(flow, method);
    if (method->noise == NOISE_DEFAULT) method->noise = sizing->noise;
    if (method->integrator == INTEGRATOR_DEFAULT) method->integrator = sizing->integrator;
    if (method->kernel == KERNEL_DEFAULT)
        method->kernel = domain_has_plate(&flow->domain) ? KERNEL_IMAGE : KERNEL_PAPER;
    if (method->velocity_tol == 0) method->velocity_tol = 1e-3;
    if (method->wake == 0 && flow->domain.period == 0)
        method->wake = 2 * plate_length(&flow->domain);
}

// Fills in the blob and the time step where they are open.
static void choose_resolution(const Flow *flow, const ResolutionLimits *limits, Method *method) {
    Resolution chosen = sizing_of(method)->resolution(flow, limits, method);
    // The source of Theorem 6 changes sign within ε/6, which a step's diffusion must not outrun.
    if (method->layer > 0) chosen.dt = min(chosen.dt, square(method->layer / 6) / flow->nu);
    if (method->adapt == ADAPT_DEFAULT) method->adapt = method->dt == 0 ? ADAPT_ON : ADAPT_OFF;
    if (method->blob == 0) method->blob = two_digits(chosen.blob);
    if (method->dt == 0) method->dt = two_digits(min(chosen.dt, flow->t_end / 20));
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
                     limits->blob, sizing_of(method)->finer_blob);
    if (method->dt > 5 * limits->dt)
        warnings_add(warnings, "the time step %g is too long for this flow; use -dt %.2g or less",
                     method->dt, 2 * limits->dt);
    if (method->wall == WALL_NONE && method->kernel == KERNEL_PAPER && flow_has_stream(flow))
        warnings_add(warnings, "with -wall none and the paper's kernel, the uniform part of the "
                               "flow is lost; use -kernel image");
}

Status method_resolve(Team *team, Flow *flow, Method *method, Setup *setup) {
    check_settings(flow, method, &team->error);
    TRY(team_agree(team));
    if (!flow_has_box(flow)) flow->box = implied_box(flow, method);
    const char *unused = sizing_of(method)->unused_option(method);
    choose_by_scheme(flow, method);

    Scales scales;
    TRY(survey_flow(team, flow, &setup->survey, &scales, &setup->warnings));
    const ResolutionLimits limits = resolution_limits(flow, &scales);
    choose_resolution(flow, &limits, method);
    setup->estimate = estimate_run(flow, method, &scales);
    warn_of_method(flow, method, &limits, &setup->warnings);
    if (unused)
        warnings_add(&setup->warnings,
                     "%s has no effect with -scheme %s; is that the scheme you want?", unused,
                     SCHEME_NAMES[method->scheme]);
    return OK;
}

void setup_release(Setup *setup) {
    survey_release(&setup->survey);
}
