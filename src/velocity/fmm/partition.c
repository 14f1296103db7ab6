#include "velocity/fmm/partition.h"

#include <string.h>

#include "base/cost_model.h"
#include "velocity/fmm/cost.h"
#include "velocity/tree/tree.h"

// Work is assigned in bins of at most 1/BINS_PER_RANK of a rank's mean number of points.
enum { BINS_PER_RANK = 16, MAX_SPLIT_BITS = 14 };

typedef struct {
    double points, targets, sources;
} Counts;

// A non-empty range of keys: those that equal `first` except in their lowest `bits` bits.
typedef struct {
    uint64_t first;
    int bits, owner;
    Counts counts; // summed over all ranks
    Range local;
} Bin;

typedef struct {
    Comm *comm;
    const LocalPoints *local;
    GlobalTree *global;
    double max_bin_points; // a bin with more points is split
    int leaf_size;
    Bin *bins;
    int64_t count;
} Partitioner;

// Returns log₂ of the number of parts into which to split a bin, or 0. The parts are numerous
// enough that most need no further split.
static int split_bits(const Partitioner *p, const Bin *bin) {
    if (bin->counts.points <= p->max_bin_points) return 0;
    return (int)min(min(ilogb(bin->counts.points / p->max_bin_points) + 2, MAX_SPLIT_BITS),
                    bin->bits);
}

static uint64_t part_of(const Bin *bin, int bits, const Point *point) {
    return (point->key - bin->first) >> (bin->bits - bits);
}

static void count_parts(const Partitioner *p, Counts *counts) {
    for (const Bin *bin = p->bins; bin < p->bins + p->count; bin++) {
        const int bits = split_bits(p, bin);
        for (int64_t i = bin->local.first; bits > 0 && i < bin->local.first + bin->local.count;) {
            const Point *points = p->local->point;
            const uint64_t part = part_of(bin, bits, &points[i]);
            int64_t first = i, targets = 0, sources = 0;
            for (;
                 i < bin->local.first + bin->local.count && part_of(bin, bits, &points[i]) == part;
                 i++)
                targets += point_is_target(&points[i]), sources += points[i].gamma != 0;
            counts[part] = (Counts){(double)(i - first), (double)targets, (double)sources};
        }
        counts += bits > 0 ? 1 << bits : 0;
    }
}

// Lists the non-empty parts of all bins, given their counts on this rank and over all ranks.
// Returns their number.
static int64_t list_parts(const Partitioner *p, const Counts *local, const Counts *total_counts,
                          Bin *parts) {
    int64_t count = 0;
    for (const Bin *bin = p->bins; bin < p->bins + p->count; bin++) {
        const int bits = split_bits(p, bin), remaining_bits = bin->bits - bits;
        Range range = {bin->local.first, 0};
        if (bits == 0) parts[count++] = *bin;
        for (uint64_t part = 0; bits > 0 && part < 1U << bits; part++, local++, total_counts++) {
            range = (Range){range.first + range.count, (int64_t)local->points};
            if (total_counts->points > 0)
                parts[count++] = (Bin){bin->first + (part << remaining_bits), remaining_bits, 0,
                                       *total_counts, range};
        }
    }
    return count;
}

// Splits bins, with one allreduce per round, until each is small enough or holds a single key.
static Status refine(Partitioner *p) {
    Comm *comm = p->comm;
    for (int round = 1;; round++) {
        int64_t parts = 0;
        for (const Bin *bin = p->bins; bin < p->bins + p->count; bin++)
            parts += split_bits(p, bin) > 0 ? 1 << split_bits(p, bin) : 0;
        if (parts == 0) return OK;
        Counts *local = buffer_reserve(&comm->error, &p->global->counts, 2 * parts, sizeof(Counts));
        Bin *finer = buffer_reserve(&comm->error, &p->global->bins[round % 2], p->count + parts,
                                    sizeof(Bin));
        TRY(comm_check_error(comm));
        memset(local, 0, (size_t)parts * sizeof *local);
        count_parts(p, local);
        Counts *total_counts = memcpy(local + parts, local, (size_t)parts * sizeof *local);
        comm_allreduce(comm, total_counts, 3 * parts, MPI_DOUBLE, MPI_SUM);
        p->count = list_parts(p, local, total_counts, finer);
        p->bins = finer;
    }
}

static int differing_bit(const Bin *bins, Range range) {
    return 63 -
           __builtin_clzll(bins[range.first].first ^ bins[range.first + range.count - 1].first);
}

// Splits a range of bins as the tree does, at the highest bit in which their keys differ.
static void bisect(const Bin *bins, Range range, Range halves[2]) {
    const int bit = differing_bit(bins, range);
    int64_t count = 1;
    while (!(bins[range.first + count].first >> bit & 1))
        count++;
    halves[0] = (Range){range.first, count};
    halves[1] = (Range){range.first + count, range.count - count};
}

