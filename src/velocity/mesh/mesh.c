#include "velocity/mesh/mesh.h"

#include <string.h>

#include "base/cost_model.h"
#include "velocity/fmm/cost.h"
#include "velocity/mesh/convolution.h"

enum { COARSEST = 2, FINEST = 32 };
static const double MAX_NODES = 0x1p24;

typedef struct {
    Slabs slabs;
    Convolution convolution;
    Buffer circulation, velocity;
    Grid grid;        // on which `velocity` holds the latest sum's field,
    double roughness; // and the measure of that field's error
} Mesh;

static double spacing_of(const BiotSavart *kernel, int64_t refinement) {
    return kernel->blob * exp2((double)refinement / -4);
}

// The blob has three continuous derivatives, so the error falls a little faster than h⁴. The
// constant is about twice the worst that the sets in the tests need. Beyond a few per cent the mesh
// is too coarse to see how rough a thin layer is.
static double estimated_error(int64_t refinement, double roughness) {
    const double error = 8 * roughness * exp2(-4.4 * (double)refinement / 4);
    return error * max(1, error / 0.03);
}

static int64_t refinement_for(const BiotSavart *kernel, double roughness, double headroom) {
    int64_t refinement = COARSEST;
    while (refinement < FINEST &&
           !(estimated_error(refinement, roughness) * headroom <= kernel->tolerance))
        refinement++;
    return refinement;
}

int64_t mesh_first_refinement(const BiotSavart *kernel) {
    return refinement_for(kernel, 0.02, 1);
}

// A count of nodes whose padded length suits the FFT. New kernels cost several sums, so the last
// count is kept while it is not much too large.
static int64_t convenient_nodes(double needed, int64_t last) {
    if (needed <= (double)last && (double)last <= 1.4 * needed) return last;
    return next_fast_length(2 * ((int64_t)ceil(needed) + SEAM)) / 2 - SEAM;
}

static bool spans_period(const BiotSavart *kernel, Bounds core, double spacing) {
    return kernel->period > 0 && 2.4 * (bounds_width(core) + (6 + SEAM) * spacing) > kernel->period;
}

static Grid grid_over(const BiotSavart *kernel, Bounds core, const MeshShape *shape) {
    const double h = spacing_of(kernel, shape->refinement);
    Grid grid = {
        .h1 = h, .h2 = h, .period = kernel->period, .wraps = spans_period(kernel, core, h)};
    if (grid.wraps) {
        grid.n1 = next_fast_length((int64_t)ceil(kernel->period / h));
        grid.h1 = kernel->period / (double)grid.n1;
        grid.x1 = -kernel->period / 2;
    } else {
        grid.x1 = h * (floor(core.low1 / h) - 2);
        grid.n1 = convenient_nodes((core.high1 - grid.x1) / h + 4, shape->columns);
    }
    if (kernel->kind == KERNEL_FREE) {
        grid.x2 = h * (floor(core.low2 / h) - 2);
        grid.n2 = convenient_nodes((core.high2 - grid.x2) / h + 4, shape->rows);
        return grid;
    }
    // The image's kernel depends on the depth, so the top moves only in large steps.
    const double step = h * ldexp(1, ilogb(bounds_height(core) / h + 32) - 2);
    const double top = step * ceil(core.high2 / step);
    grid.n2 = convenient_nodes((top - core.low2) / h + 6, shape->rows);
    grid.x2 = top - (double)(grid.n2 - 4) * h;
    return grid;
}

double mesh_nodes(const BiotSavart *kernel, Bounds core, int64_t refinement) {
    const double h = spacing_of(kernel, refinement);
    const double columns = spans_period(kernel, core, h) ? kernel->period / h + 8
                                                         : 2 * (bounds_width(core) / h + 2 * SEAM);
    return columns * (bounds_height(core) / h + 2 * SEAM);
}

double mesh_max_nodes(double points, bool is_one_off) {
    return is_one_off ? max(0.75 * points, 0x1p16) : max(3 * points, 0x1p17);
}

// In τ, for a mesh over `core`. One that would take far more memory than the points do must save
// nearly all of the time. The cost is infinite if the mesh would be too large to keep.
static double cost_over(const Sum *sum, Bounds core) {
    const int64_t refinement = sum->shape->refinement;
    const double nodes = mesh_nodes(sum->kernel, core, refinement), points = sum->stats->points;
    const double farthest = max(max(-core.low1, core.high1), max(-core.low2, core.high2));
    if (nodes > MAX_NODES || farthest > 1e12 * spacing_of(sum->kernel, refinement)) return INFINITY;
    const double penalty = nodes > sum->most_nodes ? SELECT_OVERSIZED_MESH_FACTOR : 1;
    return SELECT_MESH_PER_POINT * points + penalty * SELECT_MESH_PER_NODE * nodes +
           SELECT_MESH_PER_SUM;
}

// If a few points lie far from the rest, or some are crowded, it is cheaper to mesh a core and
// leave the others to two trees.
static Status mesh_cost(const Sum *sum, double ceiling, CostEstimate *price) {
    static const double TRIMS[] = {0, 0.004, 0.03, 0.2}, CROWDS[] = {1000, 5000};
    const Bounds all = sum->stats->all;
    const double trees = SELECT_HYBRID_PER_POINT * sum->stats->points, blob = sum->kernel->blob;
    *price = (CostEstimate){.cost = cost_over(sum, all)};
    for (int t = 0; sum->sample && t < COUNT_OF(TRIMS) + COUNT_OF(CROWDS); t++) {
        if (min(ceiling, price->cost) <= SELECT_HYBRID_MIN_SAVING + trees) break;
        Bounds core;
        if (t < COUNT_OF(TRIMS))
            core = sample_core(sum->sample, TRIMS[t], blob);
        else
            core = sample_crowded_core(sum->sample, CROWDS[t - COUNT_OF(TRIMS)], blob);
        core = bounds_intersect(core, all);
        if (bounds_empty(core)) continue;
        const double cost = cost_over(sum, core) + trees + fmm_cost_outside(sum, core);
        if (cost < price->cost) *price = (CostEstimate){cost, {WITHIN_CORE, core}};
    }
    return OK;
}

