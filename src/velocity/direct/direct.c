#include "velocity/direct/direct.h"

#include "base/cost_model.h"
#include "velocity/tree/tree.h"

typedef struct {
    MergedPoints merged;
    Buffer runs, all; // of the ranks' points
    Tree tree;        // only its leaves are used, as tiles
} DirectWorkspace;

typedef struct {
    const SimdKernels *simd;
    const Tree *tree;
    Periodic periodic;
} Direct;

// In τ, for each source and target. A source and its image are two pairs.
static double pair_cost(const BiotSavart *kernel) {
    return kernel_image_count(kernel) *
           (kernel->period > 0 ? SELECT_DIRECT_PER_PERIODIC_PAIR : SELECT_DIRECT_PER_PAIR) *
           (kernel->tolerance < SELECT_DOUBLE_PRECISION_TOLERANCE ? SELECT_DIRECT_DOUBLE_FACTOR
                                                                  : 1);
}

static Periodic periodic_of(const BiotSavart *kernel) {
    Periodic periodic = {.period = kernel->period, .blob = kernel->blob};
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

// ζ would overflow for deep targets, so it is measured from the nearest multiple of the period.
static double reference_level(double x2, double period) {
    return period > 0 ? period * nearest_integer(x2 / period) : 0;
}

static void set_zeta(Chunk *chunk, double period) {
    const double level = reference_level(chunk->x2[0], period);
    for (int t = 0; t < chunk->count || t % WIDEST_VECTOR; t++) {
        const Complex zeta =
            cexp(complex_of(level - chunk->x2[t], chunk->x1[t]) * (2 * PI / period));
        chunk->zeta1[t] = creal(zeta);
        chunk->zeta2[t] = cimag(zeta);
    }
}

static void add_leaf(const Direct *direct, TreeNode *leaf, Chunk *chunk) {
    const double period = direct->periodic.period, blob = direct->periodic.blob;
    const Tile *tile = tree_tile(direct->tree, leaf);
    const PairKernels *pairs = direct->simd->pairs[tile->single];
    if (period == 0) {
        pairs->open(tile, 0, blob, chunk);
        return;
    }
    // Six periods away the cotangent is ±i to rounding, and |ζ|² still fits in a float.
    const double rise = (reference_level(chunk->x2[0], period) - cimag(tile->centre)) / period;
    const Complex rebase =
        cexp(complex_of(-clamp(rise, -6, 6), -creal(tile->centre) / period) * (2 * PI));
    pairs->periodic(tile, &direct->periodic, rebase, chunk);
}

static void sum_chunk(const Direct *direct, const int64_t *points, int count) {
    const Tree *tree = direct->tree;
    Chunk chunks[2];
    for (int mirrored = 0; mirrored < kernel_image_count(&tree->merged->own.kernel); mirrored++) {
        Chunk *chunk = &chunks[mirrored];
        chunk_load(chunk, tree->merged, points, count, mirrored);
        if (tree->periodic_tiles) set_zeta(chunk, direct->periodic.period);
        for (TreeNode *node = tree->nodes; node < tree->nodes + tree->count; node++)
            if (!node->second && node->has_sources) add_leaf(direct, node, chunk);
    }
    chunk_deliver(chunks, tree->merged, points);
}

static Status sum_all_pairs(Comm *comm, const SimdKernels *simd, const MergedPoints *merged,
                            Tree *tree) {
    const double period = merged->own.kernel.period;
    tree_begin(tree, merged, period > 0);
    if (merged->count > 0)
        tree_grow(tree, (Range){0, merged->count}, LARGEST_LEAF, false, &(Bounds){0}, &comm->error);
    TRY(comm_check_error(comm));
    const Direct direct = {simd, tree, periodic_of(&merged->own.kernel)};
    int64_t points[CHUNK_SIZE];
    int count = 0;
    double sources = 0, targets = 0;
    for (int64_t i = 0; i < merged->count; i++) {
        sources += merged->gamma[i] != 0;
        if (merged->home[i] == NO_HOME) continue;
        if (count == CHUNK_SIZE ||
            (count > 0 && reference_level(merged->x2[i], period) !=
                              reference_level(merged->x2[points[0]], period))) {
            sum_chunk(&direct, points, count);
            count = 0;
        }
        points[count++] = i;
        targets++;
    }
    if (count > 0) sum_chunk(&direct, points, count);
    comm_log_work(comm, sources * targets * pair_cost(&merged->own.kernel));
    return OK;
}

static Status direct_cost(const Sum *sum, double ceiling, CostEstimate *price) {
    (void)ceiling;
    const PointStats *stats = sum->stats;
    *price = (CostEstimate){.cost = stats->sources * stats->targets * pair_cost(sum->kernel) +
                                    SELECT_DIRECT_PER_POINT * stats->points};
    return OK;
}

static Range run_of(const void *runs, int rank) {
    return ((const Range *)runs)[rank];
}

// Every rank gets all the points, and finds the velocity of its own.
static Status gather_points(Comm *comm, DirectWorkspace *workspace) {
    const OwnPoints *own = &workspace->merged.own;
    Range *runs = buffer_reserve(&comm->error, &workspace->runs, comm->size, sizeof *runs);
    int64_t total;
    TRY(comm_allgatherv(comm, own->point, own->count, sizeof(Point), &workspace->all, &total));
    comm_allgather(comm, &(Range){0, own->count}, runs, sizeof *runs);
    for (int rank = 1; rank < comm->size; rank++)
        runs[rank].first = runs[rank - 1].first + runs[rank - 1].count;
    runs[comm->rank].count = 0;
    merged_complete(&workspace->merged,
                    &(Guests){workspace->all.data, comm->size, run_of, runs, NULL}, &comm->error);
    comm_log_work(comm, WORK_DIRECT_GATHER_PER_POINT * (double)total);
    return OK;
}

static Status direct_apply(void *workspace, const Sum *sum, Selection selection,
                           bool *met_tolerance) {
    (void)met_tolerance;
    DirectWorkspace *own = workspace;
    merged_begin(sum, selection, &own->merged);
    TRY(gather_points(sum->comm, own));
    return sum_all_pairs(sum->comm, sum->simd, &own->merged, &own->tree);
}

static void *direct_create(Error *error) {
    return allocate(error, 1, sizeof(DirectWorkspace));
}

static void direct_destroy(void *workspace) {
    DirectWorkspace *own = workspace;
    merged_release(&own->merged);
    buffer_release(&own->runs);
    buffer_release(&own->all);
    tree_release(&own->tree);
    free(own);
}

const Evaluator DIRECT = {
    .create = direct_create, .cost = direct_cost, .apply = direct_apply, .destroy = direct_destroy};
