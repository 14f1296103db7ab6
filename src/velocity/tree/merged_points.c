#include "velocity/tree/merged_points.h"

#include "velocity/images.h"

typedef struct {
    const Point *next, *end;
    bool is_local;
} SortedRange;

static void sift_down(SortedRange *heap, int count, int at) {
    for (int child; (child = 2 * at + 1) < count; at = child) {
        if (child + 1 < count && point_precedes(heap[child + 1].next, heap[child].next)) child++;
        if (!point_precedes(heap[child].next, heap[at].next)) return;
        const SortedRange range = heap[at];
        heap[at] = heap[child];
        heap[child] = range;
    }
}

// Maps a remote point's index to a value below NO_ORIGIN. The map is its own inverse.
static int64_t flip_remote_index(int64_t index) {
    return NO_ORIGIN - 1 - index;
}

// A k-way merge with a binary min-heap of the ranges.
static void merge_ranges(MergedPoints *merged, const RemotePoints *remote, SortedRange *heap,
                         int ranges) {
    for (int at = ranges / 2; at-- > 0;)
        sift_down(heap, ranges, at);
    for (int64_t i = 0; ranges > 0; i++) {
        const Point *point = heap[0].next++;
        merged->key[i] = point->key;
        merged->x1[i] = point->x1;
        merged->x2[i] = point->x2;
        merged->gamma[i] = point->gamma;
        merged->origin[i] = heap[0].is_local ? merged->local.origin[point - merged->local.point]
                            : remote->velocities && point_is_target(point)
                                ? flip_remote_index(point - remote->points)
                                : NO_ORIGIN;
        if (heap[0].next == heap[0].end) heap[0] = heap[--ranges];
        sift_down(heap, ranges, 0);
    }
}

void merged_complete(MergedPoints *merged, const RemotePoints *remote, Error *error) {
    SortedRange *heap = buffer_reserve(error, &merged->ranges, remote->count + 1, sizeof *heap);
    merged->count = 0;
    if (!heap) return;
    const LocalPoints *local = &merged->local;
    int ranges = 0;
    int64_t count = 0;
    for (int r = 0; r < remote->count; r++) {
        const Range range = remote->range(remote->ranges, r);
        if (range.count == 0) continue;
        const Point *first = remote->points + range.first;
        heap[ranges++] = (SortedRange){first, first + range.count, false};
        count += range.count;
    }
    if (local->count > 0)
        heap[ranges++] = (SortedRange){local->point, local->point + local->count, true};
    count += local->count;
    double *storage = buffer_reserve(error, &merged->storage, 5 * count, sizeof *storage);
    if (!storage) return;
    merged->count = count;
    merged->key = (uint64_t *)storage;
    merged->x1 = storage + count;
    merged->x2 = storage + 2 * count;
    merged->gamma = storage + 3 * count;
    merged->origin = (int64_t *)(storage + 4 * count);
    merged->remote_velocities = remote->velocities;
    merge_ranges(merged, remote, heap, ranges);
}

void merged_set_velocity(const MergedPoints *merged, int64_t point, Complex field,
                         Complex mirrored) {
    const int64_t origin = merged->origin[point];
    const Complex velocity = images_velocity(&merged->local.kernel, field, mirrored);
    if (origin > NO_ORIGIN)
        local_points_set_velocity(&merged->local, origin, velocity);
    else
        merged->remote_velocities[flip_remote_index(origin)] = velocity;
}

void merged_release(MergedPoints *merged) {
    buffer_release(&merged->local.storage);
    buffer_release(&merged->storage);
    buffer_release(&merged->ranges);
}
