#include "particles/sort_resample.h"

#include <string.h>

#include "base/cost_model.h"
#include "particles/resample.h"

// With more levels, rounding the positions would blur the cancellation squares, so nothing cancels.
enum { MAX_LEVELS = 48 };

// Returns a curve that covers the particles, and whose side is 2^levels times `cancellation_size`.
// Its corner is rounded to a coarse grid, so that a position seldom changes its owner.
static HilbertCurve layout_over(Bounds bounds, double cancellation_size, int *levels) {
    const double extent = max(bounds_width(bounds), bounds_height(bounds)) + 2 * cancellation_size;
    *levels = ilogb(1.15 * extent / cancellation_size) + 1;
    const double side = ldexp(cancellation_size, *levels), step = side / 16;
    return (HilbertCurve){step * floor(bounds.low1 / step), step * ceil(bounds.high2 / step),
                          side / HILBERT_SIDE};
}

// Shifts the curve at random, so that the cancellation squares have no fixed edges.
static HilbertCurve jittered(HilbertCurve layout, Resampling resampling) {
    resampling.key.purpose = DRAW_CURVE;
    const Draw jitter = random_draw(resampling.key, 0);
    return (HilbertCurve){layout.left - resampling.cancellation_size * uniform_of(jitter.bits[0]),
                          layout.top + resampling.cancellation_size * uniform_of(jitter.bits[1]),
                          layout.unit};
}

// Compares with a tolerance, since nominally equal steps differ by rounding, and so do their
// curves.
static bool layouts_alike(HilbertCurve a, HilbertCurve b) {
    return fabs(a.left - b.left) + fabs(a.top - b.top) + HILBERT_SIDE * fabs(a.unit - b.unit) <
           a.unit;
}

static bool particle_precedes(uint32_t a, uint32_t b, const void *context) {
    const Particles *particles = context;
    if (particles->x1[a] != particles->x1[b]) return particles->x1[a] < particles->x1[b];
    for (int c = 0; c < COLUMN_COUNT; c++) {
        const char *column = particles_column(particles, c);
        const int order = column ? memcmp(column + (size_t)a * COLUMN_BYTES,
                                          column + (size_t)b * COLUMN_BYTES, COLUMN_BYTES)
                                 : 0;
        if (order) return order < 0;
    }
    return false;
}

// Keys that differ only in this many low bits lie in one cancellation square, or in one cell if the
// curve's cells are larger than those squares.
static int cell_bits_for(int levels) {
    return KEY_BITS - 2 * (int)min(levels, HILBERT_LEVELS);
}

// Sorts `range` of the keys, which lie on `curve`. If that curve cannot tell the cancellation
// squares apart, each of its cells is sorted along a finer one. Each key's value then becomes the
// number of its square, counted from `squares`. Returns the next number.
static uint64_t sort_into_squares(HilbertCurve curve, int levels, Range range, uint64_t squares,
                                  const Particles *particles) {
    SortKey *keys = particles->keys;
    const bool is_coarse = levels > HILBERT_LEVELS;
    sort_keys(keys + range.first, particles->spare_keys, range.count,
              is_coarse ? NULL : particle_precedes, particles);
    const int shift = INDEX_BITS + cell_bits_for(levels);
    for (int64_t first = range.first, end = first, last = first + range.count; first < last;
         first = end) {
        while (end < last && keys[end] >> shift == keys[first] >> shift)
            end++;
        if (is_coarse && end - first > 1) {
            const uint32_t i = key_index(keys[first]);
            const HilbertCurve finer =
                hilbert_curve_in_cell(curve, particles->x1[i], particles->x2[i]);
            hilbert_keys_again(finer, particles->x1, particles->x2, end - first, keys + first);
            squares = sort_into_squares(finer, levels - HILBERT_LEVELS, (Range){first, end - first},
                                        squares, particles);
            continue;
        }
        for (int64_t k = first; k < end; k++)
            keys[k] = sort_key(squares, key_index(keys[k]));
        squares++;
    }
    return squares;
}

