#include "setup/moments.h"

#include <string.h>

#include "base/exact_sum.h"

static const double MAX_BINS = 1 << 18;

static double density_of(const LeafCell *leaf) {
    return fabs(leaf->integral) / bounds_area(leaf->bounds);
}

// Returns the cell whose density is `peak`. Ties go to the rightmost and then the topmost, so the
// result does not depend on the ranks.
static Bounds find_peak_cell(Comm *comm, const LeafCell *leaves, int64_t count, double peak) {
    Bounds best = {-INFINITY, -INFINITY, -INFINITY, -INFINITY};
    for (const LeafCell *leaf = leaves; leaf < leaves + count; leaf++) {
        const Bounds b = leaf->bounds;
        if (density_of(leaf) == peak &&
            (b.low1 > best.low1 || (b.low1 == best.low1 && b.low2 > best.low2)))
            best = b;
    }
    const double low1 = comm_max(comm, best.low1),
                 low2 = comm_max(comm, best.low1 == low1 ? best.low2 : -INFINITY);
    return bounds_allreduce(comm, best.low1 == low1 && best.low2 == low2 ? best : NO_BOUNDS);
}

static FieldMoments sum_moments(Comm *comm, const LeafCell *leaves, int64_t count) {
    enum { L1_NORM, SQUARES, SLOPES, SUM_COUNT = SLOPES + 2 };
    ExactSum sums[SUM_COUNT] = {0};
    FieldMoments moments = {.support = NO_BOUNDS};
    for (const LeafCell *leaf = leaves; leaf < leaves + count; leaf++) {
        const double area = bounds_area(leaf->bounds), density = density_of(leaf);
        exact_add(&sums[L1_NORM], fabs(leaf->integral));
        exact_add(&sums[SQUARES], fabs(leaf->integral) * density);
        exact_add(&sums[SLOPES], square(leaf->variation[0] / bounds_width(leaf->bounds)) / area);
        exact_add(&sums[SLOPES + 1],
                  square(leaf->variation[1] / bounds_height(leaf->bounds)) / area);
        moments.peak = max(density, moments.peak);
    }
    exact_allreduce(comm, sums, SUM_COUNT);
    moments.peak = comm_max(comm, moments.peak);
    moments.raw_l1_norm = moments.l1_norm = exact_value(sums[L1_NORM]);
    moments.square_integral = exact_value(sums[SQUARES]);
    if (moments.peak > 0) moments.peak_cell = find_peak_cell(comm, leaves, count, moments.peak);
    for (int axis = 0; axis < 2; axis++) {
        moments.gradient_squares[axis] = exact_value(sums[SLOPES + axis]);
        moments.raw_lengths[axis] =
            isfinite(moments.peak) ? sqrt(moments.square_integral / moments.gradient_squares[axis])
                                   : 0;
    }
    // The support includes weak vorticity where a cell holds much circulation.
    for (const LeafCell *leaf = leaves; leaf < leaves + count; leaf++)
        if (fabs(leaf->integral) >
            min(1e-3 * moments.peak * bounds_area(leaf->bounds), 1e-4 * moments.l1_norm))
            moments.support = bounds_union(moments.support, leaf->bounds);
    moments.support = bounds_allreduce(comm, moments.support);
    return moments;
}

double moments_length(const FieldMoments *moments) {
    return min(sqrt(moments->square_integral /
                    (moments->gradient_squares[0] + moments->gradient_squares[1])),
               bounds_height(moments->support) / 2);
}

// A cell of a sparse grid.
typedef struct {
    int64_t row, column;
    double integral; // an integer: the integral times the grid's fixed-point scale
} Bin;

static int compare_bins(const void *first, const void *second) {
    const Bin *a = first, *b = second;
    if (a->row != b->row) return a->row < b->row ? -1 : 1;
    return (a->column > b->column) - (a->column < b->column);
}

