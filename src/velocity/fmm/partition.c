#include "velocity/fmm/partition.h"

#include <string.h>

#include "base/cost_model.h"
#include "velocity/fmm/cost.h"
#include "velocity/tree/tree.h"

// The work is dealt out in pieces of at most one part in so many of a rank's points.
enum { PIECES_EACH = 16, MAX_SPLIT_BITS = 14 };

typedef struct {
    double points, targets, sources;
} Counts;

// The keys that agree with `first` but for their lowest `bits` bits. It has points.
typedef struct {
    uint64_t first;
    int bits, owner;
    Counts counts; // on all ranks
    Range own;
} Bin;

typedef struct {
    Comm *comm;
    const OwnPoints *own;
    Top *top;
    double most; // points in a piece
    int leaf_size;
    Bin *bins;
    int64_t count;
} Division;

// A bin with too many points is cut into enough parts that most will have few enough.
static int split_bits(const Division *division, const Bin *bin) {
    if (bin->counts.points <= division->most) return 0;
    return (int)min(min(ilogb(bin->counts.points / division->most) + 2, MAX_SPLIT_BITS), bin->bits);
}

static uint64_t part_of(const Bin *bin, int bits, const Point *point) {
    return (point->key - bin->first) >> (bin->bits - bits);
}

static void count_parts(const Division *division, Counts *counts) {
    for (const Bin *bin = division->bins; bin < division->bins + division->count; bin++) {
        const int bits = split_bits(division, bin);
        for (int64_t i = bin->own.first; bits > 0 && i < bin->own.first + bin->own.count;) {
            const Point *points = division->own->point;
            const uint64_t part = part_of(bin, bits, &points[i]);
            int64_t first = i, targets = 0, sources = 0;
            for (; i < bin->own.first + bin->own.count && part_of(bin, bits, &points[i]) == part;
                 i++)
                targets += point_is_target(&points[i]), sources += points[i].gamma != 0;
            counts[part] = (Counts){(double)(i - first), (double)targets, (double)sources};
        }
        counts += bits > 0 ? 1 << bits : 0;
    }
}

// `own` are this rank's counts of the parts, and `all` those of the team.
static int64_t list_parts(const Division *division, const Counts *own, const Counts *all,
                          Bin *parts) {
    int64_t count = 0;
    for (const Bin *bin = division->bins; bin < division->bins + division->count; bin++) {
        const int bits = split_bits(division, bin), left = bin->bits - bits;
        Range run = {bin->own.first, 0};
        if (bits == 0) parts[count++] = *bin;
        for (uint64_t part = 0; bits > 0 && part < 1U << bits; part++, own++, all++) {
            run = (Range){run.first + run.count, (int64_t)own->points};
            if (all->points > 0)
                parts[count++] = (Bin){bin->first + (part << left), left, 0, *all, run};
        }
    }
    return count;
}

// Splits the bins, round after round, until none has too many points or can be split.
static Status refine(Division *division) {
    Comm *comm = division->comm;
    for (int round = 1;; round++) {
        int64_t parts = 0;
        for (const Bin *bin = division->bins; bin < division->bins + division->count; bin++)
            parts += split_bits(division, bin) > 0 ? 1 << split_bits(division, bin) : 0;
        if (parts == 0) return OK;
        Counts *own =
            buffer_reserve(&comm->error, &division->top->counts, 2 * parts, sizeof(Counts));
        Bin *finer = buffer_reserve(&comm->error, &division->top->bins[round % 2],
                                    division->count + parts, sizeof(Bin));
        TRY(comm_check_error(comm));
        memset(own, 0, (size_t)parts * sizeof *own);
        count_parts(division, own);
        Counts *all = memcpy(own + parts, own, (size_t)parts * sizeof *own);
        comm_allreduce(comm, all, 3 * parts, MPI_DOUBLE, MPI_SUM);
        division->count = list_parts(division, own, all, finer);
        division->bins = finer;
    }
}

static int differing_bit(const Bin *bins, Range run) {
    return 63 - __builtin_clzll(bins[run.first].first ^ bins[run.first + run.count - 1].first);
}

// The tree splits where the leading bit that differs flips.
static void halve(const Bin *bins, Range run, Range halves[2]) {
    const int bit = differing_bit(bins, run);
    int64_t count = 1;
    while (!(bins[run.first + count].first >> bit & 1))
        count++;
    halves[0] = (Range){run.first, count};
    halves[1] = (Range){run.first + count, run.count - count};
}

// The owner is -1 unless they all have the same.
static Bin joined(const Bin *bins, Range run) {
    Bin whole = bins[run.first];
    for (const Bin *bin = bins + run.first + 1; bin < bins + run.first + run.count; bin++) {
        whole.counts.points += bin->counts.points;
        whole.counts.targets += bin->counts.targets;
        whole.counts.sources += bin->counts.sources;
        whole.own.count += bin->own.count;
        if (bin->owner != whole.owner) whole.owner = -1;
    }
    if (run.count > 1) whole.bits = differing_bit(bins, run) + 1;
    return whole;
}