// Sorts this rank's keys. Returns the low bits in which those of one cancellation square then
// differ, or NO_CANCELLING.
static int sort_locally(HilbertCurve curve, int levels, bool cancels, const Particles *particles) {
    if (cancels && levels > HILBERT_LEVELS) {
        sort_into_squares(curve, levels, (Range){0, particles->count}, 0, particles);
        return 0;
    }
    sort_keys(particles->keys, particles->spare_keys, particles->count, particle_precedes,
              particles);
    return cancels ? cell_bits_for(levels) : NO_CANCELLING;
}

static void select_all(Comm *comm, Repartition *repartition, const Particles *particles) {
    repartition_count(comm, repartition, particles->count);
    Ancestor *ancestors =
        buffer_reserve(&comm->error, &repartition->ancestors, particles->count, sizeof *ancestors);
    for (int64_t i = 0; ancestors && i < particles->count; i++)
        ancestors[i] = 2 * key_index(particles->keys[i]);
}

// Makes the first key of each rank's new range a splitter for the next sort, since one step moves
// few particles past those keys.
static Status update_splitters(Comm *comm, Sorter *sorter, HilbertCurve curve,
                               const Particles *particles) {
    const Repartition *repartition = &sorter->repartition;
    const Range selected = repartition_selected(repartition, comm->rank);
    double *first = sorter->migration.splitters.first;
    for (int rank = 0; rank < comm->size; rank++) {
        const int64_t index = repartition->owned_offsets[rank] - selected.first;
        first[rank] = repartition->owned_offsets[rank] < repartition->selected_offsets[comm->size]
                          ? 0
                          : ldexp(1, KEY_BITS);
        if (index < 0 || index >= selected.count || comm->error.status != OK) continue;
        const int64_t i = ((const Ancestor *)repartition->ancestors.data)[index] / 2;
        SortKey key;
        hilbert_keys(curve, particles->x1 + i, particles->x2 + i, 1, &key);
        first[rank] = (double)key_value(key);
    }
    return comm_allreduce_checked(comm, first, comm->size, MPI_MAX);
}

Status sort_resample(Comm *comm, Sorter *sorter, Resampling resampling, Particles *particles) {
    Reduction reduction = {.sums = {(double)particles->count}};
    bounds_to_maxima(bounds_of(particles->x1, particles->x2, particles->count), reduction.maxima);
    migration_reserve(comm, &sorter->migration, particles);
    repartition_reserve(comm, &sorter->repartition);
    TRY(comm_allreduce_mixed(comm, &reduction));
    Bounds bounds = bounds_of_maxima(reduction.maxima);
    if (bounds_empty(bounds)) return OK;
    const bool resamples = resampling.strength > 0;
    // Absorbed particles outside the fluid are about to be dropped, and must not shift the curve.
    if (resamples) bounds = bounds_clamp(bounds, resampling.fluid);
    int levels;
    const HilbertCurve layout = layout_over(bounds, resampling.cancellation_size, &levels),
                       curve = jittered(layout, resampling);
    const bool cancels = resamples && levels <= MAX_LEVELS;
    const Partition partition = {cancels ? cell_bits_for(levels) : 0, (int64_t)reduction.sums[0],
                                 layouts_alike(layout, sorter->layout)};
    sorter->layout = layout;
    TRY(migrate(comm, &sorter->migration, curve, partition, particles));
    const int cell_bits = sort_locally(curve, levels, cancels, particles);
    comm_log_work(comm, WORK_HILBERT_SORT_PER_PARTICLE * (double)particles->count);

    resampling.key.purpose = DRAW_RESAMPLING;
    const Candidates candidates = {particles->count,
                                   particles->keys,
                                   particles->gamma,
                                   particles->weights,
                                   resampling.strength,
                                   cell_bits,
                                   random_draw(resampling.key, 0)};
    if (resamples)
        resample(comm, candidates, &sorter->repartition);
    else
        select_all(comm, &sorter->repartition, particles);
    repartition_prepare(comm, &sorter->repartition, particles);
    TRY(update_splitters(comm, sorter, curve, particles));
    repartition_apply(comm, &sorter->repartition, resampling.strength, particles);
    return OK;
}

void sorter_release(Sorter *sorter) {
    migration_release(&sorter->migration);
    repartition_release(&sorter->repartition);
}
