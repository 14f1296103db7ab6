#include "setup/estimate.h"

#include <stdarg.h>
#include <stdio.h>

#include "boundary/flat/closures.h"
#include "flow/sampling.h"
#include "scheme/integrators.h"
#include "scheme/schemes.h"
#include "setup/sizing.h"
#include "velocity/mesh/mesh.h"

void estimate_warn(Estimate *estimate, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (estimate->warning_count < MOST_WARNINGS)
        vsnprintf(estimate->warnings[estimate->warning_count++], sizeof estimate->warnings[0],
                  format, arguments);
    va_end(arguments);
}

static void add_warnings(const Method *method, const ResolutionLimits *limits, Estimate *estimate) {
    if (!CLOSURES[method->wall].solves_no_slip)
        estimate_warn(
            estimate,
            "with -wall %s the result does not satisfy no-slip Navier-Stokes; -wall noslip does",
            CLOSURE_NAMES[method->wall]);
    else if (method->blob > 3 * limits->blob)
        estimate_warn(estimate,
                      "%s is unresolved: the blob is %g, and should be about %.2g; use %s",
                      isinf(limits->layer) ? "the vorticity" : "the boundary layer", method->blob,
                      limits->blob, sizing_of(method)->finer_blob);
    if (method->dt > 5 * limits->dt)
        estimate_warn(estimate, "the time step %g is too long for this flow; use -dt %.2g or less",
                      method->dt, 2 * limits->dt);
}

// Where the flow is likely to be worth seeing.
static Bounds view_of(const Flow *flow, const Method *method) {
    const double diffused = flow_diffusion_length(flow);
    Bounds view = box_bounds(flow);
    if (domain_has_plate(&flow->domain)) {
        const double length = plate_length(&flow->domain);
        view = bounds_join(view, (Bounds){flow->domain.plate[0] - length / 4,
                                          flow->domain.plate[1] + min(length, method->wake), 0, 0});
    } else if (flow->omega0.at || flow->source.at) {
        view.low2 = min(view.low2, -3 * diffused);
    }
    return domain_period_over(&flow->domain, view);
}

static void add_memory(const Flow *flow, const Method *method, const Scales *scales,
                       Estimate *estimate) {
    const Sizing *sizing = sizing_of(method);
    double each =
        40 + sizing->bytes_per_particle + INTEGRATORS[method->integrator].bytes_per_particle;
    const BiotSavart law = method_law(flow, method);
    const Bounds filled = bounds_empty(scales->support)
                              ? box_bounds(flow)
                              : domain_to_wall(&flow->domain, scales->support);
    const double nodes = mesh_nodes(&law, filled, mesh_first_refinement(&law));
    const bool on_mesh = method->velocity == EVALUATOR_MESH ||
                         (method->velocity == EVALUATOR_AUTO && nodes < 8 * estimate->particles);
    if (on_mesh) {
        estimate->shared_bytes += 190 * min(nodes, 0x1p24);
    } else {
        each += 40;
        estimate->bytes_per_rank += 125 * estimate->particles;
    }
    estimate->shared_bytes += each * estimate->particles;
    const LayerGrid layer = SCHEMES[method->scheme]->layer_grid(flow, method);
    const CellCounts cells = sizing->cells(flow, method);
    estimate->bytes_per_rank += 64 * (cells.lasting + (double)flow->vortex_count +
                                      4 * (double)layer.rows * (double)layer.columns);
    estimate->bytes_per_rank += max(0, 64 * cells.initial - estimate->shared_bytes);
}

Estimate estimate_run(const Flow *flow, const Method *method, const Scales *scales,
                      const ResolutionLimits *limits) {
    const Bounds view = view_of(flow, method);
    Estimate estimate = {.view = view};
    estimate.particles = sizing_of(method)->population(flow, method);
    estimate.view_spacing = min(method->blob / sizing_of(method)->samples_per_blob,
                                max(bounds_width(view), bounds_height(view)) / 64);
    add_memory(flow, method, scales, &estimate);
    add_warnings(method, limits, &estimate);
    return estimate;
}
