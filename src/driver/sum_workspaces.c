#include "driver/sum_workspaces.h"

#include "boundary/surfaces/surface_speeds.h"
#include "velocity/mesh/mesh.h"
#include "velocity/velocity.h"

// These are the measured ratios of a mesh's nodes to those of the first mesh, where a surface has a
// jump in velocity. The tolerance is relative, so the mesh is finest if little else is moving.
static const double FINENESS_OF_JUMP_IN_STREAM = 2.7, FINENESS_OF_LONE_JUMP = 7;

// A mesh without a period or a wall has two thirds of the bytes for each node, since half its
// columns are padding and it has no image kernel.
static const double FREE_MESH_SHARE = 2. / 3;

static bool has_stream(const Flow *flow, double time) {
    return flow_given_stream(flow, time) + flow->initial_stream != 0;
}

// Returns the likely ratio of the mesh's nodes to those of the first mesh. Discontinuities and the
// noise of a source refine it, whereas the boundary layer of a stream alone is very smooth.
static double likely_fineness(const Flow *flow, const Estimate *estimate) {
    if (flow->surfaces && surfaces_slide(flow))
        return has_stream(flow, flow->t_end) ? FINENESS_OF_JUMP_IN_STREAM : FINENESS_OF_LONE_JUMP;
    if (vorticity_exists(&flow->source) || estimate->is_sharp[1]) return 1.5;
    return vorticity_exists(&flow->omega0) ? 1.05 : 0.8;
}

// Says whether the given stream reverses or dies away. The flow then passes nearly through rest,
// where the relative tolerance needs a finer mesh.
static bool stream_comes_to_rest(const Flow *flow) {
    const InputSignals *inputs = flow->input_signals;
    for (int s = 0; inputs && s < inputs->count; s++) {
        const Signal *signal = &inputs->signals[s];
        const bool is_stream = signal->field.at == flow->stream[0].at &&
                               signal->field.context == flow->stream[0].context;
        if (!is_stream) continue;
        const double range = 2 * signal->amplitude,
                     last = cabs(flow_given_stream(flow, flow->t_end));
        return range > 1.1 * signal->peak ||
               (range > 0.9 * signal->peak && last < 0.99 * signal->peak);
    }
    return false;
}

// Returns the share of the margin around the bodies, of half their size, that the estimate leaves
// for a wake which has no time to form.
static double unused_margin(const Flow *flow, const Estimate *estimate) {
    const Domain *domain = &flow->domain;
    if (domain->shapes.body_count == 0 || domain_is_confined(domain) || domain->period > 0 ||
        flow_has_vorticity(flow))
        return 0;
    const double travelled = flow->t_end / estimate->passage * domain->solids->smallest;
    return max(1 - travelled / domain->solids->largest, 0);
}

static Bounds without_margin(const Flow *flow, Bounds region, double unused) {
    if (unused == 0) return region;
    const Solids *solids = flow->domain.solids;
    const double margin = unused * solids->largest / 2;
    return bounds_union(bounds_expand(region, -margin, -margin), solids->bounding_box);
}

// The nodes of the meshes that would cover all the particles, their dense cluster, a frame, and the
// frame at t = 0.
typedef struct {
    double for_steps, for_cloud, for_frames, for_first_frame;
    double unrefined; // for the steps, at the first refinement
} MeshSizes;