// One sum's grid, and the part of each batch that it covers. Each batch has a window of its own: a
// rank's sheet may lie far from its carried particles, and one window would take in all between.
typedef struct {
    Grid grid;
    int count; // of the batches that have points on any rank
    Batch batches[MAX_BATCHES];
    Bounds bounds[MAX_BATCHES];
} Cover;

static Status announce_windows(Comm *comm, Mesh *mesh, const Cover *cover) {
    WindowDescriptor windows[MAX_BATCHES];
    for (int b = 0; b < cover->count; b++)
        windows[b] = window_descriptor(spline_window(&cover->grid, cover->bounds[b]),
                                       (cover->batches[b].gamma ? FOR_SOURCES : 0) |
                                           (cover->batches[b].u1 ? FOR_TARGETS : 0));
    buffer_reserve(&comm->error, &mesh->circulation, slab_size(comm, &cover->grid), sizeof(double));
    buffer_reserve(&comm->error, &mesh->velocity, slab_size(comm, &cover->grid),
                   2 * sizeof(double));
    return slabs_set_windows(comm, &mesh->slabs, &cover->grid, windows, cover->count);
}

static void spread(Comm *comm, Mesh *mesh, const Cover *cover, double scale) {
    double *slab = mesh->circulation.data;
    for (int b = 0; b < cover->count; b++) {
        spline_spread(&cover->grid, cover->bounds[b], &cover->batches[b], scale,
                      mesh->slabs.nodes[b]);
        comm_log_work(comm, SELECT_MESH_PER_POINT * (double)cover->batches[b].count);
        // Points that share no cell are slow to spread, and make a large window.
        comm->load_weight +=
            LOAD_PER_MESH_WINDOW_NODE *
            (double)min(window_size(mesh->slabs.routes.arrays[b]), 2 * cover->batches[b].count);
    }
    slabs_add(comm, &mesh->slabs, slab);
    for (int64_t i = 0, size = slab_size(comm, &cover->grid); i < size; i++)
        slab[i] *= 1 / scale;
}

static Status interpolate(Comm *comm, Mesh *mesh, const Cover *cover) {
    slabs_fetch_pairs(comm, &mesh->slabs, mesh->velocity.data);
    for (int b = 0; b < cover->count; b++)
        spline_interpolate(&cover->grid, cover->bounds[b], mesh->slabs.nodes[b],
                           &cover->batches[b]);
    return OK;
}

static bool same_nodes(const Grid *a, const Grid *b) {
    return grids_alike(a, b) && a->x1 == b->x1 && a->x2 == b->x2;
}

static Status find_field(Mesh *mesh, const Sum *sum, const Cover *cover) {
    if (sum->same_sources && same_nodes(&mesh->grid, &cover->grid)) return OK;
    mesh->grid = cover->grid;
    spread(sum->comm, mesh, cover, fixed_point_scale(sum->stats->circulation_bound));
    return convolution_apply(sum->comm, &mesh->convolution, sum->kernel, &cover->grid,
                             mesh->circulation.data, mesh->velocity.data,
                             sum->keeps_refinement ? NULL : &mesh->roughness);
}

// Targets outside the core get zero.
static Status mesh_apply(void *workspace, const Sum *sum, Selection selection,
                         bool *met_tolerance) {
    Mesh *mesh = workspace;
    const BiotSavart *kernel = sum->kernel;
    MeshShape *shape = sum->shape;
    const Bounds core = selection.pairs == WITHIN_CORE ? selection.core : sum->stats->all;
    Cover cover = {.grid = grid_over(kernel, core, shape)};
    for (int b = 0; b < sum->batches.count; b++) {
        if (sum->stats->is_empty[b]) continue;
        cover.batches[cover.count] = sum->batches.batch[b];
        cover.bounds[cover.count++] = bounds_intersect(sum->stats->of_batch[b], core);
    }
    shape->columns = cover.grid.wraps ? 0 : cover.grid.n1;
    shape->rows = cover.grid.n2;

    TRY(announce_windows(sum->comm, mesh, &cover));
    TRY(find_field(mesh, sum, &cover));
    if (sum->keeps_refinement) return interpolate(sum->comm, mesh, &cover);
    // Coarsening needs more headroom than refining gives, so the refinement does not flicker.
    if (refinement_for(kernel, mesh->roughness, 1) > shape->refinement) {
        shape->refinement = refinement_for(kernel, mesh->roughness, 1.1);
        *met_tolerance = false;
        return OK;
    }
    shape->refinement = min(shape->refinement, refinement_for(kernel, mesh->roughness, 1.4));
    return interpolate(sum->comm, mesh, &cover);
}

static void *mesh_create(Error *error) {
    return allocate(error, 1, sizeof(Mesh));
}

static void mesh_destroy(void *workspace) {
    Mesh *mesh = workspace;
    slabs_release(&mesh->slabs);
    convolution_release(&mesh->convolution);
    buffer_release(&mesh->circulation);
    buffer_release(&mesh->velocity);
    free(mesh);
}

const Evaluator MESH = {.may_decline = true,
                        .create = mesh_create,
                        .cost = mesh_cost,
                        .apply = mesh_apply,
                        .destroy = mesh_destroy};