// Joins the bins into the largest nodes of the tree that have few enough points. No leaf then spans
// two of these pieces.
static void coarsen(Division *division, Range run, int64_t *pieces) {
    const Bin whole = joined(division->bins, run);
    if (run.count == 1 || whole.counts.points <= division->most) {
        division->bins[(*pieces)++] = whole;
        return;
    }
    Range halves[2];
    halve(division->bins, run, halves);
    coarsen(division, halves[0], pieces);
    coarsen(division, halves[1], pieces);
}

static double work_of(const Division *division, const Bin *piece, double sources) {
    const BiotSavart *kernel = &division->own->kernel;
    // Beside a wall the images are near too, and the points fill only a layer of their piece.
    const uint64_t depth = piece->first & UINT64_C(0x5555555555555555);
    const bool is_at_wall =
        kernel_image_count(kernel) > 1 && (piece->bits == 64 || depth >> piece->bits == 0);
    const double density = piece->counts.sources / ldexp(division->own->key_area, piece->bits),
                 neighbours =
                     min((is_at_wall ? 3 : 1) * PI * square(kernel->blob) * density, sources);
    return LOAD_FMM_PER_SOURCE * (piece->counts.points - piece->counts.targets) +
           fmm_cost(kernel, piece->counts.targets, piece->counts.targets * neighbours);
}

// The pieces line up by the rank that has the most of their points, and that line is cut evenly.
static void choose_owners(const Division *division, double *holders) {
    Comm *comm = division->comm;
    const int64_t count = division->count;
    const double sources = joined(division->bins, (Range){0, count}).counts.sources;
    SortKey *order = (SortKey *)(holders + count);
    for (int64_t i = 0; i < count; i++)
        holders[i] = (double)(division->bins[i].own.count * comm->size + comm->rank);
    comm_allreduce(comm, holders, count, MPI_DOUBLE, MPI_MAX);
    double *works = holders, total = 0, passed = 0;
    for (int64_t i = 0; i < count; i++) {
        order[i] = sort_key((uint64_t)holders[i] % (uint64_t)comm->size, i);
        total += works[i] = work_of(division, &division->bins[i], sources);
    }
    sort_keys(order, order + count, count, NULL, NULL);
    for (int64_t i = 0; i < count; i++) {
        const uint32_t piece = key_index(order[i]);
        const double middle = (passed + works[piece] / 2) / total;
        division->bins[piece].owner = (int)min(middle * comm->size, comm->size - 1.);
        passed += works[piece];
    }
}

static void grow_top(const Division *division, Range run, double beside) {
    Top *top = division->top;
    const Bin whole = joined(division->bins, run);
    TopNode *node = &top->node[top->count++];
    *node = (TopNode){
        0, (int64_t)whole.counts.points, whole.own, whole.owner,
        is_outnumbered((int64_t)whole.counts.points, (int64_t)beside, division->leaf_size)};
    if (whole.owner >= 0) return;
    Range halves[2];
    halve(division->bins, run, halves);
    const double in_first = joined(division->bins, halves[0]).counts.points;
    grow_top(division, halves[0], whole.counts.points - in_first);
    node->second = top->count;
    grow_top(division, halves[1], in_first);
}

Status top_find(Comm *comm, const OwnPoints *own, int leaf_size, Top *top) {
    Reduction reduction = {.sums = {(double)own->count}};
    top->count = 0;
    TRY(comm_allreduce_mixed(comm, &reduction));
    const double total = reduction.sums[0];
    if (total == 0) return OK;
    Bin root = {0, 64, 0, {total, total, total}, {0, own->count}};
    const double most =
        comm->size > 1 ? max(total / PIECES_EACH / comm->size, 2 * leaf_size) : total;
    Division division = {comm, own, top, most, leaf_size, &root, 1};
    TRY(refine(&division));
    const Range all = {0, division.count};
    division.count = 0;
    coarsen(&division, all, &division.count);
    double *scratch =
        buffer_reserve(&comm->error, &top->counts, 3 * division.count, sizeof(double));
    top->node = buffer_reserve(&comm->error, &top->nodes, 2 * division.count, sizeof(TopNode));
    TRY(comm_check_error(comm));
    choose_owners(&division, scratch);
    grow_top(&division, (Range){0, division.count}, 0);
    comm_log_work(comm, WORK_FMM_PARTITION_PER_BIN * (double)division.count);
    return OK;
}

void top_release(Top *top) {
    buffer_release(&top->nodes);
    buffer_release(&top->bins[0]);
    buffer_release(&top->bins[1]);
    buffer_release(&top->counts);
}