static MeshSizes predict_meshes(const Flow *flow, const Method *method, const Estimate *estimate,
                                Bounds sampled) {
    const BiotSavart kernel = method_kernel(flow, method);
    const int64_t first = mesh_first_refinement(&kernel);
    const double unused = unused_margin(flow, estimate);
    const Bounds reach = without_margin(flow, estimate->reach, unused),
                 cloud = without_margin(flow, estimate->cloud, unused);
    // A young boundary layer is still nearly a jump.
    const double likely =
        max(likely_fineness(flow, estimate), 1.5 * unused) * (stream_comes_to_rest(flow) ? 1.5 : 1);
    // Vortices that start smaller than a blob need the finest mesh.
    const double fineness = estimate->is_sharp[0] ? max(likely, 3.5) : likely;
    MeshSizes sizes = {.unrefined = mesh_nodes(&kernel, reach, first),
                       .for_cloud = likely * mesh_nodes(&kernel, cloud, first),
                       .for_frames =
                           fineness * mesh_nodes(&kernel, bounds_union(reach, sampled), first)};
    sizes.for_steps = fineness * sizes.unrefined;
    // An impulsive start puts a jump on the bodies. No mesh resolves the ends of one on a plate.
    if (flow->domain.shapes.body_count > 0 && has_stream(flow, 0))
        sizes.for_first_frame =
            FINENESS_OF_JUMP_IN_STREAM *
            mesh_nodes(&kernel, bounds_union(flow->domain.solids->bounding_box, sampled), first);
    if (domain_has_plate(&flow->domain) && method->velocity == EVALUATOR_AUTO)
        sizes.for_first_frame = INFINITY;
    return sizes;
}

// Returns the nodes of the largest mesh that a step will use.
static double step_nodes(const Flow *flow, MeshSizes mesh, double particles) {
    const double most = mesh_max_nodes(particles, false);
    // With no stream a periodic wall may emit nothing, and the mesh then covers only the cloud.
    const bool may_be_quiet = domain_is_half_plane(&flow->domain) && flow->domain.period > 0 &&
                              !vector_exists(flow->stream);
    if (mesh.for_steps <= most)
        return may_be_quiet ? (2 * mesh.for_steps + mesh.for_cloud) / 3 : mesh.for_steps;
    if (mesh.unrefined >= 1.15 * most) return clamp(mesh.for_cloud, 0.4 * most, most);
    // A mesh that exceeds the limit only after refinement has first grown close to that limit. If
    // it needs far more, it reaches the higher limit of a step that has a new sheet.
    return mesh.for_steps > 2 * most ? mesh_max_nodes(1.25 * particles, false)
                                     : clamp(mesh.for_cloud, 0.8 * most, most);
}

// The wall's sheet adds a quarter to the points of the first frame.
Workspaces predict_workspaces(const Flow *flow, const Method *method, const Estimate *estimate,
                              Bounds sampled, double points) {
    const MeshSizes mesh = predict_meshes(flow, method, estimate, sampled);
    const double particles = estimate->particles, in_frame = 1.25 * particles + points;
    const bool is_free = flow->domain.period == 0 && !domain_has_wall(&flow->domain);
    const double first_frame = mesh.for_first_frame * (is_free ? FREE_MESH_SHARE : 1);
    if (method->velocity == EVALUATOR_MESH)
        return (Workspaces){min(max(mesh.for_frames, first_frame), 0x1p23), 0};
    if (method->velocity != EVALUATOR_AUTO) return (Workspaces){0, in_frame};
    double nodes = step_nodes(flow, mesh, particles);
    // Sparse particles are summed faster by the tree.
    const bool is_large = velocity_is_large_sampling(particles, points);
    if (nodes > 8 * particles && !is_large) return (Workspaces){0, in_frame};
    if (nodes > 8 * particles) nodes = 0;
    // Near the limit, frames with a rough field use the tree and the others use a mesh.
    const double mesh_load = mesh.for_frames / mesh_max_nodes(in_frame, true);
    Workspaces held = {mesh_load < 1 ? mesh.for_frames : nodes,
                       in_frame * square(clamp(2 * mesh_load - 0.8, 0, 1))};
    if (mesh.for_first_frame > mesh_max_nodes(points, true))
        held.tree_points = max(held.tree_points, points);
    else
        held.mesh_nodes = max(held.mesh_nodes, first_frame);
    if (!is_large) return held;
    // Only one of the two then keeps the size of a frame.
    return MESH_NODE * (held.mesh_nodes - nodes) > TREE_POINT * held.tree_points
               ? (Workspaces){held.mesh_nodes, 0}
               : (Workspaces){nodes, held.tree_points};
}
