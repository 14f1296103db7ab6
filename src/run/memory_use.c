#include "run/memory_use.h"

#include "measure/clusters.h"
#include "scheme/integrators.h"
#include "scheme/schemes.h"
#include "setup/sizing.h"
#include "velocity/mesh/mesh.h"

// Bytes for each, as measured.
static const double PARTICLE = 40, MESH_NODE = 280, SPLINE_NODE = 50, CELL = 64, SAMPLED_POINT = 48,
                    OWN_TREE_POINT = 40, TREE_POINT = 125, MOVING_PARTICLE = 115;

// The most that the velocity's evaluators come to hold. Neither gives its memory back.
typedef struct {
    double mesh_nodes, tree_points;
} Workspaces;

// Noise makes a mesh finer than the first, but for the smooth layer of a stream alone.
static double likely_nodes(const Flow *flow, const BiotSavart *law, Bounds bounds) {
    const bool is_smooth = !vorticity_exists(&flow->omega0) && !vorticity_exists(&flow->source) &&
                           flow->vortex_count == 0;
    return (is_smooth ? 0.8 : 1.35) * mesh_nodes(law, bounds, mesh_first_refinement(law));
}

// Follows the choice that each sum makes: one mesh if that is small enough, and else a tree, with
// a mesh over the crowded part. The wall's sheet adds a quarter to the points of the first frame.
static Workspaces foresee_sums(const Flow *flow, const Method *method, const Estimate *estimate,
                               Bounds sampled, double points) {
    const BiotSavart law = method_law(flow, method);
    const double particles = estimate->particles, in_frame = 1.25 * particles + points;
    const double for_steps = likely_nodes(flow, &law, estimate->reach),
                 for_frames = likely_nodes(flow, &law, bounds_join(estimate->reach, sampled));
    if (method->velocity == EVALUATOR_MESH) return (Workspaces){min(for_frames, 0x1p23), 0};
    if (method->velocity != EVALUATOR_AUTO) return (Workspaces){0, in_frame};
    const double most = mesh_most_nodes(particles, false);
    const double nodes = for_steps <= most ? for_steps
                                           : clamp(likely_nodes(flow, &law, estimate->cloud),
                                                   0.5 * most, 0.95 * most);
    // A sparse cloud is quicker in a tree.
    if (nodes > 8 * particles) return (Workspaces){0, in_frame};
    // Near the limit, the frames that are rough take a tree and the others a mesh.
    const double crowding = for_frames / mesh_most_nodes(in_frame, true);
    return (Workspaces){crowding < 1 ? for_frames : nodes,
                        in_frame * clamp(2 * crowding - 0.8, 0, 1)};
}

static double spline_nodes(const Flow *flow, const Method *method, const Estimate *estimate) {
    const ProjectionSetup setup = {.all = estimate->reach,
                                   .h1 = method->blob / 2,
                                   .h2 = method->blob / 2,
                                   .period = flow->domain.period};
    return min(projection_nodes(setup), clusters_most_nodes(estimate->particles));
}

MemoryUse memory_use(const Flow *flow, const Method *method, const Estimate *estimate,
                     Bounds sampled, double points) {
    const Sizing *sizing = sizing_of(method);
    const Workspaces held = foresee_sums(flow, method, estimate, sampled, points);
    const LayerGrid layer = SCHEMES[method->scheme]->layer_grid(flow, method);
    const double each_particle =
        PARTICLE + sizing->bytes_per_particle + INTEGRATORS[method->integrator].bytes_per_particle;
    const double cells = sizing->cells(flow, method) + (double)flow->vortex_count +
                         4 * (double)layer.rows * (double)layer.columns;
    return (MemoryUse){.shared = each_particle * estimate->particles + MESH_NODE * held.mesh_nodes +
                                 OWN_TREE_POINT * held.tree_points + SAMPLED_POINT * points +
                                 SPLINE_NODE * spline_nodes(flow, method, estimate),
                       .per_rank = TREE_POINT * held.tree_points + CELL * cells,
                       .moving = MOVING_PARTICLE * estimate->particles};
}
