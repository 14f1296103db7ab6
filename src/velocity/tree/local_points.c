#include "velocity/tree/local_points.h"

#include "base/cost_model.h"

// A home holds an index in a batch, and above that the number of the batch.
enum { BATCH_SHIFT = 48 };

typedef struct {
    Point point;
    int64_t home;
} Unsorted;

static bool index_goes_before(uint32_t a, uint32_t b, const void *points) {
    return point_goes_before(&((const Unsorted *)points)[a].point,
                             &((const Unsorted *)points)[b].point);
}

// Puts a zero between each two bits.
static uint64_t spread_bits(uint64_t bits) {
    bits = (bits | bits << 16) & 0x0000ffff0000ffffU;
    bits = (bits | bits << 8) & 0x00ff00ff00ff00ffU;
    bits = (bits | bits << 4) & 0x0f0f0f0f0f0f0f0fU;
    bits = (bits | bits << 2) & 0x3333333333333333U;
    return (bits | bits << 1) & 0x5555555555555555U;
}

static uint64_t key_of(double x1, double x2, Bounds bounds, double scale, bool is_target) {
    return spread_bits((uint32_t)((x1 - bounds.low1) * scale)) << 1 |
           spread_bits(((uint32_t)((bounds.high2 - x2) * scale) & ~1U) | is_target);
}

// Lists the points that take part, and returns how many there are.
static int64_t select_points(OwnPoints *own, double period, Bounds bounds, int64_t repeats,
                             Unsorted *points) {
    const Selection selection = own->selection;
    const double scale = (0x1p32 - 2) / max(bounds_extent(bounds), 1e-140);
    int64_t count = 0;
    own->key_area = 1 / square(scale);
    for (int64_t b = 0; points && b < own->batches.count; b++) {
        const Batch batch = own->batches.batch[b];
        for (int64_t i = 0; i < batch.count; i++) {
            const double x1 = wrap(batch.x1[i], period), x2 = batch.x2[i];
            double gamma = batch_circulation(&batch, i);
            bool is_target = batch.u1 != NULL;
            if (selection.pairs != ALL_PAIRS) {
                const bool in_core = bounds_contain(selection.core, x1, x2);
                if (selection.pairs == STRAYS_ON_CORE && in_core) gamma = 0;
                is_target = is_target && in_core == (selection.pairs == STRAYS_ON_CORE);
            }
            for (int64_t r = 0; r < (gamma != 0 ? repeats : is_target); r++, is_target = false) {
                const double shifted = x1 + (double)r * period;
                points[count++] =
                    (Unsorted){{key_of(shifted, x2, bounds, scale, is_target), shifted, x2, gamma},
                               is_target ? b << BATCH_SHIFT | i : NO_HOME};
            }
        }
    }
    return count;
}

// The keys wait where the homes will be, and the sort's spare ones where the points will.
static void put_in_order(OwnPoints *own, const Unsorted *points) {
    SortKey *keys = (SortKey *)own->home;
    for (int64_t i = 0; i < own->count; i++)
        keys[i] = sort_key(points[i].point.key >> (64 - KEY_BITS), i);
    sort_keys(keys, (SortKey *)own->point, own->count, index_goes_before, points);
    for (int64_t i = 0; i < own->count; i++) {
        __builtin_prefetch(&points[key_index(keys[min(i + 16, own->count - 1)])]);
        const Unsorted *next = &points[key_index(keys[i])];
        own->point[i] = next->point, own->home[i] = next->home;
    }
}

void own_points_sort(const Sum *sum, Selection selection, OwnPoints *own, Buffer *scratch) {
    const BiotSavart *kernel = sum->kernel;
    Error *error = &sum->comm->error;
    Bounds bounds = sum->stats->all;
    const int64_t repeats =
        kernel->period > 0 ? (int64_t)ceil(4 * kernel->blob / kernel->period) : 1;
    own->kernel = *kernel;
    own->kernel.period *= (double)repeats;
    own->batches = sum->batches;
    own->selection = selection;
    bounds.high1 += own->kernel.period - kernel->period;

    int64_t most = 0;
    for (int b = 0; b < sum->batches.count; b++)
        most += repeats * sum->batches.batch[b].count;
    check_sortable(most, error);
    Unsorted *points = buffer_reserve(error, scratch, most, sizeof *points);
    own->point = buffer_reserve(error, &own->storage, most, sizeof *points);
    own->count =
        select_points(own, kernel->period, bounds, repeats, error->status == OK ? points : NULL);
    if (own->count == 0) return;
    own->home = (int64_t *)(own->point + own->count);
    put_in_order(own, points);
    comm_log_work(sum->comm, WORK_MORTON_SORT_PER_POINT * (double)own->count);
}

void own_points_deliver(const OwnPoints *own, int64_t home, Complex velocity) {
    const int64_t i = home & ((INT64_C(1) << BATCH_SHIFT) - 1);
    const Batch *batch = &own->batches.batch[home >> BATCH_SHIFT];
    if (own->selection.pairs == STRAYS_ON_CORE) velocity += complex_of(batch->u1[i], batch->u2[i]);
    batch->u1[i] = creal(velocity) + 0; // never -0
    batch->u2[i] = cimag(velocity) + 0;
}