typedef struct {
    Bounds box; // bins are counted from its top left corner; the field is unknown beyond it
    double sizes[2], scale;
    Bin *bins;
    int64_t count;
} BinGrid;

// The bins that overlap [low, high], counted from `origin`.
static Range bins_under(double low, double high, double origin, double size) {
    const int64_t first = (int64_t)floor((low - origin) / size + 1e-9);
    return (Range){first, max((int64_t)ceil((high - origin) / size - 1e-9) - first, 1)};
}

static double fraction_in(int64_t bin, double low, double high, double origin, double size) {
    const double start = origin + (double)bin * size;
    return (min(high, start + size) - max(low, start)) / (high - low);
}

// Deposits the cells on the bins by area weighting, and returns the number of contributions. If the
// bins are not allocated, it only counts. A cell is first widened to a bin about its centre, which
// conserves the impulse of a thin jet.
static double deposit(BinGrid *grid, const LeafCell *leaves, int64_t count, double least) {
    double contributions = 0;
    for (const LeafCell *leaf = leaves; leaf < leaves + count; leaf++) {
        const Bounds b =
            bounds_expand(leaf->bounds, max(grid->sizes[0] - bounds_width(leaf->bounds), 0) / 2,
                          max(grid->sizes[1] - bounds_height(leaf->bounds), 0) / 2);
        const Range columns = bins_under(b.low1, b.high1, grid->box.low1, grid->sizes[0]);
        const Range rows = bins_under(b.low2, b.high2, grid->box.high2, grid->sizes[1]);
        if (fabs(leaf->integral) < least) continue;
        contributions += (double)columns.count * (double)rows.count;
        for (int64_t j = rows.first; grid->bins && j < rows.first + rows.count; j++)
            for (int64_t i = columns.first; i < columns.first + columns.count; i++)
                grid->bins[grid->count++] =
                    (Bin){j, i,
                          nearest_integer(
                              leaf->integral * grid->scale *
                              fraction_in(i, b.low1, b.high1, grid->box.low1, grid->sizes[0]) *
                              fraction_in(j, b.low2, b.high2, grid->box.high2, grid->sizes[1]))};
    }
    return contributions;
}

static void merge_bins(BinGrid *grid) {
    qsort(grid->bins, (size_t)grid->count, sizeof(Bin), compare_bins);
    int64_t kept = 0;
    for (int64_t i = 0; i < grid->count; i++)
        if (kept > 0 && compare_bins(&grid->bins[kept - 1], &grid->bins[i]) == 0)
            grid->bins[kept - 1].integral += grid->bins[i].integral;
        else
            grid->bins[kept++] = grid->bins[i];
    grid->count = kept;
}

static Bounds bounds_of_bin(const BinGrid *grid, Bin bin) {
    const double x1 = grid->box.low1 + (double)bin.column * grid->sizes[0],
                 x2 = grid->box.high2 + (double)bin.row * grid->sizes[1];
    return (Bounds){x1, x1 + grid->sizes[0], x2, x2 + grid->sizes[1]};
}

// Converts a bin to a cell, with variations from finite differences. The squared difference between
// two stored bins is split between them. That against an empty bin counts in full.
static LeafCell leaf_of_bin(const BinGrid *grid, Bin bin) {
    LeafCell leaf = {bounds_of_bin(grid, bin), bin.integral / grid->scale, {0, 0}};
    const Bounds inner = bounds_expand(grid->box, grid->sizes[0] / 2, grid->sizes[1] / 2);
    for (int axis = 0; axis < 2; axis++) {
        for (int side = -1; side <= 1; side += 2) {
            const Bin beside = {bin.row + (axis == 1 ? side : 0),
                                bin.column + (axis == 0 ? side : 0), 0};
            const Bounds b = bounds_of_bin(grid, beside);
            if (!bounds_contain(inner, b.low1, b.low2) || !bounds_contain(inner, b.high1, b.high2))
                continue;
            const Bin *found =
                bsearch(&beside, grid->bins, (size_t)grid->count, sizeof(Bin), compare_bins);
            leaf.variation[axis] +=
                found ? square(found->integral - bin.integral) / 2 : square(bin.integral);
        }
        leaf.variation[axis] = sqrt(leaf.variation[axis]) / grid->scale;
    }
    return leaf;
}

