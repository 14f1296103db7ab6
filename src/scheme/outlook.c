#include "scheme/outlook.h"

#include <stdarg.h>
#include <stdio.h>

#include "particles/lattice.h"
#include "scheme/sampling.h"
#include "scheme/source.h"
#include "velocity/mesh.h"

void outlook_warn(Outlook *outlook, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (outlook->warning_count < MOST_WARNINGS)
        vsnprintf(outlook->warnings[outlook->warning_count++], sizeof outlook->warnings[0], format,
                  arguments);
    va_end(arguments);
}

static void add_warnings(const Method *method, const Needs *needs, Outlook *outlook) {
    const bool stratified = method->scheme == SCHEME_STRATIFIED;
    if (method->wall == WALL_NONE || method->wall == WALL_PRINTED)
        outlook_warn(
            outlook,
            "with -wall %s the result does not satisfy no-slip Navier-Stokes; -wall noslip does",
            CLOSURE_NAMES[method->wall]);
    else if (method->blob > 3 * needs->blob)
        outlook_warn(outlook, "%s is unresolved: the blob is %g, and should be about %.2g; use %s",
                     isinf(needs->layer) ? "the vorticity" : "the boundary layer", method->blob,
                     needs->blob,
                     stratified ? "more -particles, or a smaller -blob"
                                : "a finer -lattice_h, or a smaller -blob and more -copies");
    if (method->dt > 5 * needs->dt)
        outlook_warn(outlook, "the time step %g is too long for this flow; use -dt %.2g or less",
                     method->dt, 2 * needs->dt);
}

// An open wall is held over the box, and over a few depths to each side of it.
static double sticking_length(const Flow *flow) {
    if (flow_has_plate(flow)) return flow->plate[1] - flow->plate[0];
    return flow->period > 0 ? flow->period
                            : 2 * (flow->box.x1max - flow->box.x1min) + 8 * flow->box.depth;
}

// It takes every point of the lattice to start particles, though those where a field is 0 do not.
static double lattice_population(const Flow *flow, const Method *method) {
    const Lattice lattice = lattice_of(method->lattice_h, method->lattice_n, flow->period);
    const Layer layer = source_layer(flow, method);
    const double points = lattice_points(&lattice);
    const double layer_cells = 2 * (double)layer.rows * (double)layer.columns;
    const double initial =
        (flow->omega0.at ? points : 0) + (double)flow->vortex_count + layer_cells;
    double each_step = ((flow->source.at ? points : 0) + layer_cells) *
                       (method->integrator == INTEGRATOR_EULER ? 1 : 2);
    const double steps = ceil(flow->t_end / method->dt), columns = (double)lattice.fine.columns;
    double sheets = 0;
    if (method->wall == WALL_NOSLIP) // of a sheet n steps old, about 1/√n is left
        sheets = 2 * sqrt(steps) * sticking_length(flow) / method->lattice_h[1];
    else if (method->wall != WALL_NONE && method->layer == 0)
        each_step += columns;
    return (double)method->copies * (2 * (initial + each_step * steps) + sheets);
}

// Where the flow is likely to be worth seeing.
static Bounds view_of(const Flow *flow, const Method *method) {
    const double diffused = sqrt(flow->nu * flow->t_end);
    Bounds view = box_bounds(flow);
    if (flow_has_plate(flow)) {
        const double length = flow->plate[1] - flow->plate[0];
        view = bounds_join(view, (Bounds){flow->plate[0] - length / 4,
                                          flow->plate[1] + lesser(length, method->wake), 0, 0});
    } else if (flow->omega0.at || flow->source.at) {
        view.low2 = lesser(view.low2, -3 * diffused);
    }
    if (flow->period > 0) view = (Bounds){-flow->period / 2, flow->period / 2, view.low2, 0};
    return view;
}

static void add_memory(const Flow *flow, const Method *method, const Scales *scales,
                       Outlook *outlook) {
    const bool stratified = method->scheme == SCHEME_STRATIFIED;
    // Position, circulation and velocity; the label or the picks; what the integrator keeps.
    double each = 40 + (stratified ? 4 : 8) + (method->integrator == INTEGRATOR_AB2 ? 8 : 0) +
                  (method->integrator == INTEGRATOR_HEUN ? 40 : 0);
    const Law law = method_law(flow, method);
    const Bounds filled = bounds_empty(scales->support)
                              ? box_bounds(flow)
                              : bounds_add(scales->support, scales->support.low1, 0);
    const double nodes = mesh_nodes(&law, filled, mesh_first_refinement(&law));
    const bool on_mesh = method->velocity == EVALUATOR_MESH ||
                         (method->velocity == EVALUATOR_AUTO && nodes < 8 * outlook->particles);
    if (on_mesh) {
        outlook->shared_bytes += 190 * lesser(nodes, 0x1p24);
    } else {
        each += 40;
        outlook->bytes_per_rank += 125 * outlook->particles;
    }
    outlook->shared_bytes += each * outlook->particles;
    const Lattice lattice = lattice_of(method->lattice_h, method->lattice_n, flow->period);
    const Layer layer = source_layer(flow, method);
    const double cells = (stratified ? 0 : lattice_points(&lattice)) + (double)flow->vortex_count +
                         4 * (double)layer.rows * (double)layer.columns;
    outlook->bytes_per_rank += 64 * cells;
    // The cells of the initial state are gone before the first step.
    const double initial =
        stratified && flow->omega0.at ? 64 * lesser(2 * outlook->particles, 0x1p21) : 0;
    outlook->bytes_per_rank += greater(0, initial - outlook->shared_bytes);
}

Outlook outlook_of(const Flow *flow, const Method *method, const Scales *scales,
                   const Needs *needs) {
    const Bounds view = view_of(flow, method);
    Outlook outlook = {.view = {view.low1, view.high1, -view.low2}};
    const bool stratified = method->scheme == SCHEME_STRATIFIED;
    outlook.particles = stratified ? (double)method->particles : lattice_population(flow, method);
    outlook.view_spacing = lesser(method->blob / (stratified ? 2 : 8),
                                  greater(bounds_width(view), bounds_height(view)) / 64);
    add_memory(flow, method, scales, &outlook);
    add_warnings(method, needs, &outlook);
    return outlook;
}
