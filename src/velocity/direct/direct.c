#include "velocity/direct/direct.h"

#include "base/cost_model.h"
#include "velocity/tree/tree.h"

typedef struct {
    MergedPoints merged;
    Buffer ranges, gathered; // each rank's range, and the points of all ranks
    Tree tree;               // only its leaves are used, as tiles of sources
} DirectWorkspace;

typedef struct {
    const SimdKernels *simd;
    const Tree *tree;
    PeriodicKernel periodic;
} Direct;

// The cost in τ of one source at one target. With a wall that is two pairs.
static double pair_cost(const BiotSavart *kernel) {
    return kernel_image_count(kernel) *
           (kernel->period > 0 ? SELECT_DIRECT_PER_PERIODIC_PAIR : SELECT_DIRECT_PER_PAIR) *
           (kernel->tolerance < SELECT_DOUBLE_PRECISION_TOLERANCE ? SELECT_DIRECT_DOUBLE_FACTOR
                                                                  : 1);
}

static PeriodicKernel periodic_kernel_of(const BiotSavart *kernel) {
    PeriodicKernel periodic = {.period = kernel->period, .blob = kernel->blob};
    if (kernel->period == 0) return periodic;
    cotangent_series(periodic.series);
    const double ratio = square(kernel->blob / kernel->period);
    for (double power = ratio; periodic.terms < COTANGENT_TERMS; periodic.terms++) {
        if (power < kernel->tolerance / 100) break;
        periodic.series[periodic.terms] *= power;
        power *= ratio;
    }
    return periodic;
}

// ζ = exp(2πi x/P) would overflow for deep targets, so x2 is measured from the nearest multiple of
// the period. All targets of a block must have the same reference level.
static double reference_level(double x2, double period) {
    return period > 0 ? period * nearest_integer(x2 / period) : 0;
}

static void set_zeta(PointBlock *block, double period) {
    const double level = reference_level(block->x2[0], period);
    for (int t = 0; t < block->count || t % MAX_LANES; t++) {
        const Complex zeta =
            cexp(complex_of(level - block->x2[t], block->x1[t]) * (2 * PI / period));
        block->zeta1[t] = creal(zeta);
        block->zeta2[t] = cimag(zeta);
    }
}

static void add_leaf(const Direct *direct, TreeNode *leaf, PointBlock *block) {
    const double period = direct->periodic.period, blob = direct->periodic.blob;
    const Tile *tile = tree_tile(direct->tree, leaf);
    const PairKernels *pairs = direct->simd->pairs[tile->single];
    if (period == 0) {
        pairs->open(tile, 0, blob, block);
        return;
    }
    // Six periods away in x2 the cotangent is ±i to rounding error, and |ζ|² still fits in a float.
    const double height = (reference_level(block->x2[0], period) - cimag(tile->centre)) / period;
    const Complex rebase =
        cexp(complex_of(-clamp(height, -6, 6), -creal(tile->centre) / period) * (2 * PI));
    pairs->periodic(tile, &direct->periodic, rebase, block);
}

static void sum_block(const Direct *direct, const int64_t *points, int count) {
    const Tree *tree = direct->tree;
    PointBlock blocks[2];
    for (int mirrored = 0; mirrored < kernel_image_count(&tree->merged->local.kernel); mirrored++) {
        PointBlock *block = &blocks[mirrored];
        block_load(block, tree->merged, points, count, mirrored);
        if (tree->periodic_tiles) set_zeta(block, direct->periodic.period);
        for (TreeNode *node = tree->nodes; node < tree->nodes + tree->count; node++)
            if (!node->second_child && node->has_sources) add_leaf(direct, node, block);
    }
    block_store_velocities(blocks, tree->merged, points);
}

static Status sum_all_pairs(Comm *comm, const SimdKernels *simd, const MergedPoints *merged,
                            Tree *tree) {
    const double period = merged->local.kernel.period;
    tree_begin(tree, merged, period > 0);
    if (merged->count > 0)
        tree_add_subtree(tree, (Range){0, merged->count}, MAX_LEAF_SIZE, false, &(Bounds){0},
                         &comm->error);
    TRY(comm_check_error(comm));
    const Direct direct = {simd, tree, periodic_kernel_of(&merged->local.kernel)};
    int64_t points[POINT_BLOCK_SIZE];
    int count = 0;
    double sources = 0, targets = 0;
    for (int64_t i = 0; i < merged->count; i++) {
        sources += merged->gamma[i] != 0;
        if (merged->origin[i] == NO_ORIGIN) continue;
        if (count == POINT_BLOCK_SIZE ||
            (count > 0 && reference_level(merged->x2[i], period) !=
                              reference_level(merged->x2[points[0]], period))) {
            sum_block(&direct, points, count);
            count = 0;
        }
        points[count++] = i;
        targets++;
    }
    if (count > 0) sum_block(&direct, points, count);
    comm_log_work(comm, sources * targets * pair_cost(&merged->local.kernel));
    return OK;
}

static Status direct_cost(const Sum *sum, double best_cost, CostEstimate *estimate) {
    (void)best_cost;
    const PointStats *stats = sum->stats;
    *estimate = (CostEstimate){.cost = stats->sources * stats->targets * pair_cost(sum->kernel) +
                                       SELECT_DIRECT_PER_POINT * stats->points};
    return OK;
}

static Range range_of_rank(const void *ranges, int rank) {
    return ((const Range *)ranges)[rank];
}

// Gathers all the points on every rank. Only the local ones remain targets.
static Status gather_points(Comm *comm, DirectWorkspace *workspace) {
    const LocalPoints *local = &workspace->merged.local;
    Range *ranges = buffer_reserve(&comm->error, &workspace->ranges, comm->size, sizeof *ranges);
    int64_t total;
    TRY(comm_allgatherv(comm, local->point, local->count, sizeof(Point), &workspace->gathered,
                        &total));
    comm_allgather(comm, &(Range){0, local->count}, ranges, sizeof *ranges);
    for (int rank = 1; rank < comm->size; rank++)
        ranges[rank].first = ranges[rank - 1].first + ranges[rank - 1].count;
    ranges[comm->rank].count = 0;
    merged_complete(
        &workspace->merged,
        &(RemotePoints){workspace->gathered.data, comm->size, range_of_rank, ranges, NULL},
        &comm->error);
    comm_log_work(comm, WORK_DIRECT_GATHER_PER_POINT * (double)total);
    return OK;
}

static Status direct_apply(void *workspace, const Sum *sum, PairSelection selection,
                           bool *met_tolerance) {
    (void)met_tolerance;
    DirectWorkspace *self = workspace;
    merged_begin(sum, selection, &self->merged);
    TRY(gather_points(sum->comm, self));
    return sum_all_pairs(sum->comm, sum->simd, &self->merged, &self->tree);
}

static void *direct_create(Error *error) {
    return allocate(error, 1, sizeof(DirectWorkspace));
}

static void direct_destroy(void *workspace) {
    DirectWorkspace *self = workspace;
    merged_release(&self->merged);
    buffer_release(&self->ranges);
    buffer_release(&self->gathered);
    tree_release(&self->tree);
    free(self);
}

const Evaluator DIRECT = {
    .create = direct_create, .cost = direct_cost, .apply = direct_apply, .destroy = direct_destroy};