// Chooses the size of the bins, and deposits the local cells on them.
static void fill_bins(Comm *comm, const Flow *flow, const LeafCell *leaves, int64_t count,
                      const FieldMoments *given, BinGrid *grid) {
    const double *lengths = given->raw_lengths, total = (double)comm_sum(comm, count);
    const double least = 1e-7 * given->l1_norm / sqrt(total);
    const double extents[2] = {bounds_width(grid->box), bounds_height(grid->box)};
    // The shape of a small vortex matters less than that of a thin jet, which may roll up.
    const double diffused = flow_diffusion_length(flow);
    double size = (max(lengths[0], lengths[1]) < diffused ? 1.3 : 0.7) * diffused, contributions,
           all;
    do { // an integer number of bins spans the box
        for (int axis = 0; axis < 2; axis++)
            grid->sizes[axis] =
                extents[axis] /
                ceil(extents[axis] / max(size, min(lengths[axis] / 4, extents[axis])));
        size *= 1.5;
        all = contributions = deposit(grid, leaves, count, least);
        comm_allreduce(comm, &all, 1, MPI_DOUBLE, MPI_SUM);
    } while (all > MAX_BINS + 4 * total);
    grid->bins = allocate(&comm->error, (int64_t)contributions, sizeof(Bin));
    if (!grid->bins) return;
    deposit(grid, leaves, count, least);
    merge_bins(grid);
}

// The moments of the field after box filtering at about the diffusion length. The bins are far
// fewer than the cells, so every rank gathers them all.
static Status binned_moments(Comm *comm, const Flow *flow, const LeafCell *leaves, int64_t count,
                             FieldMoments *moments) {
    BinGrid own = {.box = flow->vortex_count > 0 ? flow->box : box_bounds(flow),
                   .scale = fixed_point_scale(2 * moments->l1_norm)};
    Buffer gathered = {0};
    fill_bins(comm, flow, leaves, count, moments, &own);
    BinGrid all = own;
    if (comm_allgatherv(comm, own.bins, own.count, sizeof(Bin), &gathered, &all.count) == OK) {
        all.bins = gathered.data;
        merge_bins(&all);
        const Range local = comm_local_range(comm, all.count);
        LeafCell *binned = allocate(&comm->error, local.count, sizeof *binned);
        for (int64_t i = 0; binned && i < local.count; i++)
            binned[i] = leaf_of_bin(&all, all.bins[local.first + i]);
        *moments = sum_moments(comm, binned, binned ? local.count : 0);
        free(binned);
    }
    free(own.bins);
    buffer_release(&gathered);
    return comm_check_error(comm);
}

Status moments_of(Comm *comm, const Flow *flow, const LeafCell *leaves, int64_t count,
                  FieldMoments *moments) {
    *moments = sum_moments(comm, leaves, count);
    if (moments->l1_norm == 0) return OK;
    const bool has_points = !isfinite(moments->peak);
    if (!has_points && moments_length(moments) >= flow_diffusion_length(flow) / 2) return OK;
    const FieldMoments given = *moments;
    TRY(binned_moments(comm, flow, leaves, count, moments));
    moments->support =
        bounds_clamp(moments->support, bounds_expand(domain_bounds(&flow->domain), INFINITY, 0));
    moments->raw_l1_norm = given.l1_norm;
    memcpy(moments->raw_lengths, given.raw_lengths, sizeof given.raw_lengths);
    moments->peak_cell = given.peak_cell;
    return OK;
}