// Returns the union of a range of bins. Its owner is -1 unless they all have the same owner.
static Bin merge_bins(const Bin *bins, Range range) {
    Bin merged = bins[range.first];
    for (const Bin *bin = bins + range.first + 1; bin < bins + range.first + range.count; bin++) {
        merged.counts.points += bin->counts.points;
        merged.counts.targets += bin->counts.targets;
        merged.counts.sources += bin->counts.sources;
        merged.local.count += bin->local.count;
        if (bin->owner != merged.owner) merged.owner = -1;
    }
    if (range.count > 1) merged.bits = differing_bit(bins, range) + 1;
    return merged;
}

// Merges the bins into the largest tree nodes that have few enough points. No leaf then spans two
// bins.
static void coarsen(Partitioner *p, Range range, int64_t *kept) {
    const Bin merged = merge_bins(p->bins, range);
    if (range.count == 1 || merged.counts.points <= p->max_bin_points) {
        p->bins[(*kept)++] = merged;
        return;
    }
    Range halves[2];
    bisect(p->bins, range, halves);
    coarsen(p, halves[0], kept);
    coarsen(p, halves[1], kept);
}

static double bin_cost(const Partitioner *p, const Bin *bin, double sources) {
    const BiotSavart *kernel = &p->local->kernel;
    // At a wall the images are neighbours too, and the points fill only a thin part of their bin.
    const uint64_t depth = bin->first & UINT64_C(0x5555555555555555);
    const bool is_at_wall =
        kernel_image_count(kernel) > 1 && (bin->bits == 64 || depth >> bin->bits == 0);
    const double density = bin->counts.sources / ldexp(p->local->key_area, bin->bits),
                 neighbours =
                     min((is_at_wall ? 3 : 1) * PI * square(kernel->blob) * density, sources);
    return LOAD_FMM_PER_SOURCE * (bin->counts.points - bin->counts.targets) +
           fmm_cost(kernel, bin->counts.targets, bin->counts.targets * neighbours);
}

// Orders the bins by the rank that holds most of their points, and divides that sequence into parts
// of equal cost.
static void choose_owners(const Partitioner *p, double *majority) {
    Comm *comm = p->comm;
    const int64_t count = p->count;
    const double sources = merge_bins(p->bins, (Range){0, count}).counts.sources;
    SortKey *order = (SortKey *)(majority + count);
    for (int64_t i = 0; i < count; i++)
        majority[i] = (double)(p->bins[i].local.count * comm->size + comm->rank);
    comm_allreduce(comm, majority, count, MPI_DOUBLE, MPI_MAX);
    double *costs = majority, total = 0, cost_before = 0;
    for (int64_t i = 0; i < count; i++) {
        order[i] = sort_key((uint64_t)majority[i] % (uint64_t)comm->size, i);
        total += costs[i] = bin_cost(p, &p->bins[i], sources);
    }
    sort_keys(order, order + count, count, NULL, NULL);
    for (int64_t i = 0; i < count; i++) {
        const uint32_t bin = key_index(order[i]);
        const double middle = (cost_before + costs[bin] / 2) / total;
        p->bins[bin].owner = (int)min(middle * comm->size, comm->size - 1.);
        cost_before += costs[bin];
    }
}

static void add_global_node(const Partitioner *p, Range range, double sibling_points) {
    GlobalTree *global = p->global;
    const Bin merged = merge_bins(p->bins, range);
    GlobalNode *node = &global->node[global->count++];
    *node = (GlobalNode){0, (int64_t)merged.counts.points, merged.local, merged.owner,
                         is_beside_dense_cluster((int64_t)merged.counts.points,
                                                 (int64_t)sibling_points, p->leaf_size)};
    if (merged.owner >= 0) return;
    Range halves[2];
    bisect(p->bins, range, halves);
    const double in_first = merge_bins(p->bins, halves[0]).counts.points;
    add_global_node(p, halves[0], merged.counts.points - in_first);
    node->second_child = global->count;
    add_global_node(p, halves[1], in_first);
}

Status partition_tree(Comm *comm, const LocalPoints *local, int leaf_size, GlobalTree *global) {
    Reduction reduction = {.sums = {(double)local->count}};
    global->count = 0;
    TRY(comm_allreduce_mixed(comm, &reduction));
    const double total = reduction.sums[0];
    if (total == 0) return OK;
    Bin root = {0, 64, 0, {total, total, total}, {0, local->count}};
    const double max_bin_points =
        comm->size > 1 ? max(total / BINS_PER_RANK / comm->size, 2 * leaf_size) : total;
    Partitioner p = {comm, local, global, max_bin_points, leaf_size, &root, 1};
    TRY(refine(&p));
    const Range all_bins = {0, p.count};
    p.count = 0;
    coarsen(&p, all_bins, &p.count);
    double *scratch = buffer_reserve(&comm->error, &global->counts, 3 * p.count, sizeof(double));
    global->node = buffer_reserve(&comm->error, &global->nodes, 2 * p.count, sizeof(GlobalNode));
    TRY(comm_check_error(comm));
    choose_owners(&p, scratch);
    add_global_node(&p, (Range){0, p.count}, 0);
    comm_log_work(comm, WORK_FMM_PARTITION_PER_BIN * (double)p.count);
    return OK;
}

void global_tree_release(GlobalTree *global) {
    buffer_release(&global->nodes);
    buffer_release(&global->bins[0]);
    buffer_release(&global->bins[1]);
    buffer_release(&global->counts);
}
