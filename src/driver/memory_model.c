#include "driver/memory_model.h"

#include "boundary/surfaces/panel_operator.h"
#include "diagnostics/clusters.h"
#include "scheme/integrators.h"
#include "scheme/paper/lifting.h"
#include "scheme/schemes.h"
#include "setup/scheme_defaults.h"
#include "velocity/mesh/mesh.h"

// These are the measured bytes for one item of each kind.
static const double PARTICLE = 40, MESH_NODE = 165, SPLINE_NODE = 35, CELL = 64, SAMPLED_POINT = 48,
                    TREE_POINT = 130, GATHERED_POINT = 125, MOVING_PARTICLE = 115, STRIP_POINT = 70;

// The peak sizes of the velocity evaluators' workspaces, which never shrink.
typedef struct {
    double mesh_nodes, tree_points;
} Workspaces;

// Returns the likely ratio of the mesh's nodes to those of the first mesh. Discontinuities and the
// noise of a source refine it, whereas the boundary layer of a stream alone is very smooth.
static double likely_fineness(const Flow *flow, const Estimate *estimate) {
    if (vorticity_exists(&flow->source) || estimate->is_sharp[1]) return 1.5;
    return vorticity_exists(&flow->omega0) ? 1.05 : 0.8;
}

// Predicts the choice that each velocity sum makes: one mesh if that is small enough, or else a
// tree with a mesh over the dense cluster. The wall's sheet adds a quarter to the points of the
// first frame.
static Workspaces predict_workspaces(const Flow *flow, const Method *method,
                                     const Estimate *estimate, Bounds sampled, double points) {
    const BiotSavart kernel = method_kernel(flow, method);
    const int64_t first = mesh_first_refinement(&kernel);
    const double particles = estimate->particles, in_frame = 1.25 * particles + points;
    // Vortices that start smaller than a blob need the finest mesh.
    const double fineness = estimate->is_sharp[0] ? 3.5 : likely_fineness(flow, estimate);
    const double for_steps = fineness * mesh_nodes(&kernel, estimate->reach, first),
                 for_cloud =
                     likely_fineness(flow, estimate) * mesh_nodes(&kernel, estimate->cloud, first),
                 for_frames =
                     fineness * mesh_nodes(&kernel, bounds_union(estimate->reach, sampled), first);
    if (method->velocity == EVALUATOR_MESH) return (Workspaces){min(for_frames, 0x1p23), 0};
    if (method->velocity != EVALUATOR_AUTO) return (Workspaces){0, in_frame};
    const double most = mesh_max_nodes(particles, false);
    // A mesh that exceeds the limit only after refinement has first grown close to that limit.
    const double least = for_steps / fineness < 1.15 * most ? 0.8 * most : 0.4 * most;
    const double nodes = for_steps <= most ? for_steps : clamp(for_cloud, least, most);
    // Sparse particles are summed faster by the tree.
    if (nodes > 8 * particles) return (Workspaces){0, in_frame};
    // Near the limit, frames with a rough field use the tree and the others use a mesh.
    const double mesh_load = for_frames / mesh_max_nodes(in_frame, true);
    return (Workspaces){mesh_load < 1 ? for_frames : nodes,
                        in_frame * square(clamp(2 * mesh_load - 0.8, 0, 1))};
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
    const double each_particle = PARTICLE + (flow->surfaces ? STRIP_POINT : 0) +
                                 defaults->bytes_per_particle +
                                 INTEGRATORS[method->integrator].bytes_per_particle;
    const double cells = defaults->cells(flow, method) + (double)flow->vortex_count,
                 distributed_cells = SCHEMES[method->scheme]->distributes_cells ? cells : 0,
                 replicated_cells =
                     cells - distributed_cells + 4 * (double)layer.rows * (double)layer.columns;
    const double gathered = method->velocity == EVALUATOR_DIRECT ? GATHERED_POINT : 0;
    return (MemoryUse){
        .distributed = (flow->surfaces ? panel_operator_bytes(flow->surfaces) : 0) +
                       each_particle * estimate->particles + MESH_NODE * held.mesh_nodes +
                       (TREE_POINT - gathered) * held.tree_points + CELL * distributed_cells +
                       SAMPLED_POINT * points + SPLINE_NODE * spline_nodes(flow, method, estimate),
        .per_rank = gathered * held.tree_points + CELL * replicated_cells,
        .moving = MOVING_PARTICLE * estimate->particles};
}
