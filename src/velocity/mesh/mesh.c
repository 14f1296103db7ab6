#include "velocity/mesh/mesh.h"

#include <string.h>

#include "base/cost_model.h"
#include "velocity/fmm/cost.h"
#include "velocity/mesh/convolution.h"

enum { MIN_REFINEMENT = 2, MAX_REFINEMENT = 32 };
static const double MAX_NODES = 0x1p24;

typedef struct {
    Slabs slabs;
    Convolution convolution;
    Buffer circulation, velocity;
    Grid grid;              // the grid on which `velocity` holds the last sum's field
    double error_indicator; // that field's indicator, from convolution_apply()
} Mesh;

static double spacing_of(const BiotSavart *kernel, int64_t refinement) {
    return kernel->blob * exp2((double)refinement / -4);
}

// The blob has three continuous derivatives, so the error falls slightly faster than h⁴. The factor
// 8 is about twice the largest that the tests' point sets need. Above 3 % the estimate is inflated,
// because so coarse a mesh underestimates the fine structure of a thin layer.
static double estimated_error(int64_t refinement, double error_indicator) {
    const double error = 8 * error_indicator * exp2(-4.4 * (double)refinement / 4);
    return error * max(1, error / 0.03);
}

// The safety factor is a margin for the indicator, which itself changes with the mesh.
static int64_t refinement_for(const BiotSavart *kernel, double error_indicator,
                              double safety_factor) {
    int64_t refinement = MIN_REFINEMENT;
    while (refinement < MAX_REFINEMENT &&
           !(estimated_error(refinement, safety_factor * error_indicator) <= kernel->tolerance))
        refinement++;
    return refinement;
}

int64_t mesh_first_refinement(const BiotSavart *kernel) {
    return refinement_for(kernel, 0.02, 1);
}

// Returns a number of nodes whose padded length suits the FFT. Transforming the kernel for a new
// size costs several sums, so the `last` number is kept unless it is much too large.
static int64_t fft_friendly_nodes(double needed, int64_t last) {
    if (needed <= (double)last && (double)last <= 1.4 * needed) return last;
    return next_fast_length(2 * ((int64_t)ceil(needed) + GUARD_NODES)) / 2 - GUARD_NODES;
}

static bool spans_period(const BiotSavart *kernel, Bounds box, double spacing) {
    return kernel->period > 0 &&
           2.4 * (bounds_width(box) + (6 + GUARD_NODES) * spacing) > kernel->period;
}

static Grid grid_over(const BiotSavart *kernel, Bounds box, const MeshShape *shape) {
    const double h = spacing_of(kernel, shape->refinement);
    Grid grid = {.h1 = h, .h2 = h, .period = kernel->period, .wraps = spans_period(kernel, box, h)};
    if (grid.wraps) {
        grid.n1 = next_fast_length((int64_t)ceil(kernel->period / h));
        grid.h1 = kernel->period / (double)grid.n1;
        grid.x1 = -kernel->period / 2;
    } else {
        grid.x1 = h * (floor(box.low1 / h) - 2);
        grid.n1 = fft_friendly_nodes((box.high1 - grid.x1) / h + 4, shape->columns);
    }
    if (kernel->kind == KERNEL_FREE) {
        grid.x2 = h * (floor(box.low2 / h) - 2);
        grid.n2 = fft_friendly_nodes((box.high2 - grid.x2) / h + 4, shape->rows);
        return grid;
    }
    // The image kernel depends on the grid's depth, so the top of the grid moves only in large
    // steps.
    const double step = h * ldexp(1, ilogb(bounds_height(box) / h + 32) - 2);
    const double top = step * ceil(box.high2 / step);
    grid.n2 = fft_friendly_nodes((top - box.low2) / h + 6, shape->rows);
    grid.x2 = top - (double)(grid.n2 - 4) * h;
    return grid;
}

