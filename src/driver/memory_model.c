#include "driver/memory_model.h"

#include "boundary/surfaces/panel_operator.h"
#include "diagnostics/clusters.h"
#include "driver/sum_workspaces.h"
#include "scheme/integrators.h"
#include "scheme/paper/lifting.h"
#include "scheme/schemes.h"
#include "setup/scheme_defaults.h"

// These are the measured bytes for one item of each kind.
static const double PARTICLE = 40, SPLINE_NODE = 35, CELL = 64, SAMPLED_POINT = 48,
                    GATHERED_POINT = 125, MOVING_PARTICLE = 115, STRIP_POINT = 70, STRIP_WEIGHT = 8;

// Returns the points that are copied into the strips along the surfaces, which are three blobs
// wide. They hold most of the particles, unless vorticity is given elsewhere too.
static double strip_points(const Flow *flow, const Method *method, const Estimate *estimate,
                           Bounds sampled, double points) {
    double area = 0;
    for (int s = 0; s < flow->surfaces->count; s++)
        area += 3 * method->blob * flow->surfaces->surface[s].length;
    const double sampled_area = bounds_width(sampled) * bounds_height(sampled);
    return estimate->particles * (flow_has_vorticity(flow) ? 0.5 : 1) +
           points * area / max(area, sampled_area);
}

static double spline_nodes(const Flow *flow, const Method *method, const Estimate *estimate) {
    const ProjectionSetup setup = {.all = estimate->reach,
                                   .h1 = method->blob / 2,
                                   .h2 = method->blob / 2,
                                   .period = flow->domain.period,
                                   .has_no_wall = !domain_has_wall(&flow->domain)};
    return min(projection_nodes(setup), clusters_most_nodes(estimate->particles));
}

MemoryUse memory_use(const Flow *flow, const Method *method, const Estimate *estimate,
                     Bounds sampled, double points) {
    const SchemeDefaults *defaults = scheme_defaults(method);
    const Workspaces held = predict_workspaces(flow, method, estimate, sampled, points);
    const LiftingGrid layer = lifting_grid(flow, method, SCHEMES[method->scheme]);
    const double each_particle = PARTICLE + defaults->bytes_per_particle +
                                 INTEGRATORS[method->integrator].bytes_per_particle;
    const double cells = defaults->cells(flow, method) + (double)flow->vortex_count,
                 distributed_cells = SCHEMES[method->scheme]->distributes_cells ? cells : 0,
                 replicated_cells =
                     cells - distributed_cells + 4 * (double)layer.rows * (double)layer.columns;
    const double gathered = method->velocity == EVALUATOR_DIRECT ? GATHERED_POINT : 0;
    const double for_surfaces =
        flow->surfaces ? panel_operator_bytes(flow->surfaces) + STRIP_WEIGHT * points +
                             STRIP_POINT * strip_points(flow, method, estimate, sampled, points)
                       : 0;
    return (MemoryUse){.distributed = for_surfaces + each_particle * estimate->particles +
                                      MESH_NODE * held.mesh_nodes +
                                      (TREE_POINT - gathered) * held.tree_points +
                                      CELL * distributed_cells + SAMPLED_POINT * points +
                                      SPLINE_NODE * spline_nodes(flow, method, estimate),
                       .per_rank = gathered * held.tree_points + CELL * replicated_cells,
                       .moving = MOVING_PARTICLE * estimate->particles};
}
