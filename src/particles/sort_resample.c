#include "particles/sort_resample.h"

#include <string.h>

#include "base/cost_model.h"
#include "particles/resample.h"

// Returns a curve that covers the particles, on which aligned ranges of 2^cell_bits keys are
// squares of side `cancellation_size`. Its corner is rounded to a coarse grid, so that a position
// seldom changes its owner.
static HilbertCurve layout_over(Bounds bounds, double cancellation_size, int *cell_bits) {
    const double extent = max(bounds_width(bounds), bounds_height(bounds)) + 2 * cancellation_size;
    const int levels = ilogb(1.15 * extent / cancellation_size) + 1;
    const double side = ldexp(cancellation_size, levels), step = side / 16;
    *cell_bits = levels <= 18 ? (int)max(KEY_BITS - 2 * levels, WITHIN_CELL_BITS) : NO_CANCELLING;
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
    int cell_bits;
    const HilbertCurve layout = layout_over(bounds, resampling.cancellation_size, &cell_bits),
                       curve = jittered(layout, resampling);
    const Partition partition = {resamples ? (int)max(cell_bits, 0) : 0, (int64_t)reduction.sums[0],
                                 layouts_alike(layout, sorter->layout)};
    sorter->layout = layout;
    TRY(migrate(comm, &sorter->migration, curve, partition, particles));
    sort_keys(particles->keys, particles->spare_keys, particles->count, particle_precedes,
              particles);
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