double mesh_nodes(const BiotSavart *kernel, Bounds box, int64_t refinement) {
    const double h = spacing_of(kernel, refinement);
    const double columns = spans_period(kernel, box, h)
                               ? kernel->period / h + 8
                               : 2 * (bounds_width(box) / h + 2 * GUARD_NODES);
    return columns * (bounds_height(box) / h + 2 * GUARD_NODES);
}

double mesh_max_nodes(double points, bool is_one_off) {
    return is_one_off ? max(0.75 * points, 0x1p16) : max(3 * points, 0x1p17);
}

// Returns the cost in τ of a mesh over `box`, or infinity if it is too large. A mesh that needs far
// more memory than the points is penalised, so that it wins only if it saves nearly all the time.
static double cost_in_box(const Sum *sum, Bounds box) {
    const int64_t refinement = sum->shape->refinement;
    const double nodes = mesh_nodes(sum->kernel, box, refinement), points = sum->stats->points;
    const double farthest = max(max(-box.low1, box.high1), max(-box.low2, box.high2));
    if (nodes > MAX_NODES || farthest > 1e12 * spacing_of(sum->kernel, refinement)) return INFINITY;
    const double penalty = nodes > sum->max_nodes ? SELECT_OVERSIZED_MESH_FACTOR : 1;
    return SELECT_MESH_PER_POINT * points + penalty * SELECT_MESH_PER_NODE * nodes +
           SELECT_MESH_PER_SUM;
}

// If there are a few outliers, or a dense cluster, it is cheaper to mesh only a box and leave the
// other pairs to two FMM sums. Several boxes from the sample are tried.
static Status mesh_cost(const Sum *sum, double best_cost, CostEstimate *estimate) {
    static const double TRIMS[] = {0, 0.004, 0.03, 0.2}, MIN_NEIGHBOURS[] = {1000, 5000};
    const Bounds all = sum->stats->all;
    const double tree_cost = SELECT_HYBRID_PER_POINT * sum->stats->points, blob = sum->kernel->blob;
    *estimate = (CostEstimate){.cost = cost_in_box(sum, all)};
    for (int t = 0; sum->sample && t < COUNT_OF(TRIMS) + COUNT_OF(MIN_NEIGHBOURS); t++) {
        if (min(best_cost, estimate->cost) <= SELECT_HYBRID_MIN_SAVING + tree_cost) break;
        Bounds box;
        if (t < COUNT_OF(TRIMS))
            box = sample_trimmed_box(sum->sample, TRIMS[t], blob);
        else
            box = sample_dense_box(sum->sample, MIN_NEIGHBOURS[t - COUNT_OF(TRIMS)], blob);
        box = bounds_intersect(box, all);
        if (bounds_empty(box)) continue;
        const double cost = cost_in_box(sum, box) + tree_cost + fmm_cost_outside(sum, box);
        if (cost < estimate->cost) *estimate = (CostEstimate){cost, {INLIERS_ON_INLIERS, box}};
    }
    return OK;
}

// The grid of one sum, and the part of each batch that it covers. Each batch has its own window: a
// rank's new vortex sheet may lie far from its other particles, and a single window would span the
// gap.
typedef struct {
    Grid grid;
    int count; // the number of batches that have points on any rank
    Batch batches[MAX_BATCHES];
    Bounds bounds[MAX_BATCHES];
} MeshLayout;

static Status set_windows(Comm *comm, Mesh *mesh, const MeshLayout *layout) {
    WindowDescriptor windows[MAX_BATCHES];
    for (int b = 0; b < layout->count; b++)
        windows[b] = window_descriptor(spline_window(&layout->grid, layout->bounds[b]),
                                       (layout->batches[b].gamma ? FOR_SOURCES : 0) |
                                           (layout->batches[b].u1 ? FOR_TARGETS : 0));
    buffer_reserve(&comm->error, &mesh->circulation, slab_size(comm, &layout->grid),
                   sizeof(double));
    buffer_reserve(&comm->error, &mesh->velocity, slab_size(comm, &layout->grid),
                   2 * sizeof(double));
    return slabs_set_windows(comm, &mesh->slabs, &layout->grid, windows, layout->count);
}

