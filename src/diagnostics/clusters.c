#include "diagnostics/clusters.h"

enum { BINS = 64, MIN_GAP_BINS = 4 };
static const double NODES_WORTH_SAVING = 1 << 17;

double clusters_most_nodes(double points) {
    return clamp(3 * points, 0x1p18, 0x1p23);
}

typedef struct {
    Comm *comm;
    const FoldedPoints *points;
    double reach;
    Clusters *clusters;
    int split_count;
} Bisection;

// Finds the bounding box of the points in each of BINS slices of a region, along x1 and along x2.
static void fill_bins(const Bisection *bisection, ProjectionSetup setup, Bounds bins[2][BINS]) {
    const Bounds all = setup.all;
    const double per_bin[2] = {(BINS - 0.5) / max(bounds_width(all), setup.h1),
                               (BINS - 0.5) / max(bounds_height(all), setup.h2)};
    for (int b = 0; b < BINS; b++)
        bins[0][b] = bins[1][b] = NO_BOUNDS;
    const Batches batches = bisection->points->batches;
    for (const Batch *batch = batches.batch; batch < batches.batch + batches.count; batch++)
        for (int64_t i = 0; i < batch->count; i++) {
            const double x1 = wrap(batch->x1[i], setup.period), x2 = batch->x2[i];
            if (!bounds_contain(all, x1, x2)) continue;
            Bounds *column = &bins[0][(int)((x1 - all.low1) * per_bin[0])],
                   *row = &bins[1][(int)((x2 - all.low2) * per_bin[1])];
            *column = bounds_add(*column, x1, x2);
            *row = bounds_add(*row, x1, x2);
        }
    bounds_allreduce_all(bisection->comm, &bins[0][0], 2 * BINS);
}

// Sets `sides` to the bounding boxes on the two sides of the longest sequence of empty bins, and
// returns the gap between them.
static double widest_gap(const Bounds bins[BINS], int axis, Bounds sides[2]) {
    int split = 0, widest = 0;
    for (int b = 0, empty = -BINS; b < BINS; b++) {
        if (!bounds_empty(bins[b]) && empty > widest) widest = empty, split = b;
        empty = bounds_empty(bins[b]) ? empty + 1 : 0;
    }
    sides[0] = sides[1] = NO_BOUNDS;
    for (int b = 0; b < BINS; b++)
        sides[b >= split] = bounds_union(sides[b >= split], bins[b]);
    if (widest < MIN_GAP_BINS) return 0;
    return axis == 0 ? sides[1].low1 - sides[0].high1 : sides[1].low2 - sides[0].high2;
}

static ProjectionSetup part_within(ProjectionSetup setup, Bounds bounds) {
    setup.all = bounds;
    ProjectionSetup local = setup;
    local.is_local = true;
    // Points near both ends of the period are neighbours, and need a periodic grid.
    return setup.period > 0 && projection_nodes(local) < projection_nodes(setup) / 2 ? local
                                                                                     : setup;
}

static bool try_split(const Bisection *bisection, ProjectionSetup setup, ClusterSplit *split) {
    Bounds bins[2][BINS], sides[2][2];
    fill_bins(bisection, setup, bins);
    double gaps[2] = {widest_gap(bins[0], 0, sides[0]), widest_gap(bins[1], 1, sides[1])};
    if (setup.period > 0) gaps[0] = min(gaps[0], setup.period - bounds_width(setup.all));
    const int axis = gaps[1] >= gaps[0];
    *split =
        (ClusterSplit){setup,
                       {part_within(setup, sides[axis][0]), part_within(setup, sides[axis][1])},
                       gaps[axis] / 8};
    if (gaps[axis] < max(24 * max(setup.h1, setup.h2), 2 * bisection->reach)) return false;
    // The coarse grids of a parent and of its two parts must have their nodes in the same places.
    if (setup.period > 0)
        split->spacing =
            setup.period / (double)next_fast_length((int64_t)ceil(setup.period / split->spacing));
    ProjectionSetup coarse = setup;
    coarse.h1 = coarse.h2 = split->spacing;
    return projection_nodes(coarse) <
           min(projection_nodes(setup) / 2, clusters_most_nodes(bisection->points->stats.points));
}

// Widens the spacings until the grid has at most `max_nodes`. The wall-normal spacing is widened
// last, to keep the boundary layer resolved.
static ProjectionSetup widened(ProjectionSetup setup, double max_nodes) {
    while (projection_nodes(setup) > max_nodes) {
        const double length = setup.period > 0 && !setup.is_local
                                  ? setup.period
                                  : bounds_width(setup.all) + 4 * bounds_height(setup.all);
        if (setup.h1 > 4 * setup.h2 || length < 64 * setup.h1)
            setup.h2 *= 1.25;
        else
            setup.h1 *= 1.25;
    }
    return setup;
}

static void bisect(Bisection *bisection, ProjectionSetup setup) {
    Clusters *clusters = bisection->clusters;
    ClusterSplit split;
    if (projection_nodes(setup) > NODES_WORTH_SAVING && bisection->split_count < MAX_CLUSTERS - 1 &&
        try_split(bisection, setup, &split)) {
        clusters->splits[bisection->split_count++] = split;
        bisect(bisection, split.parts[0]);
        bisect(bisection, split.parts[1]);
        return;
    }
    clusters->parts[clusters->count++] =
        widened(setup, clusters_most_nodes(bisection->points->stats.points));
}

void clusters_find(Comm *comm, const FoldedPoints *points, ProjectionSetup parent, double reach,
                   Clusters *clusters) {
    Bisection bisection = {comm, points, reach, clusters, 0};
    clusters->count = 0;
    if (!bounds_empty(parent.all)) bisect(&bisection, parent);
}
