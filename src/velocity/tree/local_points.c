#include "velocity/tree/local_points.h"

#include "base/cost_model.h"

// An origin index has the batch's number in its high bits and the index within it in the low ones.
enum { BATCH_SHIFT = 48 };

typedef struct {
    Point point;
    int64_t origin;
} UnsortedPoint;

static bool index_precedes(uint32_t a, uint32_t b, const void *points) {
    return point_precedes(&((const UnsortedPoint *)points)[a].point,
                          &((const UnsortedPoint *)points)[b].point);
}

// Inserts a zero between adjacent bits, so that two coordinates can be interleaved.
static uint64_t spread_bits(uint64_t bits) {
    bits = (bits | bits << 16) & 0x0000ffff0000ffffU;
    bits = (bits | bits << 8) & 0x00ff00ff00ff00ffU;
    bits = (bits | bits << 4) & 0x0f0f0f0f0f0f0f0fU;
    bits = (bits | bits << 2) & 0x3333333333333333U;
    return (bits | bits << 1) & 0x5555555555555555U;
}

static uint64_t morton_key(double x1, double x2, Bounds bounds, double scale, bool is_target) {
    return spread_bits((uint32_t)((x1 - bounds.low1) * scale)) << 1 |
           spread_bits(((uint32_t)((bounds.high2 - x2) * scale) & ~1U) | is_target);
}

// Lists the points that take part in the sum, and returns their number.
static int64_t select_points(LocalPoints *local, double period, Bounds bounds, int64_t repeats,
                             UnsortedPoint *points) {
    const PairSelection selection = local->selection;
    const double scale = (0x1p32 - 2) / max(bounds_extent(bounds), 1e-140);
    int64_t count = 0;
    local->key_area = 1 / square(scale);
    for (int64_t b = 0; points && b < local->batches.count; b++) {
        const Batch batch = local->batches.batch[b];
        for (int64_t i = 0; i < batch.count; i++) {
            const double x1 = wrap(batch.x1[i], period), x2 = batch.x2[i];
            double gamma = batch_circulation(&batch, i);
            bool is_target = batch.u1 != NULL;
            if (selection.pairs != ALL_PAIRS) {
                const bool is_inlier = bounds_contain(selection.box, x1, x2);
                if (selection.pairs == OUTLIERS_ON_INLIERS && is_inlier) gamma = 0;
                is_target = is_target && is_inlier == (selection.pairs == OUTLIERS_ON_INLIERS);
            }
            for (int64_t r = 0; r < (gamma != 0 ? repeats : is_target); r++, is_target = false) {
                const double shifted = x1 + (double)r * period;
                points[count++] = (UnsortedPoint){
                    {morton_key(shifted, x2, bounds, scale, is_target), shifted, x2, gamma},
                    is_target ? b << BATCH_SHIFT | i : NO_ORIGIN};
            }
        }
    }
    return count;
}

// To save memory, the sort keeps its keys in the array of origins and its scratch in that of
// points.
static void sort_points(LocalPoints *local, const UnsortedPoint *points) {
    SortKey *keys = (SortKey *)local->origin;
    for (int64_t i = 0; i < local->count; i++)
        keys[i] = sort_key(points[i].point.key >> (64 - KEY_BITS), i);
    sort_keys(keys, (SortKey *)local->point, local->count, index_precedes, points);
    for (int64_t i = 0; i < local->count; i++) {
        __builtin_prefetch(&points[key_index(keys[min(i + 16, local->count - 1)])]);
        const UnsortedPoint *next = &points[key_index(keys[i])];
        local->point[i] = next->point, local->origin[i] = next->origin;
    }
}

void local_points_sort(const Sum *sum, PairSelection selection, LocalPoints *local,
                       Buffer *scratch) {
    const BiotSavart *kernel = sum->kernel;
    Error *error = &sum->comm->error;
    Bounds bounds = sum->stats->all;
    const int64_t repeats =
        kernel->period > 0 ? (int64_t)ceil(4 * kernel->blob / kernel->period) : 1;
    local->kernel = *kernel;
    local->kernel.period *= (double)repeats;
    local->batches = sum->batches;
    local->selection = selection;
    bounds.high1 += local->kernel.period - kernel->period;

    int64_t capacity = 0;
    for (int b = 0; b < sum->batches.count; b++)
        capacity += repeats * sum->batches.batch[b].count;
    check_sortable(capacity, error);
    UnsortedPoint *points = buffer_reserve(error, scratch, capacity, sizeof *points);
    local->point = buffer_reserve(error, &local->storage, capacity, sizeof *points);
    local->count =
        select_points(local, kernel->period, bounds, repeats, error->status == OK ? points : NULL);
    if (local->count == 0) return;
    local->origin = (int64_t *)(local->point + local->count);
    sort_points(local, points);
    comm_log_work(sum->comm, WORK_MORTON_SORT_PER_POINT * (double)local->count);
}

void local_points_set_velocity(const LocalPoints *local, int64_t origin, Complex velocity) {
    const int64_t i = origin & ((INT64_C(1) << BATCH_SHIFT) - 1);
    const Batch *batch = &local->batches.batch[origin >> BATCH_SHIFT];
    if (local->selection.pairs == OUTLIERS_ON_INLIERS)
        velocity += complex_of(batch->u1[i], batch->u2[i]);
    batch->u1[i] = creal(velocity) + 0; // adding 0 turns -0 into 0
    batch->u2[i] = cimag(velocity) + 0;
}