static void spread(Comm *comm, Mesh *mesh, const MeshLayout *layout, double scale) {
    double *slab = mesh->circulation.data;
    for (int b = 0; b < layout->count; b++) {
        spline_spread(&layout->grid, layout->bounds[b], &layout->batches[b], scale,
                      mesh->slabs.nodes[b]);
        comm_log_work(comm, SELECT_MESH_PER_POINT * (double)layout->batches[b].count);
        // Points in separate cells are slow to spread, and the window's size indicates how many
        // are.
        comm->load_weight +=
            LOAD_PER_MESH_WINDOW_NODE *
            (double)min(window_size(mesh->slabs.plan.arrays[b]), 2 * layout->batches[b].count);
    }
    slabs_add(comm, &mesh->slabs, slab);
    for (int64_t i = 0, size = slab_size(comm, &layout->grid); i < size; i++)
        slab[i] *= 1 / scale;
}

static Status interpolate(Comm *comm, Mesh *mesh, const MeshLayout *layout) {
    slabs_fetch_pairs(comm, &mesh->slabs, mesh->velocity.data);
    for (int b = 0; b < layout->count; b++)
        spline_interpolate(&layout->grid, layout->bounds[b], mesh->slabs.nodes[b],
                           &layout->batches[b]);
    return OK;
}

static bool same_nodes(const Grid *a, const Grid *b) {
    return grids_alike(a, b) && a->x1 == b->x1 && a->x2 == b->x2;
}

static Status solve_on_grid(Mesh *mesh, const Sum *sum, const MeshLayout *layout) {
    if (sum->same_sources && same_nodes(&mesh->grid, &layout->grid)) return OK;
    mesh->grid = layout->grid;
    spread(sum->comm, mesh, layout, fixed_point_scale(sum->stats->circulation_bound));
    return convolution_apply(sum->comm, &mesh->convolution, sum->kernel, &layout->grid,
                             mesh->circulation.data, mesh->velocity.data,
                             sum->keeps_refinement ? NULL : &mesh->error_indicator);
}

// Targets outside the selected box get zero velocity.
static Status mesh_apply(void *workspace, const Sum *sum, PairSelection selection,
                         bool *met_tolerance) {
    Mesh *mesh = workspace;
    const BiotSavart *kernel = sum->kernel;
    MeshShape *shape = sum->shape;
    const Bounds box = selection.pairs == INLIERS_ON_INLIERS ? selection.box : sum->stats->all;
    MeshLayout layout = {.grid = grid_over(kernel, box, shape)};
    for (int b = 0; b < sum->batches.count; b++) {
        if (sum->stats->is_empty[b]) continue;
        layout.batches[layout.count] = sum->batches.batch[b];
        layout.bounds[layout.count++] = bounds_intersect(sum->stats->of_batch[b], box);
    }
    shape->columns = layout.grid.wraps ? 0 : layout.grid.n1;
    shape->rows = layout.grid.n2;

    TRY(set_windows(sum->comm, mesh, &layout));
    TRY(solve_on_grid(mesh, sum, &layout));
    if (sum->keeps_refinement) return interpolate(sum->comm, mesh, &layout);
    // Coarsening uses a larger safety factor than refining. This hysteresis prevents oscillation.
    if (refinement_for(kernel, mesh->error_indicator, 1) > shape->refinement) {
        shape->refinement = refinement_for(kernel, mesh->error_indicator, 1.1);
        *met_tolerance = false;
        return OK;
    }
    shape->refinement = min(shape->refinement, refinement_for(kernel, mesh->error_indicator, 1.4));
    return interpolate(sum->comm, mesh, &layout);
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
